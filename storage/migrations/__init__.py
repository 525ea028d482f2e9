"""Numbered SQL scripts, and the functions that they call."""
