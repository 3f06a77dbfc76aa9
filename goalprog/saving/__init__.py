"""Saving: the project file, and the SQLite store that keeps each visitor's work."""
