"""Sequences and start times for given amounts."""
