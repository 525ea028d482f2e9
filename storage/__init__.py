"""SQLite: the connection, numbered migrations, and one module of queries per subject."""
