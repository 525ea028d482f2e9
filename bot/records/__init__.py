"""The plain values that all parts share: a building, the actor, events, and the case."""
