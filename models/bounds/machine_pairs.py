"""Bounds from two stations at a time, of which one waits for the lots that the other passes on."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from models.bounds.johnson_side import JohnsonSide
from models.bounds.ramp import Ramp, Terms
from models.plant.operations import AMOUNT, MADE, Operations, Rule
from models.plant.shop import Vector

# Of many machines, only the busiest are paired.
MACHINES_PAIRED = 8
CUTS_PER_ROUND = 6


def busiest(operations: Operations, values: Vector) -> list[int]:
    idle = values[operations.width :] / operations.shop.counts
    return np.argsort(idle, kind="stable")[:MACHINES_PAIRED].tolist()


class MachinePairs:
    """Any two machines of a line are a two-machine flow shop, in which those between them delay each lot."""

    def __init__(self, operations: Operations) -> None:
        self._operations = operations
        self._ramps: dict[tuple[int, int], list[Ramp]] = {}
        self._creditings = [False, True] if operations.setups.any() else [False]

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        operations, stations = self._operations, busiest(self._operations, values)
        longest = np.add(*operations.spans(values)).sum(axis=0).max()
        idle = values[operations.width :] / operations.shop.counts
        found = [
            cut
            for waiting in stations
            if idle[waiting] < longest
            for feeding in dict.fromkeys([0, operations.machine_count - 1, *stations])
            for ramp in self._between(feeding, waiting)
            if (cut := ramp.cut(values, slack)) is not None
        ]
        return sorted(found, key=lambda cut: -cut @ values)[:CUTS_PER_ROUND]

    def _between(self, feeding: int, waiting: int) -> list[Ramp]:
        if (feeding, waiting) not in self._ramps:
            self._ramps[feeding, waiting] = [it for it in self._made(feeding, waiting) if it.members[1:].size]
        return self._ramps[feeding, waiting]

    def _made(self, feeding: int, waiting: int) -> Iterator[Ramp]:
        for credits in self._creditings if feeding != waiting else ():
            yield JohnsonSide(self._operations, feeding, waiting, credits)


class StationPairs(MachinePairs):
    """Where lots may overtake one another. A station counts as one machine with the speed of them all."""

    def _made(self, feeding: int, waiting: int) -> Iterator[Ramp]:
        operations, work = self._operations, self._work(waiting)
        is_fed = operations.shop.visits[waiting] & (operations.batches == 0)
        places = operations.stops.argsort(axis=0)
        for side, is_outside in enumerate(
            [places[feeding] < places[waiting], places[feeding] > places[waiting]]
        ):
            if feeding == waiting:
                # Paired with itself, it waits for each lot's own way there.
                need, gain = (self._ways[0][side][waiting], self._ways[1][side][waiting]), work
            else:
                per_unit, per_lot = (it * is_fed * is_outside for it in self._work(feeding))
                need, gain = (per_unit, per_lot), (work[0] - per_unit, work[1] - per_lot)
            for credits in self._creditings:
                yield Ramp(operations, waiting, need, gain, is_fed, credits)

    def _work(self, station: int) -> Terms:
        operations, count = self._operations, self._operations.shop.counts[station]
        return operations.per_unit[station] / count, operations.setups[station] / count

    @cached_property
    def _ways(self) -> list[tuple[Vector, Vector]]:
        """The time before and after each operation: per unit, and then per lot."""
        ways = []
        for which in (AMOUNT, MADE):
            self._operations.block(values := np.zeros(self._operations.width), which)[:] = 1
            ways.append(self._operations.margins(values))
        return ways
