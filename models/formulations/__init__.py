"""The whole Pyomo model of each shop type."""
