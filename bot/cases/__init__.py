"""Loading, searching and exporting cases, and keeping the conversations that lead to them."""
