"""What no rule has read: finding it, weighing whether it may change the plan, and asking about it."""
