"""The declared questions, by subject."""
