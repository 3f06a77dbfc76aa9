"""Nights and days off on a Gantt chart. They are narrow bands, since to scale they crowd out the work."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import timedelta
from itertools import accumulate, islice, pairwise, takewhile

from goalprog.dates.typed import moment_name
from goalprog.table.units import MINUTES, Units

NIGHT, DAYS_OFF = "Night", "Weekend or day off"
# The least length of each, and its width as a share of the chart's.
KINDS = {DAYS_OFF: (timedelta(hours=24), 0.03), NIGHT: (timedelta(hours=4), 0.012)}
# With more bands than this the nights go, and then the days off.
MOST_BANDS = 24


@dataclass(frozen=True)
class Closure:
    kind: str
    # In working time.
    at: float
    width: float
    words: str


class Closures:
    def __init__(self, units: Units, makespan: float) -> None:
        self.all: list[Closure] = []
        if (calendar := units.calendar) and (last := units.moment(makespan)):
            periods = islice(takewhile(lambda it: it[0] < last, calendar.periods()), 10_000)
            for (_, closes), (opens, _) in pairwise(periods):
                for kind in [kind for kind, (least, _) in KINDS.items() if opens - closes >= least][:1]:
                    at, year = calendar.worked_by(closes) / MINUTES[units.time], calendar.start.year
                    words = f"{moment_name(closes, year)} to {moment_name(opens, year)}"
                    self.all.append(Closure(kind, at, KINDS[kind][1] * makespan, words))
        for kind in (NIGHT, DAYS_OFF):
            self.all = [it for it in self.all if it.kind != kind or len(self.all) <= MOST_BANDS]
        self._times, self._slack = [it.at for it in self.all], 1e-6 * makespan
        self._shifts = [0.0, *accumulate(it.width for it in self.all)]

    def place(self, time: float, is_start: bool) -> float:
        """On the chart, where an end lies before a band and a start behind it."""
        if is_start:
            return time + self._shifts[bisect_right(self._times, time + self._slack)]
        return time + self._shifts[bisect_left(self._times, time - self._slack)]
