"""A plan for those who carry it out."""
