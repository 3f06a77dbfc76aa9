"""The Plan page and its tabs."""
