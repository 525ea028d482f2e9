"""The forms: an event changes a conversation, and gives replies and effects. No database."""
