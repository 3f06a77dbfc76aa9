"""Warning of a change to or from summer time, which a calendar ignores: all of its days have 24 hours."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import DAYS_A_WEEK, HOUR
from goalprog.dates.typed import day_name

_MINUTE = timedelta(minutes=1)
_DAY = timedelta(days=1)
# Nobody knows the rules for the clocks further ahead.
_MOST_DAYS_SEARCHED = 3653


class _Change(NamedTuple):
    """The time that the clocks show when they are changed, and the time that they are set to."""

    before: datetime
    after: datetime


def notes_on_clocks(calendar: Calendar | None, finishes: Iterable[datetime | None]) -> tuple[str, ...]:
    """Return the warning for the longest of some plans, if it needs one. A plan may have no date."""
    last_finish = max(filter(None, finishes), default=None)
    if not (calendar and last_finish):
        return ()
    note = clock_change_note(calendar, last_finish)
    if note is None:
        return ()
    return (note,)


def clock_change_note(calendar: Calendar, until: datetime, zone: tzinfo | None = None) -> str | None:
    """Return a warning about the first change of the clocks that upsets a plan ending at `until`, if any.

    A change does so if the plant is open during it, or if a plant that works at night has waits that pass
    by the clock. The time zone is this computer's unless one is given.
    """
    for change in _changes(calendar.start, until, zone):
        begin, end = sorted(change)
        if _is_open(calendar, begin, end):
            return _sentence(change, "while the plant is working", "work")
        nights_after = (_DAY * days for days in range(1, DAYS_A_WEEK))
        works_at_night = any(_is_open(calendar, begin + later, end + later) for later in nights_after)
        if calendar.waits == "clock" and works_at_night:
            return _sentence(change, "while lots may be waiting", "a wait")
    return None


def _is_open(calendar: Calendar, begin: datetime, end: datetime) -> bool:
    return calendar.worked_by(end) > calendar.worked_by(begin)


def _sentence(change: _Change, circumstance: str, what: str) -> str:
    minutes = abs(change.after - change.before) // _MINUTE
    length = "an hour" if minutes == HOUR else f"{minutes} minutes"
    direction, effect = ("forward", "later") if change.after > change.before else ("back", "earlier")
    return (
        f"The clocks go {direction} by {length} on {day_name(change.before)} at {change.before:%H:%M}, "
        f"{circumstance}. The plan does not allow for that, so {what} that runs through that night ends "
        f"{length} {effect} than shown."
    )


def _changes(start: datetime, until: datetime, zone: tzinfo | None) -> Iterator[_Change]:
    """Yield the changes of the clocks between two times on them, in order."""
    # No time zone is a whole day away from UTC.
    first = start.replace(tzinfo=UTC) - _DAY
    for day in range(min((until - start).days + 3, _MOST_DAYS_SEARCHED)):
        change = _change_within_a_day(first + day * _DAY, zone)
        if change and start < max(change) and min(change) < until:
            yield change


def _change_within_a_day(earlier: datetime, zone: tzinfo | None) -> _Change | None:
    """Return the change in the 24 hours from an instant, which is found by bisection, or None."""
    later = earlier + _DAY
    old_offset = _offset(earlier, zone)
    if _offset(later, zone) == old_offset:
        return None
    while later - earlier > _MINUTE:
        middle = earlier + (later - earlier) // _MINUTE // 2 * _MINUTE
        if _offset(middle, zone) == old_offset:
            earlier = middle
        else:
            later = middle
    instant = later.replace(tzinfo=None)
    return _Change(instant + old_offset, instant + _offset(later, zone))


def _offset(instant: datetime, zone: tzinfo | None) -> timedelta:
    """Return how far a zone's clocks are ahead of UTC at an instant."""
    try:
        return instant.astimezone(zone).utcoffset() or timedelta()
    except (OSError, OverflowError):
        # Windows knows no local time before 1970 or after the year 3000.
        return timedelta()
