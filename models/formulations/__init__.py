"""The Pyomo models: one file for each family of constraints, and one for each shop type's whole model.

The search's linear programs and the whole models are built from the same families.
"""
