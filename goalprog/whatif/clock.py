"""Comparing versions of a plant whose calendars differ.

A plan's times count its own plant's working time. With a Saturday shift the same 45 hours end on Saturday
instead of Monday, so two such times can be compared only through the dates that they stand for.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.closest import Answer
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import finish_date, ready_dates
from goalprog.project import Project
from goalprog.tables.units import MINUTES, Units
from goalprog.whatif.weeks import open_minutes, open_texts

# A line on a chart is bent at the edges of this many working periods, and runs straight beyond them.
MOST_PERIODS = 400
_MINUTE = timedelta(minutes=1)


def count_alike(units: Units, other: Units) -> bool:
    """Return whether working times can be compared as they are. Without dates they have to be."""
    if not (units.calendar and other.calendar):
        return True
    return units.time == other.time and _open_time(units.calendar) == _open_time(other.calendar)


def _open_time(calendar: Calendar) -> tuple[object, ...]:
    return calendar.start, calendar.days_off, open_minutes(*open_texts(calendar))


def common_units(units: Units, others: Sequence[Units]) -> Units:
    """Return the units with a calendar that is open whenever any of these is."""
    if not units.calendar or all(count_alike(units, other) for other in others):
        return units
    calendars = [units.calendar, *(other.calendar for other in others if other.calendar)]
    shared_days_off = set.intersection(*(set(calendar.days_off) for calendar in calendars))
    common = replace(
        units.calendar,
        start=min(calendar.start for calendar in calendars),
        days_off=tuple(sorted(shared_days_off)),
        open_hours=tuple(dict.fromkeys(text for calendar in calendars for text in open_texts(calendar))),
    )
    return replace(units, calendar=common)


@dataclass(frozen=True)
class Rescaling:
    """Turns the working times of one calendar into those of another, so that their dates stay the same."""

    source: Units
    target: Units

    def time(self, time: float, is_start: bool = False) -> float:
        """Return the target's working time for one of the source's."""
        moment = self.source.moment(time, is_start)
        if not moment or count_alike(self.source, self.target):
            return time
        assert self.source.calendar and self.target.calendar
        # The date is rounded to the minute.
        rest = time * MINUTES[self.source.time] - self.source.calendar.worked_by(moment)
        return (self.target.calendar.worked_by(moment) + rest) / MINUTES[self.target.time]

    def line(self, points: Sequence[Point]) -> list[Point]:
        """Return a line of rising makespans on the target's scale. It is level while the source is closed."""
        if count_alike(self.source, self.target):
            return list(points)
        edges = self._edges(points[-1].makespan)
        line = [Point(points[0].income, self.time(points[0].makespan))]
        for left, right in pairwise(points):
            for edge in edges:
                if left.makespan <= edge < right.makespan:
                    share = (edge - left.makespan) / (right.makespan - left.makespan)
                    income = left.income + share * (right.income - left.income)
                    line += [Point(income, self.time(edge)), Point(income, self.time(edge, is_start=True))]
            line.append(Point(right.income, self.time(right.makespan)))
        return list(dict.fromkeys(line))

    def _edges(self, until: float) -> list[float]:
        """Return the source's working times at which either calendar opens or closes."""
        source, target = self.source.calendar, self.target.calendar
        assert source and target
        last_moment = self.source.moment(until) or datetime.max
        moments: list[datetime] = []
        for calendar in (source, target):
            periods = takewhile(lambda period: period[0] <= last_moment, calendar.periods())
            moments += [moment for period in islice(periods, MOST_PERIODS) for moment in period]
        return sorted({source.worked_by(moment) / MINUTES[self.source.time] for moment in moments})


class ByTheClock(NamedTuple):
    """The figures of a plan that can be compared with those of a plan under any other calendar."""

    # Either is None if it is too far off to name, and the deadline also if there is none.
    finish: datetime | None
    deadline: datetime | None
    # The minutes from each late promise's date until its order is ready, nights and weekends included.
    lateness: float
    # With a confidence, the date of the safe makespan.
    safe_finish: datetime | None = None


def by_the_clock(project: Project, plan: Plan) -> ByTheClock:
    """Return the figures for a plan of a project that has a calendar."""
    shop, units = project.shop, project.units
    assert units.calendar
    ready_at = ready_dates(shop, plan, units) if plan.lateness else {}
    lateness = 0.0
    for order, result in zip(shop.orders, plan.orders, strict=True):
        if not (order.is_promise and result.late):
            continue
        due = units.calendar.end_of(order.typed_due) if order.typed_due else units.moment(order.due)
        if due and order.name in ready_at:
            # Both dates are rounded, which must not make a late order look on time.
            lateness += max(1.0, minutes_between(due, ready_at[order.name]))
    safe_finish = None
    if isinstance(plan, Answer) and plan.safe_makespan is not None:
        safe_finish = units.moment(plan.safe_makespan)
    return ByTheClock(finish_date(shop, plan, units), project.deadline, lateness, safe_finish)


def minutes_between(first: datetime, last: datetime) -> float:
    """Return the time on the clock from one moment to another."""
    return (last - first) / _MINUTE
