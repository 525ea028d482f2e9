"""The chat's two sides. They parse what is said and show what comes of it, and hold no rule."""
