"""Languages: catalogues, and numbers, money and dates as Swiss readers write and type them."""
