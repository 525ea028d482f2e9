"""The owner's form as a pure function: (conversation, event) → (conversation, replies, effects)."""
