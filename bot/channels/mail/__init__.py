"""E-mail: one sender for the outbox, and a module for each audience, staff and owners."""
