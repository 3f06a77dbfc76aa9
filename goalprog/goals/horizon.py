"""How far to draw a frontier that has no end, or whose end only a placeholder such as 999999999 sets."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from goalprog.goals.targets import Targets
from models.plant.magnitudes import length_of, most_amounts, time_to_reach
from models.plant.shop import Shop

# Where nothing says how much a plant makes, lots of this size are shown.
USUAL_LOT = 100
# A real end is cut off only for targets that are this many times nearer.
FAR_END = 1000
# A horizon stays as long as the targets need at least this share of it, so that sliders hold still.
LEAST_SHARE = 0.1


def horizon_for(shop: Shop, targets: Targets | None, last: float = math.inf) -> float:
    """A round makespan, or infinity for the whole frontier. `last` is the one that the user now sees."""
    is_open, usual = _usual_length(shop)
    wanted = _wanted_length(shop, targets) if targets else 0.0
    if not wanted:
        return math.inf if not is_open else last if targets and math.isfinite(last) else _rounded_up(usual)
    if not is_open and FAR_END * wanted > usual:
        return math.inf
    return last if LEAST_SHARE * last <= wanted <= last else _rounded_up(1.2 * wanted)


def _wanted_length(shop: Shop, targets: Targets) -> float:
    """Enough for the plan and for both targets, unless one of them is far off."""
    likely = targets.likely_makespan(shop)
    further = max(targets.makespan, time_to_reach(shop, shop.incomes, targets.income))
    return max(likely, min(further, 20 * likely))


@lru_cache(maxsize=16)
def _usual_length(shop: Shop) -> tuple[bool, float]:
    """Whether some product has no real limit, and a makespan that shows the real ones."""
    real = Shop(
        tuple(replace(it, maximum=_real(it.maximum)) for it in shop.products),
        tuple(replace(it, available=_real(it.available)) for it in shop.machines),
        tuple(replace(it, available=_real(it.available)) for it in shop.resources),
    )
    most = np.where(shop.incomes > 0, most_amounts(real), shop.minimums)
    is_endless = np.isinf(most)
    limited = length_of(shop, np.where(is_endless, shop.minimums, most))
    if not is_endless.any():
        return False, limited
    return True, 2 * limited or length_of(shop, USUAL_LOT * is_endless) or 1.0


def _real(limit: float) -> float:
    """Infinite for what exports write in place of "no limit"."""
    if limit >= 1e9:
        return math.inf
    digits = f"{limit:.15g}".replace(".", "")
    is_nines = limit >= 9999 and not digits.strip("9")
    return math.inf if is_nines or (limit >= 1e6 and digits.rstrip("0") == "1") else limit


def _rounded_up(length: float) -> float:
    power = 10.0 ** math.floor(math.log10(length))
    return next(float(f"{factor * power:.1g}") for factor in (1, 2, 5, 10) if factor * power >= length)
