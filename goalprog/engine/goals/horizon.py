"""How far to draw a frontier that has no end, or whose end only a placeholder such as 999999999 sets."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from goalprog.engine.goals.targets import Targets
from models.plant.magnitudes import length_of, most_amounts, time_to_reach
from models.plant.shop import Shop, Vector

# Where nothing says how much a plant makes, lots of this size are shown.
USUAL_LOT = 100
# A real end is cut off only for targets that are this many times nearer.
FAR_END = 1000
# A new horizon lies this factor beyond what the targets need. It stays for as long as they need at least this
# share of it, so that sliders hold still.
HEADROOM = 1.2
LEAST_SHARE = 0.1
# A target that is further off than this many times the plan's makespan is not drawn.
FAR_TARGET = 20


class _UsualLength(NamedTuple):
    # Whether some product has no real limit.
    is_endless: bool
    # A makespan that shows the real limits.
    makespan: float


def horizon_for(shop: Shop, targets: Targets | None, last: float = math.inf) -> float:
    """Return a round makespan, or infinity for the whole frontier.

    `last` is the one that the user now sees.
    """
    usual = _usual_length(shop)
    wanted = _wanted_length(shop, targets) if targets else 0.0
    if wanted > 0 and shop.orders:
        wanted = max(wanted, length_of(shop, _ordered(shop)))
    if wanted == 0:
        if not usual.is_endless:
            return math.inf
        if targets and math.isfinite(last):
            return last
        return _rounded_up(usual.makespan)
    if not usual.is_endless and FAR_END * wanted > usual.makespan:
        return math.inf
    if LEAST_SHARE * last <= wanted <= last:
        return last
    return _rounded_up(HEADROOM * wanted)


def _wanted_length(shop: Shop, targets: Targets) -> float:
    """Return enough time for the plan and for both targets, unless one of them is far off."""
    if targets.wants_most:
        return targets.makespan
    likely = targets.likely_makespan(shop)
    further_target = max(targets.makespan, time_to_reach(shop, shop.incomes, targets.income))
    return max(likely, min(further_target, FAR_TARGET * likely))


@lru_cache(maxsize=16)
def _usual_length(shop: Shop) -> _UsualLength:
    machines = shop.machines
    if any(len(step) > 1 for product in shop.products for step in product.routing):
        # A product that has used up one machine's time can go on to another.
        machines = tuple(replace(machine, available=math.inf) for machine in machines)
    without_placeholders = Shop(
        tuple(replace(product, maximum=_real_limit(product.maximum)) for product in shop.products),
        tuple(replace(machine, available=_real_limit(machine.available)) for machine in machines),
        tuple(replace(resource, available=_real_limit(resource.available)) for resource in shop.resources),
    )
    most = np.where(shop.incomes > 0, most_amounts(without_placeholders), shop.minimums)
    is_endless = np.isinf(most)
    limited_length = length_of(shop, np.where(is_endless, shop.minimums, most) + _ordered(shop))
    if not is_endless.any():
        return _UsualLength(False, limited_length)
    return _UsualLength(True, 2 * limited_length or length_of(shop, USUAL_LOT * is_endless) or 1.0)


def _ordered(shop: Shop) -> Vector:
    """Return each product's amount in all orders and quotes."""
    ordered = np.zeros(len(shop.products))
    for order in shop.orders:
        ordered[shop.product_numbers[order.product]] += order.quantity
    return ordered


def _real_limit(limit: float) -> float:
    """Return infinity for what exports write in place of "no limit", and any other limit as it is."""
    digits = f"{limit:.15g}".replace(".", "")
    is_all_nines = limit >= 9999 and digits.strip("9") == ""
    is_large_power_of_ten = limit >= 1e6 and digits.rstrip("0") == "1"
    if limit >= 1e9 or is_all_nines or is_large_power_of_ten:
        return math.inf
    return limit


def _rounded_up(length: float) -> float:
    """Return the next number that is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(length))
    factor = next(factor for factor in (1, 2, 5, 10) if factor * power >= length)
    return float(f"{factor * power:.1g}")
