"""Releasing the plan on the page, and updating it when the week goes differently."""
