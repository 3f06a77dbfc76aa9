"""The shop table: its columns, and a draft of it."""
