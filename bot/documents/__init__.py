"""Views of estimates, tariffs and inquiries: chat text, JSON, PDF and exports."""
