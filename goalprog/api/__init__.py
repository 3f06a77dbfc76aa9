"""The public functions, which `goalprog` itself offers."""
