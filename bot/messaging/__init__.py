"""What every channel carries: addresses, events, actions, messages and markup."""
