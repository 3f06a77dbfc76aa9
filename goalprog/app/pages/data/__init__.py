"""The shop data page."""
