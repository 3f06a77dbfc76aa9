"""The worth of a limit where amounts are divisible: a dual value, and the range over which it holds."""

import math
from dataclasses import replace
from typing import Any

from goalprog.whatif.shadow_prices.baseline import Baseline
from goalprog.whatif.shadow_prices.result import ShadowPrice, rounded_price
from models.errors import NoPlanError, UnboundedError
from models.tolerances import PRICE_RANGE_TOLERANCE, SHADOW_PRICE_PERTURBATION

_DOWN = -1
_UP = 1


def priced_by_rate(baseline: Baseline, price: ShadowPrice, with_range: bool) -> ShadowPrice:
    """Return the price with its rate filled in, and if wanted the range of the limit over which it holds."""
    usage, scale = baseline.usage_and_scale(price)
    price = replace(price, basis="rate" if baseline.program.holds_every_plan else "sequence")
    perturbation = SHADOW_PRICE_PERTURBATION * scale

    if abs(usage - price.limit) > perturbation:
        # A limit with slack is worth nothing, until it is moved as far as the plan.
        slack_range = (usage, math.inf) if price.is_upper else (-math.inf, usage)
        return replace(price, income_per_unit=0.0, holds=slack_range)

    # A plan at a corner has one price on each side. The one that is wanted is for more.
    rate = _dual_value(baseline, price, price.limit + perturbation)
    if rate is None:
        return price
    is_above_noise = abs(rate) * scale > baseline.income_noise
    # A variable has one reduced cost for both of its bounds, and the sign tells whose it is.
    belongs_to_this_limit = (rate > 0) == price.is_upper
    rate = rounded_price(rate) if is_above_noise and belongs_to_this_limit else 0.0

    holds = None
    if with_range and not price.is_for_unmade_product:
        holds = _range_of_rate(baseline, price, rate)
    return replace(price, income_per_unit=rate, holds=holds)


def _dual_value(baseline: Baseline, price: ShadowPrice, new_limit: float) -> float | None:
    """Return how fast the income rises with the limit at this value of it, or None if no plan keeps it."""
    program = baseline.program
    try:
        with baseline.limit_moved(price, new_limit) as variable:
            if not baseline.solve_in_configuration(-program.model.income):
                return None
            column = program.solver.columns([variable]).item()
            return -program.solver.problem.reduced_cost(column)
    except NoPlanError:
        return None


def _range_of_rate(baseline: Baseline, price: ShadowPrice, rate: float) -> tuple[float, float]:
    """Return the lowest and the highest value of the limit at which the rate holds.

    The best income is concave in the limit, so it meets its tangent just where the rate holds. The
    limit is therefore lifted, and its variable pushed each way with the income kept on that tangent.
    """
    model = baseline.program.model
    solver = baseline.program.solver
    with baseline.limit_moved(price, _loosest_limit(price)) as variable:
        tangent = model.on_the_tangent.add(
            model.income - rate * (variable - price.limit) >= baseline.income - baseline.income_noise
        )
        solver.add_constraints([tangent])
        try:
            lowest = _furthest_value(baseline, variable, _DOWN, price.limit)
            highest = _furthest_value(baseline, variable, _UP, price.limit)
        finally:
            solver.remove_constraints([tangent])

    if rate != 0:
        return lowest, highest
    # A limit that is worth nothing stays so, however far it is loosened.
    if price.is_upper:
        return lowest, math.inf
    return -math.inf, highest


def _loosest_limit(price: ShadowPrice) -> float:
    """Return the value at which the limit rules nothing out."""
    if price.is_upper:
        return math.inf
    if price.kind == "min":
        return 0.0
    return -math.inf


def _furthest_value(baseline: Baseline, variable: Any, direction: int, limit: float) -> float:
    """Return how far the variable can go in one direction, or the limit if it cannot get beyond that."""
    try:
        solution = baseline.solve_in_configuration(-direction * variable)
    except UnboundedError:
        return direction * math.inf
    if not solution:
        return limit
    furthest = -direction * solution.cost
    if direction * (furthest - limit) > PRICE_RANGE_TOLERANCE * abs(limit):
        return furthest
    return limit
