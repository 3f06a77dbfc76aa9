"""A true gap for a plan that is judged by its safe makespan.

No plan's safe makespan is shorter than its own. So whatever is proven of the question without a confidence
bounds the one with it, and the gap includes all that the safety costs.
"""

from goalprog.engine.goals.goal_set import GoalSet
from goalprog.engine.plan import Plan
from models.plan import Candidate
from models.tolerances import LEGIBLE, ROUNDING_ERROR, UNSETTLED_GAP, WIDEST_GAP


def safe_gap(goal_set: GoalSet, judged: Candidate, ordinary: Plan, richest: Plan) -> float:
    """Return the gap of a plan, given the ordinary answer and the richest plan in the time that it may take.

    It is an estimate, so its gap is never small enough for it to be called optimal.
    """
    if richest.lateness < judged.lateness * (1 - ROUNDING_ERROR):
        # Its bound says nothing of the plans that are later than it.
        return WIDEST_GAP
    most_income = richest.income + richest.gap * abs(richest.income)
    size = max(abs(judged.income), LEGIBLE * abs(most_income))
    gap = max(UNSETTLED_GAP, richest.gap, (most_income - judged.income) / size if size else 0.0)

    misses = goal_set.misses(goal_set.values(judged))
    ordinary_misses = goal_set.misses(goal_set.values(ordinary.candidate))
    is_bounded = judged.lateness <= ordinary.lateness * (1 + ROUNDING_ERROR)
    for level in goal_set.stated_levels:
        cost, ordinary_cost = float(level.cost(misses)), float(level.cost(ordinary_misses))
        least = max(0.0, ordinary_cost - ordinary.gap * max(1.0, ordinary_cost)) if is_bounded else 0.0
        gap = max(gap, (cost - least) / max(1.0, cost))
        # The ordinary answer's next level is proven only among plans that are as good as it in this one.
        is_bounded &= cost <= ordinary_cost * (1 + ROUNDING_ERROR) + ROUNDING_ERROR
    return min(gap, WIDEST_GAP)
