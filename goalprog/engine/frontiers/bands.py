"""A frontier that spans many orders of magnitude, as bands that are each searched at their own scale."""

import math
from dataclasses import dataclass

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.diagnosis import most_income_within, richest_optimum
from goalprog.engine.search.program import Program, program_of
from models.errors import UnboundedError
from models.plant.magnitudes import length_of, magnitudes_of, shortest_lot, wanted_amounts
from models.plant.shop import Shop
from models.shop_types import ShopType

# One search resolves a lot this many times shorter than the average one.
WIDEST_BAND = 1e4
# Each band ends at this many times the makespan of the one before.
BAND_RATIO = 1e3
# A horizon is worth having only on a frontier that is this many times longer.
WORTH_CUTTING = 10


@dataclass(frozen=True)
class Band:
    """A program that has every plan of the shop up to the makespan `end`."""

    program: Program
    end: float


def fits_one_band(shop: Shop) -> bool:
    """Return whether one search can resolve the whole frontier."""
    return length_of(shop, wanted_amounts(shop)) <= _longest_resolved(shop)


def bands_of(shop_type: ShopType, deadline: Deadline, horizon: float = math.inf) -> list[Band]:
    """Return bands by rising makespan. The last reaches the horizon, or the end if that is not far beyond."""
    shop = shop_type.shop
    whole = Band(program_of(shop_type, deadline), math.inf)
    if math.isinf(horizon) and fits_one_band(shop):
        return [whole]

    def band_up_to(end: float) -> Band:
        return Band(program_of(shop_type.within(end), deadline), end)

    shortest = shortest_lot(shop)
    earliest = _earliest_makespan(
        program_of(shop_type, deadline, magnitudes_of(shop, min(shortest, horizon)))
    )
    if math.isfinite(horizon):
        horizon = max(horizon, 2 * earliest)
        longest = _full_length(whole.program)
    else:
        longest = length_of(shop, wanted_amounts(shop))
    top = band_up_to(horizon) if longest > WORTH_CUTTING * horizon else whole

    lower_ends = []
    end = min(longest, top.end)
    if end > _longest_resolved(shop):
        while end / BAND_RATIO > max(shortest, earliest):
            end /= BAND_RATIO
            lower_ends.append(end)
    return [*map(band_up_to, reversed(lower_ends)), top]


def _longest_resolved(shop: Shop) -> float:
    return WIDEST_BAND * len(shop.products) * shortest_lot(shop)


def _earliest_makespan(program: Program) -> float:
    """Return a makespan that some plan keeps, while none is many times shorter."""
    # This raises, with the cause, if the shop has no plan.
    most_income_within(program, program.sizes.makespan)
    quickest = program.shortest_makespan()
    if quickest is None:
        return 0.0
    values = program.layout.values(program.domain.above(quickest.amounts))
    return float(program.workload.lot_lengths(values).sum())


def _full_length(program: Program) -> float:
    """Return roughly the makespan of the richest plan."""
    try:
        return length_of(program.shop, richest_optimum(program).amounts)
    except UnboundedError:
        return math.inf
