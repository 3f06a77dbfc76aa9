"""The rules that give evidence for what a table, a column or a row means, one family to a file."""
