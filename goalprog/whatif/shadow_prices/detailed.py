"""The worth of a detailed plant's limits. Orders are made whole, so it comes from solving again."""

from contextlib import suppress
from dataclasses import replace

from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.targets import MOST, Targets
from goalprog.engine.search.deadline import Deadline
from goalprog.whatif.shadow_prices.result import ShadowPrice, rounded_price
from models.errors import GoalprogError
from models.plan import Candidate
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as
from models.tolerances import LEAST_CLEAR_DIFFERENCE

# With more lots than this there is no hope of two proofs in the time, so none is tried.
MOST_LOTS_PRICED = 16
# Each solve gets this share of the time that is left.
TIME_SHARE_PER_SOLVE = 0.5


def priced_in_detailed_plant(
    shop_type: ShopType, plan: Candidate, within: float, prices: list[ShadowPrice], deadline: Deadline
) -> list[ShadowPrice]:
    """Return the limits, each with its worth if two proven solves give it in time.

    One unit of a limit changes less than an unproven search can tell, so nothing is estimated. Nor is
    there a worth where the lateness changes too, since the two incomes then do not compare.
    """
    shop = shop_type.shop
    if _lot_count(shop) > MOST_LOTS_PRICED:
        return prices
    baseline = _proven_best(shop_type, within, shop_type, plan, deadline)
    if baseline is None:
        return prices

    priced = []
    for price in prices:
        version = run_as(_with_one_more(shop, price), shop_type.name, shop_type.whole_units)
        raised = _proven_best(version, within, shop_type, baseline.candidate, deadline)
        priced.append(_with_worth(price, baseline, raised))
    return priced


def _lot_count(shop: Shop) -> float:
    """Return how many lots a plan can have: the orders, and the free lots of products in demand."""
    return len(shop.orders) + sum(product.lots for product in shop.products if product.maximum > 0)


def _with_one_more(shop: Shop, price: ShadowPrice) -> Shop:
    """Return the shop with one available or required total raised by 1."""
    limits = list(shop.limits)
    if price.is_upper:
        limits[price.index] = replace(limits[price.index], available=price.limit + 1)
    else:
        limits[price.index] = replace(limits[price.index], required=price.limit + 1)
    machine_count = len(shop.machines)
    return replace(shop, machines=tuple(limits[:machine_count]), resources=tuple(limits[machine_count:]))


def _proven_best(
    version: ShopType, within: float, origin: ShopType, start: Candidate, deadline: Deadline
) -> Answer | None:
    """Return the plan that earns the most within the makespan, or None unless it is proven in time.

    The search starts from `start`, which is a plan of `origin`.
    """
    if deadline.passed:
        return None
    seconds = TIME_SHARE_PER_SOLVE * deadline.remaining
    with suppress(GoalprogError):
        warm_starts = [warm_start_of(origin, start)]
        answer = closest_plan(version, Targets.stated(MOST, within), seconds, warm_starts=warm_starts)
        if answer.status == "optimal" and not answer.makespan_overrun:
            return answer
    return None


def _with_worth(price: ShadowPrice, baseline: Answer, raised: Answer | None) -> ShadowPrice:
    """Return the price with the gain from the raised limit, if both plans are as late as each other."""
    if raised is None:
        return price
    if abs(raised.lateness - baseline.lateness) > LEAST_CLEAR_DIFFERENCE * baseline.makespan:
        return price
    gain = raised.income - baseline.income
    if abs(gain) <= max(LEAST_CLEAR_DIFFERENCE, baseline.gap, raised.gap) * abs(baseline.income):
        gain = 0.0
    return replace(price, income_per_unit=rounded_price(gain), basis="resolved")
