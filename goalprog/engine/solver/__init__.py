"""GLPK behind a Pyomo solver interface that keeps its basis between solves."""
