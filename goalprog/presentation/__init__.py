"""Results as sentences, tables, charts and files. Nothing here solves."""
