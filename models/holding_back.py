"""Keeps operations at the times that the floor knows, where starting them earlier would gain nothing."""

from dataclasses import replace

import numpy as np

from models.detailed.figures import DISTURBANCE, INCOME, LATENESS, MAKESPAN
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.timed import Timed, timed
from models.tolerances import CLEAR_OF_ROUNDING

# All tries together time about this many operations.
MOST_OPERATIONS_TIMED = 40_000
LEAST_TRIES = 6


def held_back(plant: DetailedPlant, plan: Timed) -> Timed:
    """Return the plan with operations waiting for their planned starts, as far as it is no worse for that."""
    early = [
        number
        for number in reversed(plan.arrangement.sequence.tolist())
        if number in plant.planned
        and plan.arrangement.options[number] == plant.planned[number].option
        and plan.starts[number] < plant.planned[number].start * (1 - CLEAR_OF_ROUNDING)
    ]
    best = plan
    held: set[int] = set()
    # A group that cannot wait as a whole is tried again in halves.
    groups = [early] if early else []
    for _ in range(max(LEAST_TRIES, MOST_OPERATIONS_TIMED // max(1, len(plant.operations)))):
        if not groups:
            break
        group = groups.pop(0)
        tried = timed(plant, plan.arrangement, held.union(group))
        if _is_as_good(plant, tried, plan) and tried.figures[DISTURBANCE] < best.figures[DISTURBANCE]:
            best = tried
            held.update(group)
        elif len(group) > 1:
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return replace(best, figures=plan.figures)


def _is_as_good(plant: DetailedPlant, tried: Timed, plan: Timed) -> bool:
    """Return whether two timings of one arrangement have the same income, makespan and late orders."""
    places = [INCOME, MAKESPAN, LATENESS, *range(plant.places.orders, plant.places.length)]
    return np.allclose(tried.figures[places], plan.figures[places], rtol=CLEAR_OF_ROUNDING, atol=0.0)
