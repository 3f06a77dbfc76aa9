"""The import page and its matching step."""
