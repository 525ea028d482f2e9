"""Reading cases from the database: loading, searching and exporting them."""
