"""A bound on the income that needs no solver, by putting a price on each limit (Lagrangian relaxation).

Once every limit has a price, each lot can be judged alone: it is made in full if it earns more than it uses
up. What all lots then earn, plus the worth of the limits, is a bound whatever the prices are. Raising the
prices of overdrawn limits and lowering the others brings it close to the best. The same prices also say which
lots a quick plan should make.
"""

from typing import NamedTuple

import numpy as np

from models.plant.domain import Box
from models.plant.magnitudes import most_amounts
from models.plant.shop import Shop, Vector

ROUNDS = 60
# A price changes by at most the exponential of this in the first round, and by less and less afterwards.
FIRST_STEP = 1.0
STEP_DECAY = 0.93


class Capacities(NamedTuple):
    """Upper limits as "per_unit @ amounts + per_lot @ made <= room". The stations' time comes first."""

    per_unit: Vector
    per_lot: Vector
    room: Vector


class PricedLimits(NamedTuple):
    """Prices for the rows of some capacities, and the income that no plan within them can pass."""

    prices: Vector
    most_income: float
    # What one unit of makespan is worth at those prices.
    price_of_time: float


class IncomeLine(NamedTuple):
    """Says that a plan earns at most `net` plus `price_of_time` times its makespan."""

    net: float
    price_of_time: float


def capacities_of(shop: Shop, makespan: float) -> Capacities:
    """Return the stations' time within a makespan, and then every limit that has an available amount."""
    stations = np.arange(len(shop.machines))
    rows = np.concatenate([stations, np.flatnonzero(np.isfinite(shop.available))])
    setups = np.vstack([shop.setups, np.zeros((len(shop.resources), len(shop.products)))])
    room = np.concatenate([shop.counts.astype(float) * makespan, shop.available[np.isfinite(shop.available)]])
    return Capacities(shop.usage[rows], setups[rows], room)


def price_limits(shop: Shop, capacities: Capacities, box: Box) -> PricedLimits:
    """Return the prices with the lowest bound that is found. The box's upper bounds must be finite."""
    is_limited = np.isfinite(capacities.room)
    room = np.where(is_limited, capacities.room, 0)
    most_used = np.abs(capacities.per_unit) @ box.upper + capacities.per_lot.sum(axis=1)
    scale = np.where(room > 0, room, most_used)
    is_limited &= scale > 0
    scale = np.where(is_limited, scale, 1)

    free_bound, free_use = _best_lots(shop, capacities, box, np.zeros(len(room)))
    best = PricedLimits(np.zeros(len(room)), free_bound, 0.0)
    if not (is_limited & (free_use > room)).any():
        return best
    # The first prices share out what the plant might earn if the tightest limit were just kept.
    overdraft = (free_use / scale)[is_limited].max(initial=1)
    prices = is_limited * abs(free_bound) / (overdraft * is_limited.sum() * scale)
    step = FIRST_STEP
    for _ in range(ROUNDS):
        earned, used = _best_lots(shop, capacities, box, prices)
        bound = earned + float(prices @ room)
        if bound < best.most_income:
            best = PricedLimits(prices, bound, float(prices[: len(shop.machines)] @ shop.counts))
        prices = prices * np.exp(step * np.clip((used - room) / scale, -1, 1))
        step *= STEP_DECAY
    return best


def income_line(shop: Shop, box: Box, makespan: float) -> IncomeLine | None:
    """Return a line above every plan up to this makespan, or None if some lot could be of any size."""
    upper = np.minimum(box.upper, most_amounts(shop, makespan))
    if not np.isfinite(upper).all():
        return None
    priced = price_limits(shop, capacities_of(shop, makespan), Box(box.lower, np.maximum(box.lower, upper)))
    if priced.price_of_time == 0:
        return IncomeLine(priced.most_income, 0.0)
    return IncomeLine(priced.most_income - priced.price_of_time * makespan, priced.price_of_time)


def _best_lots(shop: Shop, capacities: Capacities, box: Box, prices: Vector) -> tuple[float, Vector]:
    """Return the most that the lots can earn after paying these prices, and what they then use."""
    per_unit = shop.incomes - prices @ capacities.per_unit
    per_lot = -shop.lot_costs - prices @ capacities.per_lot
    amounts = np.where(per_unit > 0, box.upper, box.lower)
    earned = per_unit * amounts + per_lot
    is_made = (earned > 0) | (box.lower > 0)
    used = capacities.per_unit @ (amounts * is_made) + capacities.per_lot @ is_made
    return float(earned @ is_made), used
