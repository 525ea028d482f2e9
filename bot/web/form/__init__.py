"""The forms on the web site: the estimate with its inquiry, and the customers' short forms."""
