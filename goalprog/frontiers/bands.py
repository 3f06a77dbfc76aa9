"""A frontier that spans many orders of magnitude, as bands that are each searched at their own scale."""

import math
from dataclasses import dataclass

from goalprog.search.deadline import Deadline
from goalprog.search.diagnosis import most_income_within, richest_solution
from goalprog.search.program import Program
from models.errors import UnboundedError
from models.plant.magnitudes import length_of, magnitudes_of, shortest_lot, wanted_amounts
from models.shop_types import ShopType

# One search resolves a lot this many times shorter than the average one.
WIDEST_BAND = 1e4
BAND_RATIO = 1e3
# A horizon is worth having only on a frontier that is this many times longer.
WORTH_CUTTING = 10


@dataclass(frozen=True)
class Band:
    program: Program
    # The makespan up to which the program has every plan of the shop.
    end: float


def bands_of(shop_type: ShopType, deadline: Deadline, horizon: float = math.inf) -> list[Band]:
    """By rising makespan. The last reaches the horizon, or the highest income if that is not far beyond."""
    shop = shop_type.shop

    def band(end: float) -> Band:
        return Band(Program(shop_type.within(end), deadline), end)

    whole = Band(Program(shop_type, deadline), math.inf)
    longest, shortest = length_of(shop, wanted_amounts(shop)), shortest_lot(shop)
    resolved = WIDEST_BAND * len(shop.products) * shortest
    if math.isinf(horizon) and longest <= resolved:
        return [whole]
    small = Program(shop_type, deadline, magnitudes_of(shop, min(shortest, horizon)))
    least = earliest_makespan(small)
    if math.isfinite(horizon):
        horizon = max(horizon, 2 * least)
        longest = full_length(whole.program)
    top = band(horizon) if longest > WORTH_CUTTING * horizon else whole
    ends, end = [], min(longest, top.end)
    if end > resolved:
        while (end := end / BAND_RATIO) > max(shortest, least):
            ends.append(end)
    return [*map(band, reversed(ends)), top]


def earliest_makespan(program: Program) -> float:
    """Some plan is no longer than this, and none is many times shorter."""
    most_income_within(program, program.sizes.makespan)
    quickest = program.quickest()
    return (
        float(program.operations.lot_lengths(program.domain.above(quickest.amounts)).sum())
        if quickest
        else 0.0
    )


def full_length(program: Program) -> float:
    """Roughly the makespan of the richest plan."""
    try:
        return length_of(program.shop, richest_solution(program).amounts)
    except UnboundedError:
        return math.inf
