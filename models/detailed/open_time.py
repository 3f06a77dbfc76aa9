"""How much time some stations have open for the operations that are still to be planned."""

from collections.abc import Iterable

import numpy as np

from models.detailed.plant import DetailedPlant
from models.plant.hours import Hours
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING

# Work that takes more weeks than this is timed as if no machine ever closed.
MOST_CYCLES = 200


class OpenTime:
    """The machines of some stations together, each from the end of its settled work."""

    def __init__(self, plant: DetailedPlant, stations: Iterable[int]) -> None:
        self._machines: list[tuple[Hours, float]] = [
            (hours, plant.underway.machine(number).free)
            for station in stations
            for number, hours in zip(
                plant.machines_of(station), plant.shop.hours.working[station], strict=True
            )
        ]

    def until(self, moment: float) -> float:
        """Return their open time up to a moment."""
        return sum(
            max(0.0, hours.worked_by(moment) - hours.worked_by(free)) for hours, free in self._machines
        )

    def line_above(self, since: float) -> tuple[float, float]:
        """Return the height at 0 and the slope of a line that `until` never passes from a moment on.

        No machine's settled work may end after that moment.
        """
        height = sum(hours.most_ahead(since) - hours.worked_by(free) for hours, free in self._machines)
        return height, sum(hours.share for hours, _ in self._machines)

    def soonest_ends(self, begin: float, works: Vector) -> Vector:
        """Return the soonest time by which they can have done each of some totals, if they begin then."""
        machines = [(hours, max(begin, free)) for hours, free in self._machines]
        last = min(hours.after(first, works.max(initial=0.0)) for hours, first in machines)
        if any(last > hours.repeats_from + MOST_CYCLES * hours.cycle for hours, _ in machines):
            return begin + works / len(machines)
        periods = [period for hours, first in machines for period in hours.open_between(first, last)]
        if not periods:
            return np.full(len(works), begin)

        # Between two neighbouring moments of this list, the same number of machines is open.
        moments = np.array(periods).ravel()
        order = np.argsort(moments, kind="stable")
        moments = moments[order]
        open_counts = np.cumsum(np.tile([1, -1], len(periods))[order])[:-1]
        totals = np.concatenate([[0.0], np.cumsum(open_counts * np.diff(moments))])
        # The timing lets work that passes a closing only by rounding error end there.
        works = np.maximum(0.0, works - 4 * CLEAR_OF_ROUNDING * len(machines) * last)
        before = np.clip(np.searchsorted(totals, works) - 1, 0, len(open_counts) - 1)
        ends = moments[before] + (works - totals[before]) / np.maximum(open_counts[before], 1)
        return np.where(works > 0, np.minimum(ends, last), begin)
