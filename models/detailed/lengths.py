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
        # When each lot can be ready at the soonest, in its least amount.
        self.soonest: list[float] = []
        for number in range(len(plant.lots)):
            self._add_lot(number)
        # What one more unit of each lot adds to its length.
        self.per_unit: Vector = np.array([length.per_unit for length in self.lots])

    def _add_lot(self, number: int) -> None:
        plant = self._plant
        lot = plant.lots[number]
        routing = plant.routing_of(number)
        # A lot that shares its product with another may be spared every set-up.
        setup_share = float(len(plant.lots_by_product[lot.product]) == 1)
        rates = [min(mode.time_per_unit for mode in step) for step in routing]
        waits = [min(map(plant.least_wait, step)) for step in routing]
        works = [
            min(setup_share * mode.setup + mode.time_per_unit * lot.least for mode in step)
            for step in routing
        ]
        batch = plant.transfer_of(number)
        may_overlap = 0 < batch < lot.most
        if may_overlap:
            # Only the first batch must pass through every step before the next can begin.
            passes = [rate * min(batch, lot.least) + wait for rate, wait in zip(rates, waits, strict=True)]
            per_unit = max(rates, default=0.0)
            shortest = sum(passes) + per_unit * max(0.0, lot.least - batch)
        else:
            passes = [work + wait for work, wait in zip(works, waits, strict=True)]
            per_unit = sum(rates)
            shortest = sum(passes)
        self.lots.append(Length(shortest - per_unit * lot.least, per_unit))

        head = lot.release
        after = sum(passes)
        for place, operation in enumerate(plant.operations_of(number)):
            after -= passes[place]
            if plant.is_open:
                self.operations.append(StepTimes(lot.release, works[place], waits[place]))
                continue
            self.operations.append(StepTimes(head, works[place], waits[place] + max(0.0, after)))
            if may_overlap or plant.runs_undisturbed:
                head += passes[place]
            else:
                head = self._soonest_through(operation, head, setup_share)
        self.soonest.append(max(head, lot.release + shortest))

    def _soonest_through(self, operation: int, arrival: float, setup_share: float) -> float:
        """Return when a lot can be through a step, given its machines' hours and their settled work."""
        plant = self._plant
        lot, _, options = plant.operations[operation]
        timetable = plant.shop.hours
        times = []
        for option in (plant.options[number] for number in options):
            hours, mode = plant.hours_of(option), option.mode
            start = hours.opening(max(arrival, plant.underway.machine(option.machine).free))
            end = hours.after(start, setup_share * mode.setup + mode.time_per_unit * plant.lots[lot].least)
            times.append(timetable.plant.worked_by(timetable.rested(start, end, mode.wait)))
        return min(times)


@lru_cache(maxsize=8)
def lengths_of(plant: DetailedPlant) -> Lengths:
    """Return a plant's least times."""
    return Lengths(plant)
