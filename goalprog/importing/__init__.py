"""From a planner's own tables to a shop table, saying what was guessed and what was left out."""
