"""Notices of price changes and announcements: draft, approval, letters, report."""
