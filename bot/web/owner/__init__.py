"""An owner's private page, and all that they can do there."""
