"""The weights at which the closest plan next changes. With the smallest total miss it jumps between few."""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.goal_set import two_targets
from goalprog.engine.goals.on_frontier import least_missing, plans_at_targets
from goalprog.engine.goals.targets import Targets
from models.plan import Candidate
from models.tolerances import LEGIBLE

# A plan whose misses differ from the present ones by less than this, as shares of the targets, is no change.
LEAST_CHANGE = 5e-4


class Turn(NamedTuple):
    """A setting of the weights, and the plan that is then the closest."""

    # The income's share of the two weights.
    percent: int
    income: float
    makespan: float


def turns_of(snapshot: Snapshot, targets: Targets, answer: Answer) -> list[Turn] | None:
    """Return the nearest change with more weight on time, and then the nearest with more on income.

    Only the known plans count. The result is None where the weight works in another way.
    """
    meets_both = not answer.income_shortfall and not answer.makespan_overrun
    if targets.method != "weighted" or targets.must or targets.goals or meets_both:
        return None
    goal_set = two_targets(targets, snapshot.spans)
    present = answer.candidate
    plans = [present, *plans_at_targets(snapshot, goal_set)]

    def closest_at(percent: int) -> Candidate:
        reweighted = replace(targets, income_weight=percent, makespan_weight=100 - percent)
        return least_missing(snapshot, two_targets(reweighted, snapshot.spans), plans)

    def is_change(percent: int) -> bool:
        old_misses = goal_set.misses(goal_set.values(present))
        new_misses = goal_set.misses(goal_set.values(closest_at(percent)))
        changes = zip(goal_set.goals, old_misses, new_misses, strict=True)
        return sum(abs(new - old) / goal.divisor for goal, old, new in changes) > LEAST_CHANGE

    now = 100 * targets.income_share
    towards_time = range(math.ceil(now - LEGIBLE) - 1, -1, -1)
    towards_income = range(math.floor(now + LEGIBLE) + 1, 101)
    turns = []
    for percents in (towards_time, towards_income):
        # A further change of the weight only takes the plan further away, so the first change is bisected
        # for.
        first_change = bisect_left(percents, True, key=is_change)
        if first_change < len(percents):
            plan = closest_at(percents[first_change])
            turns.append(Turn(percents[first_change], plan.income, plan.makespan))
    return turns
