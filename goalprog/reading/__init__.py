"""Reading a plant from files, a DataFrame or pasted text.

It takes three steps, and `opening` runs them in order:

1. Bytes become sheets of cells: `decoding` and `delimited` for text, `workbooks` for spreadsheets, and
   `frames` for DataFrames.
2. Each sheet gets a layout, which says what its rows and columns stand for: `table_set` tells a plant's
   tables apart, `guessing` lays out the shop table, and `further_layouts` the others.
3. The layouts become a draft, with every fault placed in its file: `plant`.
"""
