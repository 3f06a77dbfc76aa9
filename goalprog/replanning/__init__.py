"""Planning again: the plan that the floor runs, the news about it, and how a new plan differs from it."""
