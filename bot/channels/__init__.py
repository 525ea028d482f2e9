"""The ways in and out: Telegram, the terminal and e-mail."""
