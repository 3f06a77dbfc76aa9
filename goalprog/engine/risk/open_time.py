"""Open hours for all runs at once. These are the twins, over arrays, of the methods of `Hours`."""

from functools import lru_cache

import numpy as np

from models.plant.hours import ALWAYS_OPEN, Hours
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


class OpenTime:
    """Turns moments into the open time before them, and back. Get one from `open_time_of`."""

    def __init__(self, hours: Hours) -> None:
        self.hours = hours
        self.never_closes = hours == ALWAYS_OPEN
        self._begins, self._ends = np.array(hours.periods).T.copy()
        self._totals = np.array(hours.totals)

    def worked_by(self, moments: Vector) -> Vector:
        """Return the open time between 0 and each moment."""
        if self.never_closes:
            return moments
        hours = self.hours
        in_cycles: Vector | float = 0.0
        if hours.repeats and moments.max() >= hours.repeats_from + hours.cycle:
            cycles = np.maximum(0, np.floor((moments - hours.repeats_from) / hours.cycle))
            moments = moments - cycles * hours.cycle
            in_cycles = cycles * hours.work_per_cycle
        period = _places(self._ends, moments)
        in_period = np.minimum(moments, self._ends[period]) - self._begins[period]
        return in_cycles + self._totals[period] + np.maximum(0, in_period)

    def moment_of(self, worked: Vector, is_start: bool | np.ndarray = False) -> Vector:
        """Return when so much open time has passed. A start goes on past the very end of a period."""
        if self.never_closes:
            return worked
        return self.moment_and_closing(worked, is_start)[0]

    def moment_and_closing(self, worked: Vector, is_start: bool | np.ndarray) -> tuple[Vector, Vector]:
        """Return `moment_of` so much open time, and when the period of that moment ends."""
        hours = self.hours
        sought = worked * np.where(is_start, 1 + CLEAR_OF_ROUNDING, 1 - CLEAR_OF_ROUNDING)
        shift: Vector | float = 0.0
        if sought.max() > self._totals[-1]:
            cycles = np.maximum(0, np.ceil((sought - self._totals[-1]) / hours.work_per_cycle))
            sought = sought - cycles * hours.work_per_cycle
            worked = worked - cycles * hours.work_per_cycle
            shift = cycles * hours.cycle
        period = _places(self._totals[1:], sought)
        closing = self._ends[period]
        moment = np.minimum(closing, self._begins[period] + np.maximum(0, worked - self._totals[period]))
        return shift + moment, shift + closing


# Up to this many bounds are compared with one by one, which is quicker than a binary search for each run.
MOST_BOUNDS_COMPARED = 12


def _places(bounds: Vector, values: Vector) -> np.ndarray | int:
    """Return the place of the first bound that each value does not pass, or else that of the last bound."""
    first, last = bounds[:-1].searchsorted([values.min(), values.max()]).tolist()
    if first == last:
        return first
    if last - first > MOST_BOUNDS_COMPARED:
        return bounds[:-1].searchsorted(values)
    passed = np.zeros(len(values), np.uint8)
    for bound in bounds[first:last]:
        passed += values > bound
    return passed.astype(np.intp) + first


@lru_cache(maxsize=256)
def open_time_of(hours: Hours) -> OpenTime:
    """Return the look-up for some hours."""
    return OpenTime(hours)


def least_start_behind(
    source: OpenTime, target: OpenTime, sent: Vector, lead: Vector, wait: float, setup: Vector, pace: Vector
) -> Vector:
    """Return the open time of a lot's next machine before which it cannot start and stay a batch behind.

    It is the twin of the kernel of this name. `sent` is when the first machine is done, and `lead` its work
    after the first batch. `setup` is the next machine's, and `pace` is how long that takes for what the first
    makes in a unit of time.
    """
    all_made = source.worked_by(sent)
    first_made = np.maximum(0, all_made - lead)
    first_sent = source.moment_of(first_made)
    least = target.worked_by(first_sent + wait)
    cycle = min(source.hours.cycle, target.hours.cycle)
    repeats_after = np.maximum(first_sent, max(source.hours.regular_from, target.hours.regular_from)) + cycle

    made = first_made
    while True:
        is_last = made >= all_made * (1 - CLEAR_OF_ROUNDING)
        moment, source_closes = source.moment_and_closing(made, ~is_last)
        arrived = target.worked_by(moment + wait)
        least = np.maximum(least, arrived - setup - pace * (made - first_made))
        if is_last.all():
            return least
        _, target_closes = target.moment_and_closing(arrived, True)
        made = np.minimum(all_made, made + np.minimum(source_closes - moment, target_closes - moment - wait))
        skips = moment > repeats_after
        if skips.any():
            # Each further cycle changes the need by the same amount, so only the last can be greater.
            made_in_a_cycle = source.hours.share * cycle
            cycles = np.maximum(0, np.floor((all_made - made) / made_in_a_cycle) - 1)
            made = made + skips * cycles * made_in_a_cycle
            repeats_after = np.where(skips, np.inf, repeats_after)
