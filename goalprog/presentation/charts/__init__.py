"""Altair charts of results. They know nothing of solvers or pages."""
