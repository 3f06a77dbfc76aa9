"""Goals that judge each plan by its safe makespan, which is the one that it keeps in most runs."""
