"""All that an owner does which needs the database: sending, following up, subscribing."""
