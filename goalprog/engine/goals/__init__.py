"""From targets and weights to the closest plan, through a Pyomo deviation model."""
