"""The trade-off between income and makespan, as real plans below a proven ceiling."""
