"""A plant's tables: the declaration of their columns, a draft of their contents, and the edits to a draft."""
