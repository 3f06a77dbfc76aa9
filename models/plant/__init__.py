"""A plant's data, and what follows from it alone."""
