"""Reading a shop table from a file, a DataFrame or pasted text.

It takes three steps, and `opening` runs them in order:

1. Bytes become sheets of cells: `decoding` and `delimited` for text, `workbooks` for spreadsheets, and
   `frames` for DataFrames.
2. A sheet gets a layout, which says what each row and column stands for: `guessing`.
3. The layout becomes a draft, with every fault placed in the file: `table`.
"""
