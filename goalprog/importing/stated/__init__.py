"""What a workbook states in its formulas and its Solver model, as opposed to what its headings suggest."""
