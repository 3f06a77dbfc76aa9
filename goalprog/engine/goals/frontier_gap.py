"""A plan's gap, read off a frontier. More income or less time never misses more, so its proof serves both."""

import math

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.goal_set import INCOME, two_targets
from goalprog.engine.goals.on_frontier import closest_on
from goalprog.engine.goals.targets import Targets
from models.tolerances import END_TOLERANCE


def proves_plans(snapshot: Snapshot, targets: Targets) -> bool:
    """Return whether the frontier is proven, and holds every plan that these targets could prefer."""
    starts_at_the_least = snapshot.least_makespan >= (1 - END_TOLERANCE) * snapshot.quickest.makespan
    is_whole = starts_at_the_least and not snapshot.goes_on
    return snapshot.frontier.status == "optimal" and is_whole and not targets.goals


def gap_on(snapshot: Snapshot, targets: Targets, answer: Answer) -> float:
    """Return the gap as a goal solve measures it, or infinity if the frontier proves nothing about it."""
    if not proves_plans(snapshot, targets):
        return math.inf
    goal_set = two_targets(targets, answer._spans)
    plan = answer.candidate
    if plan.income == 0 or goal_set.is_closer(closest_on(snapshot, goal_set), plan):
        return math.inf

    # An extreme is reported as met, but it is proven by its miss like any other target.
    shortfall = targets.income - plan.income if targets.wants_most else answer.income_shortfall
    overrun = plan.makespan if targets.wants_soonest else answer.makespan_overrun
    time_allowed = max(plan.makespan, targets.makespan) if shortfall else plan.makespan
    richest = snapshot.best_within(time_allowed) or plan
    gap = max(0.0, (richest.income + snapshot.lack - plan.income) / abs(plan.income))

    # Asking that much less of the curve is the same as lifting it to its ceiling.
    income = targets.income - snapshot.lack
    makespan = targets.makespan
    for level in goal_set.stated_levels:
        eased = goal_set.with_targets(income, makespan)
        least_cost = float(level.cost(eased.misses(eased.values(closest_on(snapshot, eased)))))
        cost = float(level.cost([shortfall, overrun]))
        if cost > 0 and least_cost == 0:
            # However small a miss is, only a bound above zero shows that it cannot be avoided.
            return math.inf
        gap = max(gap, (cost - least_cost) / max(1, cost))
        # The next level has only to keep what the plan reached in this one.
        if INCOME in level.costs_per_unit:
            income = min(income, plan.income - snapshot.lack)
        else:
            makespan = max(makespan, plan.makespan)
    return gap
