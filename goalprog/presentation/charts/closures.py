"""Nights and days off on a Gantt chart. They are narrow bands, since to scale they crowd out the work."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate, islice, pairwise

from goalprog.tables.units import MINUTES, Units

NIGHT = "Night"
DAYS_OFF = "Weekend or day off"
SHORTEST_NIGHT = timedelta(hours=4)
SHORTEST_DAYS_OFF = timedelta(hours=24)
# The width of each kind of band, as a share of the chart's.
BAND_WIDTHS = {NIGHT: 0.012, DAYS_OFF: 0.03}
# With more bands than this the nights go, and then the days off.
MOST_BANDS = 24
# No more of a calendar's working periods than this are looked at.
MOST_PERIODS = 10_000
# Two times that are closer than this share of the makespan are the same instant.
INSTANT = 1e-6


@dataclass(frozen=True)
class Closure:
    """One night or run of days off. Its time and its band's width are in working time."""

    kind: str
    time: float
    width: float
    closes: datetime
    reopens: datetime


class Closures:
    """The bands of a Gantt chart, and how far they push the work that follows them to the right."""

    def __init__(self, units: Units, makespan: float, rests_until: datetime | None = None) -> None:
        """`rests_until` is the end of the last wait by the clock, which may lie in closed hours."""
        self.bands = _without_crowding(_closures_within(units, makespan, rests_until))
        self._times = [band.time for band in self.bands]
        self._tolerance = INSTANT * makespan
        self._width_of_first_bands = [0.0, *accumulate(band.width for band in self.bands)]

    def position(self, time: float, is_start: bool) -> float:
        """Return where a working time lies on the chart. At a band, an end is before it and a start after."""
        if is_start:
            bands_before = bisect_right(self._times, time + self._tolerance)
        else:
            bands_before = bisect_left(self._times, time - self._tolerance)
        return time + self._width_of_first_bands[bands_before]

    def position_of_date(self, time: float, date: datetime) -> float:
        """Return where the date for a working time lies on the chart. In closed hours that is in a band."""
        place = self.position(time, is_start=False)
        for band in self.bands:
            if band.closes < date <= band.reopens:
                return place + band.width * ((date - band.closes) / (band.reopens - band.closes))
        return place


def _closures_within(units: Units, makespan: float, rests_until: datetime | None) -> list[Closure]:
    """Return the nights and days off until the plan finishes. A shorter break gets no band."""
    calendar = units.calendar
    finish = units.moment(makespan)
    if not (calendar and finish):
        return []

    closures = []
    finish = max(finish, rests_until or finish)
    for (_, closes), (reopens, _) in pairwise(islice(calendar.periods(), MOST_PERIODS)):
        if closes >= finish:
            break
        closed_for = reopens - closes
        if closed_for < SHORTEST_NIGHT:
            continue
        kind = DAYS_OFF if closed_for >= SHORTEST_DAYS_OFF else NIGHT
        closure = Closure(
            kind,
            time=calendar.worked_by(closes) / MINUTES[units.time],
            width=BAND_WIDTHS[kind] * makespan,
            closes=closes,
            reopens=reopens,
        )
        closures.append(closure)
    return closures


def _without_crowding(closures: list[Closure]) -> list[Closure]:
    """Return all the closures if they fit, or else only the days off if those do, or else none."""
    if len(closures) <= MOST_BANDS:
        return closures
    days_off = [closure for closure in closures if closure.kind == DAYS_OFF]
    return days_off if len(days_off) <= MOST_BANDS else []
