"""Anytime branch and bound over a Pyomo model: a real plan and a proven bound at every step."""
