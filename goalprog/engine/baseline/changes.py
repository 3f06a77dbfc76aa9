"""The few changes of amounts that bring most of the gain over an own plan.

Where few changes are enough, they make a real plan, in which every other product keeps its amount. Otherwise
they are the largest differences from the best plan, each with its share of the gain.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from goalprog.engine.baseline.worked import WorkedPlan
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.engine.search.deadline import Deadline
from models.errors import NoPlanError, SolverError
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as
from models.tolerances import LEAST_CLEAR_DIFFERENCE

MOST_CHANGES = 5
# The search for fewer changes begins with this many of the largest.
MOST_CHANGES_TRIED = 8
# Fewer changes will do as long as they bring this share of the gain.
MOST_OF_THE_GAIN = 0.75


class AmountChange(NamedTuple):
    """Another amount of one product, and how much more or less that product then earns."""

    product: str
    own_amount: float
    amount: float
    income: float
    # The orders that only the better plan makes, and those that only the own plan makes.
    taken: tuple[str, ...]
    declined: tuple[str, ...]


@dataclass(frozen=True)
class Changes:
    """How a better plan differs from an own plan. The incomes and the `rest` add up to its `gain`."""

    plan: Plan
    gain: float
    # The gains first, and then what makes room for them.
    amounts: tuple[AmountChange, ...]
    # How many more products change. Without any, the changes are all that it takes to reach the plan.
    further_products: int
    # What those bring, and what the arrangement changes in machines' costs and late costs.
    rest: float


def few_changes(run: ShopType, worked: WorkedPlan, best: Plan, deadline: Deadline) -> Changes:
    """Return the changes to the best plan, or fewer that bring most of its gain."""
    shop = run.shop
    gain = best.income - worked.plan.income
    changing = [change.product for change in _amount_changes(shop, worked, best)]
    can_keep_amounts = all(broken.is_limit or broken.kind == "due" for broken in worked.breaks)
    if gain <= 0 or len(changing) <= 1 or not can_keep_amounts:
        return _changes_to(shop, worked, best)

    def enough_with(products: Collection[str], plan: Plan, tries_left: int) -> Answer | None:
        if deadline.passed:
            return None
        answer = _best_changing(run, worked, products, plan, deadline.share(1 / tries_left))
        if answer is None or answer.makespan_overrun > 0 or is_later(answer, best):
            return None
        return answer if answer.income - worked.plan.income >= MOST_OF_THE_GAIN * gain else None

    plan: Plan | None = best
    free = changing[:MOST_CHANGES_TRIED]
    if len(free) < len(changing):
        plan = enough_with(free, best, len(free))
    if plan is None:
        return _changes_to(shop, worked, best)
    for tries_left, product in reversed(list(enumerate(free, 1))):
        fewer = [other for other in free if other != product]
        if fewer and (answer := enough_with(fewer, plan, tries_left)):
            plan, free = answer, fewer
    changes = _changes_to(shop, worked, plan)
    # An unproven best plan can be beaten here, which is news for the caller.
    return changes if not changes.further_products or changes.gain > gain else _changes_to(shop, worked, best)


def is_later(plan: Plan, other: Plan) -> bool:
    """Return whether a plan clearly has more lateness than another."""
    return plan.lateness > other.lateness + LEAST_CLEAR_DIFFERENCE * other.makespan


def _best_changing(
    run: ShopType, worked: WorkedPlan, free: Collection[str], start: Plan, deadline: Deadline
) -> Answer | None:
    """Return the richest plan in the own plan's time that changes only these products, if one is found."""
    shop = run.shop
    products = tuple(
        product if product.name in free else replace(product, minimum=amount, maximum=amount)
        for product, amount in zip(shop.products, worked.stock.tolist(), strict=True)
    )
    orders = tuple(
        order if order.product in free else replace(order, is_firm=True)
        for order, result in zip(shop.orders, worked.plan.orders, strict=True)
        if order.product in free or result.accepted
    )
    seed = int(run.random.integers(2**32))
    try:
        held = run_as(replace(shop, products=products, orders=orders), run.name, run.whole_units, seed)
        starts = [*worked.warm_starts, warm_start_of(run, start.candidate)]
        return closest_plan(held, worked.most_in_its_time, deadline.remaining, warm_starts=starts)
    except (NoPlanError, SolverError):
        return None


def _changes_to(shop: Shop, worked: WorkedPlan, plan: Plan) -> Changes:
    changes = _amount_changes(shop, worked, plan)
    listed = sorted(changes[:MOST_CHANGES], key=lambda change: (change.income < 0, -abs(change.income)))
    gain = plan.income - worked.plan.income
    rest = gain - sum(change.income for change in listed)
    if abs(rest) <= LEAST_CLEAR_DIFFERENCE * np.abs(worked.incomes).sum():
        rest = 0.0
    return Changes(plan, gain, tuple(listed), len(changes) - len(listed), rest)


def _amount_changes(shop: Shop, worked: WorkedPlan, plan: Plan) -> list[AmountChange]:
    """Return each product whose amount or orders differ, with the largest difference in income first."""
    own = worked.plan
    # A plan that was found with some quotes held has no entries for those that it could not take.
    results = {result.order: result for result in plan.orders}
    orders = tuple(results.get(own_result.order, own_result) for own_result in own.orders)
    differences = figures_of(shop, replace(plan, orders=orders)).incomes - worked.incomes
    taken: dict[str, list[str]] = {name: [] for name in shop.names}
    declined: dict[str, list[str]] = {name: [] for name in shop.names}
    for order, before, after in zip(shop.orders, own.orders, orders, strict=True):
        if before.accepted != after.accepted:
            (taken if after.accepted else declined)[order.product].append(order.name)

    changes = []
    for name, difference in zip(shop.names, differences.tolist(), strict=True):
        own_amount, amount = own.quantities[name], plan.quantities[name]
        if abs(amount - own_amount) > LEAST_CLEAR_DIFFERENCE * own_amount or taken[name] or declined[name]:
            changes.append(
                AmountChange(name, own_amount, amount, difference, tuple(taken[name]), tuple(declined[name]))
            )
    return sorted(changes, key=lambda change: -abs(change.income))
