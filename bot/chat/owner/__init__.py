"""What an owner does that needs the database: sending, following up, subscribing."""
