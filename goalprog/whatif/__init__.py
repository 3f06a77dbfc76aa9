"""Why a plan is as it is, and what changes to the plant would do to it.

- `levers` has the inputs that can be changed, and `changes` applies and describes a change to one.
- `hour_edits` changes when machines work, `clock` compares plans whose calendars differ, and `capacity`
  tells whether a version only has more machine time than another, or less.
- `overruling` fixes a product's amount, and `costs` works out what a what-if's changes cost.
- `bottlenecks`, `easing` and `shadow_prices` find what holds a plan back, and what more of it is worth.
- `lateness` finds what makes an order late, and `quotes` what keeps one out. Both use `order_needs`.
- `remedies` finds the smallest changes with which both targets are met.
- `trials` solves with one input changed, `sweeps` does so many times, and `studies` keeps the results.
- `scenarios` keeps named versions of a plant, and `solved_scenarios` solves them side by side.
"""
