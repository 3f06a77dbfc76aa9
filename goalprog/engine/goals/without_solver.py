"""A plan for a set of goals, and its gap, without any linear program.

A heuristic search starts from that plan. Any search falls back on it if the time is too short for the solver.
"""

import math

import numpy as np

from goalprog.engine.goals.goal_set import GoalSet
from models.bounds.lagrangian import income_line
from models.constructive import firm_orders_plan, quick_plan
from models.plan import Candidate
from models.plant.domain import Domain
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import LEGIBLE

# The gap is worked out on this many makespans, which is fine enough to add next to nothing to it.
MAKESPANS_TRIED = 4000


def quick_start(
    shop_type: ShopType, domain: Domain, goal_set: GoalSet, likely_makespan: float
) -> Candidate | None:
    """Return the closest of a few constructive plans, or None if the shop has no simple plan."""
    best = firm_orders_plan(shop_type, domain)
    if domain.stated_box().is_point:
        return best
    for makespan in dict.fromkeys([goal_set.makespan.target, likely_makespan]):
        plan = quick_plan(shop_type, domain, makespan)
        if plan is not None and (best is None or goal_set.is_closer(plan, best)):
            best = plan
    return best


def gap_without_solver(
    shop_type: ShopType, domain: Domain, goal_set: GoalSet, plan: Candidate, usual_income: float
) -> float:
    """Return a proven gap for a plan, from priced limits alone. It is infinite if they bound nothing."""
    ends = sorted({plan.makespan, goal_set.makespan.target})
    longest = 2 * ends[-1]
    makespans = np.union1d(np.linspace(0, longest, MAKESPANS_TRIED), ends)
    ceiling = _ceiling(shop_type, domain, np.append(makespans, math.inf), [*ends, longest, math.inf])
    most_in_same_time = ceiling.item(makespans.searchsorted(plan.makespan))
    gap = (most_in_same_time - plan.income) / max(abs(plan.income), LEGIBLE * usual_income)

    # A plan between two neighbouring makespans is no quicker than the first, and no richer than the second
    # allows.
    best_incomes = np.minimum(ceiling[1:], max(goal.target for goal in goal_set.goals))
    least_costs = goal_set.level_costs(best_incomes, makespans)
    misses = goal_set.misses(goal_set.values(plan))
    is_still_open = np.ones(len(makespans), dtype=bool)
    for level, costs in zip(goal_set.levels, least_costs, strict=True):
        cost = float(level.cost(misses))
        if not level.is_tie_break:
            gap = max(gap, (cost - costs.min(where=is_still_open, initial=cost)) / max(1.0, cost))
        # The next level counts only the plans that are as good in this one.
        is_still_open &= costs <= cost
    return float(gap)


def _ceiling(shop_type: ShopType, domain: Domain, makespans: Vector, priced_at: list[float]) -> Vector:
    """Return the most income within each makespan, by lines that each hold up to one of `priced_at`."""
    ceiling = np.full(len(makespans), math.inf)
    for end in priced_at:
        line = income_line(shop_type.shop, domain.stated_box(), end)
        if line is not None:
            within = makespans <= end
            time_worth = line.price_of_time * makespans[within] if line.price_of_time > 0 else 0.0
            ceiling[within] = np.minimum(ceiling[within], line.net + time_worth)
    return ceiling
