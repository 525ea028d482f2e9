"""The building register, the map of the network, and lists of buildings."""
