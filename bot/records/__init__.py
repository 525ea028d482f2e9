"""The plain records that all parts share: a building, a file, the statuses."""
