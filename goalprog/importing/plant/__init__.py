"""Joining the surveyed tables into one plant."""
