"""The shop table: the declaration of its columns, a draft of its contents, and the edits to a draft."""
