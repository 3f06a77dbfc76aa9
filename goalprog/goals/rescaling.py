"""A goal solve at the scale of its own answer.

The solver's tolerances are shares of the magnitudes that it is told to expect. They are guessed from the
targets. If the plan turns out far larger or smaller, the question is solved again at the plan's size.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from goalprog.goals.preemptive import Outcome, PreemptiveSolve
from goalprog.goals.proven import ProvenPlan, proven_plan
from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.diagnosis import most_income_within
from goalprog.search.linear import OPTIMAL_GAP, Lots
from goalprog.search.program import Program
from models.plant.magnitudes import Magnitudes, magnitudes_of, shortest_lot, wanted_amounts
from models.plant.precision import widest_spread
from models.plant.shop import Shop
from models.shop_types import ShopType

MOST_ATTEMPTS = 6
# How many times smaller or larger than expected a plan may be.
SMALLER, LARGER = 100, 1e4
# Below this share of its magnitude a figure may be rounding error, so it says nothing of the true size.
LEGIBLE = 1e-6


def solved_to_scale(
    shop_type: ShopType,
    deadline: Deadline,
    likely_makespan: float,
    solve_of: Callable[[Program], PreemptiveSolve],
) -> tuple[ProvenPlan, Lots, list[str]]:
    """The plan, its lots, and a note if precision ran out."""
    shop = shop_type.shop
    sizes = magnitudes_of(shop, likely_makespan or shortest_lot(shop))
    result = None
    for _ in range(MOST_ATTEMPTS):
        try:
            program = Program(shop_type, deadline, sizes)
            most_income, checked_up_to = most_income_within(program, LARGER * program.sizes.makespan)
            outcome = solve_of(program).run()
        except OutOfTime:
            if not result:
                raise
            break
        makespan = shop_type.scheduler.makespan(outcome.lots.amounts, outcome.lots.configuration)
        result = program, outcome, most_income if makespan <= checked_up_to else math.inf
        sizes = magnitudes_of(shop, *_scale_of(shop, program.sizes, outcome, makespan))
        if _is_close(program.sizes, sizes):
            plan = proven_plan(*result)
            is_blurred = not outcome.is_consistent and plan.status != "optimal"
            return plan, outcome.lots, [_imprecise(shop)] if is_blurred else []
    assert result
    plan = proven_plan(*result)
    return replace(plan, gap=max(plan.gap, 10 * OPTIMAL_GAP)), result[1].lots, [_imprecise(shop)]


def _scale_of(shop: Shop, sizes: Magnitudes, outcome: Outcome, makespan: float) -> tuple[float, float]:
    """The makespan and the turnover to expect, given this plan."""
    within = max(makespan or min(shortest_lot(shop), sizes.makespan), LEGIBLE * sizes.makespan)
    earnings = np.abs(shop.incomes) * wanted_amounts(shop, within)
    turnover = shop.turnover_of(outcome.lots.amounts) or float(earnings[earnings > 0].min(initial=np.inf))
    return within, max(turnover, LEGIBLE * sizes.income)


def _is_close(expected: Magnitudes, found: Magnitudes) -> bool:
    ratios = found.makespan / expected.makespan, found.income / expected.income
    return all(1 / SMALLER <= ratio <= LARGER for ratio in ratios)


def _imprecise(shop: Shop) -> str:
    return f"The plan could not be proven on this table. {widest_spread(shop)}"
