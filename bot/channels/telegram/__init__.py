"""Telegram, through python-telegram-bot's `Bot`, types and errors."""
