"""How the moments of the exact model relate to the time for which a machine, or the plant, has been open.

A moment is in resting time, in which waits pass. Work is measured in open time. The two differ by the
closures that the moment is past, and a yes-or-no variable says for each closure whether it is.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.core as pyo

from models.detailed.plant import DetailedPlant
from models.formulations.detailed.production import add_choices, add_rule, add_variables
from models.plant.hours import Hours, Period
from models.plant.shop import Shop
from models.tolerances import LEGIBLE

# How many yes-or-no variables an operation has for each closure, and one whose lot moves in batches.
MOMENTS_OF_AN_OPERATION = 2
MOMENTS_IN_BATCHES = 8


class Place(NamedTuple):
    """Hours in which a moment may have to lie."""

    label: tuple
    hours: Hours
    # An expression that is 1 if they are the ones that hold, and else 0.
    is_taken: Any
    # Whether the moment must lie before a period's end, and not just at it.
    is_before_closing: bool = False


def last_moment_of(shop: Shop, horizon: float) -> float:
    """Return the last moment at which no more working time has passed than the horizon."""
    return shop.hours.plant.moment_of(horizon, is_start=True)


def closures_in(plant: DetailedPlant, horizon: float) -> float:
    """Return about how many yes-or-no variables the closures before a horizon add to the model."""
    timetable = plant.shop.hours
    last_moment = last_moment_of(plant.shop, horizon)
    counts = [[_closures_of(hours, last_moment) for hours in station] for station in timetable.machines]
    total = _closures_of(timetable.plant, last_moment) * (1 + len(plant.shop.orders))
    for lot, _, options in plant.operations:
        moments = MOMENTS_IN_BATCHES if plant.transfer_of(lot) else MOMENTS_OF_AN_OPERATION
        machines = (plant.options[number] for number in options)
        total += moments * sum(counts[option.mode.station][option.unit] for option in machines)
    return total


def _closures_of(hours: Hours, last_moment: float) -> float:
    """Return about how often some hours close before a moment, without going through the cycles."""
    listed = sum(period.end < last_moment for period in hours.periods)
    if not hours.repeats:
        return listed
    in_a_cycle = sum(period.end > hours.repeats_from for period in hours.periods)
    return listed + in_a_cycle * max(0.0, (last_moment - hours.repeats_from) / hours.cycle - 1)


class Timeline:
    """Adds moments to a model whose plans end by a horizon. `size` is the usual size of a time."""

    def __init__(self, model: pyo.ConcreteModel, shop: Shop, horizon: float, size: float) -> None:
        self._model = model
        self._has_closures = shop.timetable is not None
        self._size = size
        self.last_moment = last_moment_of(shop, horizon)
        # A solver knows no "less than", so this much stands for the difference.
        self._margin = LEGIBLE * size
        # For each family of moments, by its name: the family of the open times that have passed by them.
        self.open_times: dict[str, Any] = {}
        # The yes-or-no variables about closures. The amounts and the sequences nearly settle them.
        self.choices: list[Any] = []

    def periods_of(self, hours: Hours) -> list[Period]:
        """Return the open periods that a plan can reach. There is always one, if only without a length."""
        end = self.last_moment * (1 + LEGIBLE) + 2 * self._margin
        return list(hours.open_between(0.0, end)) or [Period(end, end)]

    def closest_moments(self, sending: Hours, wait: float, taking: Hours) -> list[float]:
        """Return when a machine may come closest to the one that sends it batches.

        That is when it closes, and when the batches begin to arrive again.
        """
        moments = {period.begin + wait for period in self.periods_of(sending)[1:]}
        moments |= {period.end for period in self.periods_of(taking)}
        return sorted(moment for moment in moments if moment < self.last_moment)

    def add_moments(self, name: str, places: Mapping[Any, Sequence[Place]]) -> None:
        """Add a family of moments, each of which lies in the hours of one of its places."""
        sizes = dict.fromkeys(places, self._size)
        moments = add_variables(self._model, name, sizes)
        if not self._has_closures:
            self.open_times[name] = moments
            return
        open_times = self.open_times[name] = add_variables(self._model, f"open_time_at_{name}", sizes)
        closures = [
            (*place.label, number)
            for own in places.values()
            for place in own
            for number in range(1, len(self.periods_of(place.hours)))
        ]
        is_past = add_choices(self._model, f"{name}_is_past_closure", closures, is_branched=False)
        self.choices += is_past.values()

        in_turn, in_period = {}, {}
        for index, own in places.items():
            closed, least, most = [], [], []
            for place in own:
                periods = self.periods_of(place.hours)
                reached = [place.is_taken, *(is_past[*place.label, n] for n in range(1, len(periods)))]
                for number, (earlier, later) in enumerate(pairwise(reached), 1):
                    in_turn[*place.label, number] = later <= earlier
                before = Period(0.0, 0.0)
                for period, is_reached in zip(periods, reached, strict=True):
                    closed.append((period.begin - before.end) * is_reached)
                    least.append((before.end - before.begin) * is_reached)
                    most.append((period.end - period.begin) * is_reached)
                    before = period
                if place.is_before_closing:
                    most.append(-self._margin * place.is_taken)
            in_period[*index, "closed"] = moments[index] == open_times[index] + pyo.quicksum(closed)
            in_period[*index, "least"] = open_times[index] >= pyo.quicksum(least)
            in_period[*index, "most"] = open_times[index] <= pyo.quicksum(most)
        add_rule(self._model, f"{name}_passes_the_closures_in_turn", in_turn)
        add_rule(self._model, f"{name}_lies_in_an_open_period", in_period)
