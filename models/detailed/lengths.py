"""The least time that a lot's steps take, whatever machines and neighbours it gets. All bounds use these."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.detailed.plant import DetailedPlant
from models.plant.shop import Vector


class Length(NamedTuple):
    """A time that grows with a lot's amount."""

    fixed: float
    per_unit: float

    def of(self, amount: float) -> float:
        """Return the time for a lot of this amount."""
        return self.fixed + self.per_unit * amount


class StepTimes(NamedTuple):
    """The least times around one operation, for the least amount of its lot."""

    # From the start of the plan until it can begin.
    head: float
    work: float
    # From its end until its lot is ready.
    tail: float


class Lengths:
    """Holds the least times of all lots and operations of a plant."""

    def __init__(self, plant: DetailedPlant) -> None:
        self._plant = plant
        # From each lot's release until it is ready.
        self.lots: list[Length] = []
        self.operations: list[StepTimes] = []
        for number in range(len(plant.lots)):
            self._add_lot(number)
        # What one more unit of each lot adds to its length.
        self.per_unit: Vector = np.array([length.per_unit for length in self.lots])

    def _add_lot(self, number: int) -> None:
        plant = self._plant
        lot = plant.lots[number]
        routing = plant.routings[lot.product]
        # A lot that shares its product with another may be spared every set-up.
        setup_share = float(len(plant.lots_by_product[lot.product]) == 1)
        rates = [min(mode.time_per_unit for mode in step) for step in routing]
        waits = [min(mode.wait for mode in step) for step in routing]
        works = [
            min(setup_share * mode.setup + mode.time_per_unit * lot.least for mode in step)
            for step in routing
        ]
        batch = plant.transfer_of(number)
        if 0 < batch < lot.most:
            # Only the first batch must pass through every step before the next can begin.
            passes = [rate * min(batch, lot.least) + wait for rate, wait in zip(rates, waits, strict=True)]
            per_unit = max(rates, default=0.0)
            shortest = sum(passes) + per_unit * max(0.0, lot.least - batch)
        else:
            passes = [work + wait for work, wait in zip(works, waits, strict=True)]
            per_unit = sum(rates)
            shortest = sum(passes)
        self.lots.append(Length(shortest - per_unit * lot.least, per_unit))

        before = 0.0
        after = sum(passes)
        for work, wait, passing in zip(works, waits, passes, strict=True):
            after -= passing
            if plant.is_open:
                self.operations.append(StepTimes(lot.release, work, wait))
            else:
                self.operations.append(StepTimes(lot.release + before, work, wait + max(0.0, after)))
            before += passing


@lru_cache(maxsize=8)
def lengths_of(plant: DetailedPlant) -> Lengths:
    """Return a plant's least times."""
    return Lengths(plant)
