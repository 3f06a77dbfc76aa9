"""From a plant and a question to plans: the solver, the search, frontiers and goals."""
