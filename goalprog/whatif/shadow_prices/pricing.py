"""Listing a plan's limits, and working out the worth of each by the method that suits it."""

import math
from contextlib import suppress

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.program import program_of
from goalprog.whatif.shadow_prices.baseline import Baseline
from goalprog.whatif.shadow_prices.break_even import priced_as_whole_lot, with_break_even
from goalprog.whatif.shadow_prices.detailed import priced_in_detailed_plant
from goalprog.whatif.shadow_prices.rates import priced_by_rate
from goalprog.whatif.shadow_prices.resolving import priced_by_solving_again
from goalprog.whatif.shadow_prices.result import ShadowPrice
from models.errors import SolverError
from models.plan import Candidate
from models.plant.magnitudes import magnitudes_of, shortest_lot
from models.plant.shop import Shop, Vector
from models.shop_types import ShopType


def shadow_prices(
    shop_type: ShopType,
    plan: Candidate,
    within: float,
    seconds: float,
    is_full: bool,
    only_unmade: bool = False,
) -> list[ShadowPrice]:
    """Return each of the plan's limits with its worth, at no longer a makespan than `within`.

    Without `is_full`, only the limits on totals are listed, and no ranges are sought. With
    `only_unmade`, only the products that are not made are priced. A limit that is not priced within
    the seconds given is listed without a worth. A detailed plant only ever lists those on totals.
    """
    prices = _list_limits(shop_type, plan, within, is_full)
    if not prices:
        return prices
    if shop_type.shop.is_detailed:
        return priced_in_detailed_plant(shop_type, plan, within, prices, Deadline(seconds))
    # The plan stands, even if its prices cannot be had.
    with suppress(SolverError):
        sizes = magnitudes_of(shop_type.shop, within or shortest_lot(shop_type.shop))
        program = program_of(shop_type, Deadline(seconds), sizes)
        baseline = Baseline(program, plan, within, limit_count=len(prices))
        # The limits that bind come first, in case the time runs out.
        for index in sorted(range(len(prices)), key=lambda index: not prices[index].binds):
            if prices[index].is_for_unmade_product or not only_unmade:
                # One limit that defeats the solver must not cost the others.
                with suppress(SolverError):
                    prices[index] = _priced(baseline, prices[index], with_range=is_full)
            program.deadline.check()
    return prices


def _list_limits(shop_type: ShopType, plan: Candidate, within: float, is_full: bool) -> list[ShadowPrice]:
    """Return the limits to report on, each with what the plan uses of it, but with no worth yet."""
    shop = shop_type.shop
    totals = use_of_limits(shop, plan)
    on_totals = [
        *_finite_limits("available", totals, shop.available),
        *_finite_limits("required", totals, shop.required),
    ]
    if not is_full or shop.is_detailed:
        return on_totals
    on_makespan = _finite_limits("makespan", np.array([plan.makespan]), np.array([within]))
    # A minimum of 0 is of interest only for a product that is not made.
    minimums = np.where((shop.minimums > 0) | (plan.amounts == 0), shop.minimums, -math.inf)
    return [
        *on_makespan,
        *on_totals,
        *_finite_limits("min", plan.amounts, minimums),
        *_finite_limits("max", plan.amounts, shop.maximums),
    ]


def use_of_limits(shop: Shop, plan: Candidate) -> Vector:
    """Return each station's work in the plan, and then each resource's use."""
    if plan.detail is None:
        return shop.totals(plan.amounts)
    first = len(shop.products)
    return plan.detail.totals[first : first + len(shop.limits)]


def _finite_limits(kind: str, used: Vector, limits: Vector) -> list[ShadowPrice]:
    """Return a record for each of these limits that is finite."""
    indices = np.flatnonzero(np.isfinite(limits)).tolist()
    return [ShadowPrice(kind, index, used.item(index), limits.item(index)) for index in indices]


def _priced(baseline: Baseline, price: ShadowPrice, with_range: bool) -> ShadowPrice:
    """Return the record of one limit with its worth filled in."""
    domain = baseline.program.domain
    if price.is_for_unmade_product and domain.least[price.index] != 0:
        return priced_as_whole_lot(baseline, price)
    if domain.has_steps:
        price = priced_by_solving_again(baseline, price)
    else:
        price = priced_by_rate(baseline, price, with_range)
    if price.is_for_unmade_product:
        return with_break_even(baseline, price)
    return price
