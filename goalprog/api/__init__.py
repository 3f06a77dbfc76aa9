"""This package defines the public functions. Users import them from `goalprog` itself."""
