"""What a message says about a building. All that is not sure is asked about, never guessed."""
