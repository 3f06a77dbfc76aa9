"""The report: one HTML page that needs nothing else and prints to A4."""
