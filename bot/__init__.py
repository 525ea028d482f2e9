"""The bot: dialogue, staff and notices, and the channels and commands that drive them."""
