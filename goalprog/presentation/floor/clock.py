"""When a machine is really at work, by the clock."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from goalprog.dates.calendar import Calendar
from goalprog.dates.typed import moment_name
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.hours import Hours

Stretch = tuple[datetime, datetime]


def worked_stretches(start: float, end: float, hours: Hours, units: Units) -> Iterator[Stretch]:
    """Yield the unbroken stretches between two working times in which a machine with these hours is open.

    Each is rounded to the minute, and one that has no length then is left out. Raises InputError without a
    calendar, or if the times are too far off to name.
    """
    return _joined(_pieces(start, end, hours, units))


def clock_time(moment: datetime, earlier: datetime) -> str:
    """Return a moment as text. On the same day as an earlier one it needs no date."""
    if moment.date() == earlier.date():
        return f"{moment:%H:%M}"
    return moment_name(moment, earlier.year)


def _pieces(start: float, end: float, hours: Hours, units: Units) -> Iterator[Stretch]:
    for period in hours.open_between(start, end):
        begins_at, ends_at = units.moment(period.begin, is_start=True), units.moment(period.end)
        if not (units.calendar and begins_at and ends_at):
            raise InputError("This plan ends too far in the future for a calendar file.")
        yield from _open_between(units.calendar, begins_at, ends_at)


def _open_between(calendar: Calendar, begins_at: datetime, ends_at: datetime) -> Iterator[Stretch]:
    """Yield the parts of a stretch in which the plant is open."""
    if timedelta(minutes=calendar.worked_by(ends_at) - calendar.worked_by(begins_at)) == ends_at - begins_at:
        yield begins_at, ends_at
        return
    # A night shift of the day before may still be running.
    for day in range(begins_at.toordinal() - 1, ends_at.toordinal() + 1):
        midnight = datetime.fromordinal(day)
        for opens, closes in calendar.periods_on(day):
            yield (
                max(begins_at, midnight + timedelta(minutes=opens)),
                min(ends_at, midnight + timedelta(minutes=closes)),
            )


def _joined(pieces: Iterable[Stretch]) -> Iterator[Stretch]:
    """Yield the pieces that have a length, with those that touch as one."""
    current = None
    for begin, end in pieces:
        if end <= begin:
            continue
        if current and begin <= current[1]:
            current = current[0], end
            continue
        if current:
            yield current
        current = begin, end
    if current:
        yield current
