"""The Pyomo models of a detailed plant. They are indexed by the tables' own names.

`production` is the part that all share. `schedule` completes it to the exact model, `loads` to a relaxation
that gives bounds, and `fixed_sequence` to the linear program of one arrangement's amounts.
"""
