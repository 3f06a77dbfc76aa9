"""This package solves for many users at once, in worker processes, without keeping any page waiting.

A page talks to its `Visitor`, and all visitors share one `Planner`. The planner holds the worker processes
(`workers`), which run the functions in `tasks`, and what they have found: `frontiers`, `answers`, and each
plant's `plan_pool`, through which one search gains from the plans of another.

Two terms recur. `patience` is the seconds that a search goes on for once it has a plan. `is_stale` is a
function that says whether a result is no longer wanted; work that is dropped for it raises `Stale`.
"""
