"""A plan's gap, read off a frontier. More income or less time never misses more, so its proof serves both."""

import math
from dataclasses import replace

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.hints import closest_candidate
from goalprog.goals.model import levels_of
from goalprog.goals.ranking import bare_criteria, closer
from goalprog.goals.targets import Targets
from models.shop_types import ShopType

# As a share of the makespan, how far the first plan may lie beyond the proven least.
START_DOUBT = 1e-6


def covers(snapshot: Snapshot, targets: Targets) -> bool:
    """Whether the frontier is proven, and holds every plan that these targets could prefer."""
    is_whole = snapshot.least_makespan >= (1 - START_DOUBT) * snapshot.quickest.makespan
    return snapshot.frontier.status == "optimal" and is_whole and not snapshot.goes_on and not targets.goals


def gap_on(run: ShopType, snapshot: Snapshot, targets: Targets, answer: Answer) -> float:
    """As a goal solve measures it. Infinite where the frontier proves nothing."""
    if not covers(snapshot, targets):
        return math.inf
    income, makespan = goals = bare_criteria(targets, answer._spans)
    worst_only, plan = targets.method == "minmax", answer.candidate
    if closer(run, targets, answer._spans)(closest_candidate(snapshot, income, makespan, worst_only), plan):
        return math.inf

    within = max(plan.makespan, targets.makespan) if answer.income_shortfall else plan.makespan
    richest = snapshot.best_within(within) or plan
    gaps = [(richest.income + snapshot.lack - plan.income) / abs(plan.income) if plan.income else math.inf]
    # Asking that much less of the curve is the same as lifting it to its ceiling.
    income = replace(income, target=income.target - snapshot.lack)
    for level in (it for it in levels_of(goals, worst_only) if not it.is_tie_break):
        best = closest_candidate(snapshot, income, makespan, worst_only)
        lowest = level.cost([income.miss(best.income), makespan.miss(best.makespan)])
        cost = level.cost([answer.income_shortfall, answer.makespan_overrun])
        # However small a miss is, only a bound above zero shows that it cannot be avoided.
        gaps.append(math.inf if cost and not lowest else (cost - lowest) / max(1, cost))
        # The next level has only to keep what the plan reached in this one.
        if 0 in level.costs_per_unit:
            income = replace(income, target=min(income.target, plan.income - snapshot.lack))
        else:
            makespan = replace(makespan, target=max(makespan.target, plan.makespan))
    return max(0.0, *gaps)
