"""The plan of a known frontier that comes closest to a set of goals, found without a solver."""

import numpy as np

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.goal_set import INCOME, MAKESPAN, GoalSet
from models.plan import Candidate

# Steps of the bisection for the widest margin. They leave an error of about 1e-12 of its range.
HALVINGS = 40


def closest_on(snapshot: Snapshot, goal_set: GoalSet) -> Candidate:
    """Return the point of the curve that is closest to the two targets."""
    in_time = snapshot.best_within(goal_set.makespan.target)
    if in_time is not None and in_time.income >= goal_set.income.target:
        return _beating_both_targets(snapshot, goal_set, in_time)
    return least_missing(
        snapshot, goal_set, [*plans_at_targets(snapshot, goal_set), *_balanced_plans(snapshot, goal_set)]
    )


def plans_at_targets(snapshot: Snapshot, goal_set: GoalSet) -> list[Candidate]:
    """Return the richest plan within the target makespan and the quickest at the target income, if any."""
    plans = (
        snapshot.best_within(goal_set.makespan.target),
        snapshot.quickest_earning(goal_set.income.target),
    )
    return [plan for plan in plans if plan is not None]


def least_missing(snapshot: Snapshot, goal_set: GoalSet, plans: list[Candidate]) -> Candidate:
    """Return whichever misses the least: one of these plans, or an end of a segment of the curve.

    Along a segment the cost bends only at a target, or where two misses that are compared cost the same. So
    these are the only other plans that need to be given.
    """
    incomes = np.concatenate([[plan.income for plan in plans], snapshot.end_figures[0]])
    makespans = np.concatenate([[plan.makespan for plan in plans], snapshot.end_figures[1]])
    best = goal_set.least_missing(incomes, makespans)
    if best < len(plans):
        return plans[best]
    return snapshot.segment_ends[best - len(plans)]


def _balanced_plans(snapshot: Snapshot, goal_set: GoalSet) -> list[Candidate]:
    """Return the points inside segments at which the shortfall and the overrun cost the same."""
    comparing = [level.costs_per_unit for level in goal_set.levels if level.compares_groups]
    if not comparing:
        return []
    incomes, makespans = snapshot.end_figures
    cost_of_shortfall = -comparing[0][INCOME] * goal_set.income.lead(incomes)
    cost_of_overrun = -comparing[0][MAKESPAN] * goal_set.makespan.lead(makespans)
    # A row for each segment, with its two ends.
    imbalances = (cost_of_overrun - cost_of_shortfall).reshape(-1, 2)
    plans = []
    for number in np.flatnonzero((imbalances[:, 0] < 0) & (imbalances[:, 1] > 0)):
        segment = snapshot.segments[number]
        makespan = np.interp(0, imbalances[number], (segment.left.makespan, segment.right.makespan))
        plans.append(segment.within(float(makespan)))
    return plans


def _beating_both_targets(snapshot: Snapshot, goal_set: GoalSet, in_time: Candidate) -> Candidate:
    """Move both targets on together, in proportion to their weights, for as long as a plan meets them."""
    income = goal_set.income.target
    makespan = goal_set.makespan.target
    income_step, time_step = goal_set.margin_steps
    rooms_and_steps = ((in_time.income - income, income_step), (makespan, time_step))
    best = in_time
    reachable = 0.0
    beyond_reach = min(room / step for room, step in rooms_and_steps if step > 0)
    for _ in range(HALVINGS):
        margin = (reachable + beyond_reach) / 2
        plan = snapshot.best_within(makespan - margin * time_step)
        if plan is not None and plan.income >= income + margin * income_step:
            reachable = margin
            best = plan
        else:
            beyond_reach = margin
    return best
