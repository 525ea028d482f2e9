"""The operator's web site: the same forms as pages, and a private page afterwards."""
