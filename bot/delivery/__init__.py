"""Who hears of an event and by which way, and whether they can be reached."""
