"""The planner's own plan: what it earns, how long it takes, and how much better the best plan is."""
