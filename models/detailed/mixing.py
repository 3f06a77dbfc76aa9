"""Whether every mix of two plans of a detailed plant is a plan that is no worse than their mixed figures."""

import numpy as np

from models.detailed.handovers import handovers_in
from models.detailed.plant import Arrangement, DetailedPlant
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


def differ_only_in_amounts(plant: DetailedPlant, one: Arrangement, other: Arrangement) -> bool:
    """Return whether two plans differ only in divisible amounts, each on the same side of its batch size."""
    if not (np.array_equal(one.sequence, other.sequence) and np.array_equal(one.options, other.options)):
        return False
    for number in np.flatnonzero(one.amounts != other.amounts).tolist():
        smaller, larger = sorted((one.amounts[number], other.amounts[number]))
        if (
            not plant.lots[number].is_divisible
            or smaller == 0
            or smaller < plant.transfer_of(number) < larger
        ):
            return False
    return True


def have_same_periods(
    plant: DetailedPlant, arrangement: Arrangement, ends: Vector, other_ends: Vector
) -> bool:
    """Return whether two timings of one sequence hand each lot over in the same open periods.

    Between two that do not, some operation passes a closure, and the makespan can jump.
    """
    if plant.shop.timetable is None:
        return True
    made = np.flatnonzero(arrangement.amounts).tolist()
    if any(0 < plant.transfer_of(lot) < plant.lots[lot].most for lot in made):
        # Each of its batches is handed over at a time of its own.
        return False
    one, other = (list(handovers_in(plant, arrangement, times).values()) for times in (ends, other_ends))
    return np.allclose(one, other, rtol=CLEAR_OF_ROUNDING, atol=0.0)
