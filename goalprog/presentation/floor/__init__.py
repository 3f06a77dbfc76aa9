"""A plan for those who carry it out: sheets to print, and files for other programs."""
