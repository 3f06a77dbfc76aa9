"""Reading a real week: order books, changeovers, shifts, downtime and the planner's own plan."""
