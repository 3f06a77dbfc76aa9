"""How large a detailed plant's lots and figures can get, and how large they usually are."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.detailed.figures import EXCESS, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.detailed.lengths import lengths_of
from models.detailed.lots import rounded_down, rounded_up
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import Rank
from models.plant.orders import Mode
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


class Scale(NamedTuple):
    """The usual sizes in plans of about one makespan. Tolerances are shares of them, and all are above 0."""

    # By lot.
    amounts: Vector
    figures: Vector

    @property
    def makespan(self) -> float:
        """The makespan that it is the scale of."""
        return self.figures.item(MAKESPAN)


def scale_of(plant: DetailedPlant, makespan: float) -> Scale:
    """Return the sizes in plans of about this makespan."""
    shop = plant.shop
    places = plant.places
    makespan = makespan or 1.0
    least, most, margins = (
        np.array([getattr(lot, name) for lot in plant.lots], dtype=float)
        for name in ("least", "most", "margin")
    )
    per_unit = lengths_of(plant).per_unit
    fitting = np.divide(makespan, per_unit, out=np.full(len(most), np.inf), where=per_unit > 0)
    amounts = np.maximum(least, np.minimum(most, fitting))
    amounts = np.where(np.isfinite(amounts), amounts, np.maximum(least, 1.0))
    products = np.array([lot.product for lot in plant.lots], dtype=np.intp)
    is_required = np.array([lot.is_required for lot in plant.lots], dtype=bool)

    def usual_total(per_lot: Vector) -> float:
        """Count all that must be made, and the largest of the other lots."""
        sizes = np.abs(per_lot)
        return float(sizes[is_required] @ least[is_required] + (sizes * amounts).max(initial=0))

    figures = np.full(places.length, makespan)
    figures[EXCESS] = 1.0
    # However long the free lots make a plan, its lateness is that of the orders.
    figures[LATENESS] = figures[places.orders : places.taken] = min(makespan, _length_of_orders(plant))
    figures[places.taken :] = 1.0
    figures[FLOW_TIME] = makespan * max(1, len(plant.operations))
    figures[INCOME] = usual_total(margins) + makespan * np.abs(shop.rates[: len(shop.machines)]).max(
        initial=0
    )
    figures[places.products : places.limits] = np.bincount(products, amounts, len(shop.products))
    for resource, uses in enumerate(shop.usage[len(shop.machines) :]):
        figures[places.resources + resource] = usual_total(uses[products])
    return Scale(amounts, np.where(figures > 0, figures, 1.0))


@lru_cache(maxsize=8)
def _length_of_orders(plant: DetailedPlant) -> float:
    return longest_schedule(plant, np.array([lot.least * bool(lot.order) for lot in plant.lots], dtype=float))


def largest_lots(plant: DetailedPlant, longest: float, ranks: Sequence[Rank] = ()) -> Vector:
    """Return the most of each lot within a makespan, which is 0 for a lot that does not fit.

    If `ranks` are given and none of them rewards making more, lots are only as large as they may need to be.
    """
    shop = plant.shop
    are_about_time = all(term.figure in (EXCESS, LATENESS, MAKESPAN) for rank in ranks for term in rank.terms)
    limits_need_lots = np.isfinite(shop.required).any() or (shop.usage < 0).any()
    is_sparing = bool(ranks) and are_about_time and not limits_need_lots
    largest = []
    for number, (lot, length) in enumerate(zip(plant.lots, lengths_of(plant).lots, strict=True)):
        most = lot.most
        room = longest * (1 + CLEAR_OF_ROUNDING) - lot.release - length.fixed
        if plant.operations_of(number) and room < length.per_unit * lot.least:
            most = 0.0
        elif length.per_unit > 0:
            most = min(most, max(lot.least, rounded_down(room / length.per_unit, lot.step)))
        if is_sparing:
            needed = rounded_up(plant.products[lot.product].minimum, lot.step) if lot.is_free else 0.0
            is_of_use = lot.is_required or needed > 0 or plant.shortcuts.can_shorten(lot.product)
            most = min(most, max(lot.least, needed)) if is_of_use else 0.0
        largest.append(most)
    return np.array(largest, dtype=float)


def longest_schedule(plant: DetailedPlant, amounts: Vector) -> float:
    """Return a makespan that no schedule of at most these amounts passes: one operation at a time."""
    changeover = max((row.time for row in plant.shop.changeovers), default=0.0)
    length = max(
        [
            0.0,
            *(lot.release for lot in plant.lots),
            *(lot.ready for lot in plant.underway.lots.values()),
            *(machine.free for machine in plant.underway.machines.values()),
        ]
    )
    # No machine of a station is open for a smaller share of the time, or holds work up for longer.
    shares = [min(hours.share for hours in station) for station in plant.shop.hours.working]
    delays = [max(hours.longest_delay for hours in station) for station in plant.shop.hours.working]

    def longest_pass(mode: Mode, amount: float) -> float:
        work = changeover + mode.setup + mode.time_per_unit * amount
        return work / shares[mode.station] + delays[mode.station] + mode.wait

    for lot, amount in enumerate(amounts.tolist()):
        if math.isinf(amount):
            return math.inf
        for step in plant.routing_of(lot) if amount > 0 else ():
            length += max(longest_pass(mode, amount) for mode in step)
    return length


def longest_lot(plant: DetailedPlant) -> float:
    """Return the longest time that a lot of its least amount takes by itself."""
    lengths = lengths_of(plant).lots
    return max((length.of(lot.least) for lot, length in zip(plant.lots, lengths, strict=True)), default=0.0)
