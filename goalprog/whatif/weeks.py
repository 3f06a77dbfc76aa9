"""Making a week's working hours longer or shorter. Each is a text, as in "Mon-Fri 07:00-15:30"."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import DAY, DAYS_A_WEEK, HOUR, WEEKDAYS, Period, week_of
from goalprog.figures import plain
from models.errors import InputError

FRIDAY_INDEX = WEEKDAYS.index("Friday")
SATURDAY_INDEX = WEEKDAYS.index("Saturday")
_WEEK = DAYS_A_WEEK * DAY


def open_texts(calendar: Calendar) -> tuple[str, ...]:
    """Return the different hours that a plant's machines have."""
    return calendar.open_hours or (calendar.hours,)


@lru_cache(maxsize=256)
def open_minutes(*texts: str) -> frozenset[int]:
    """Return the minutes of the week, from Monday's midnight, in which any of these hours are open."""
    minutes: set[int] = set()
    for text in texts:
        for weekday, periods in enumerate(week_of(text)):
            for start, end in periods:
                minutes.update((weekday * DAY + minute) % _WEEK for minute in range(start, end))
    return frozenset(minutes)


def with_longer_days(hours: str, minutes: int) -> str:
    """Return the hours with each working day ending so much later, or for a negative number earlier.

    Raises InputError if a day would run into the next, or if nothing would be left.
    """
    week = [_lengthened(periods, minutes) for periods in week_of(hours)]
    if not any(week):
        raise InputError(f"{plain(-minutes / HOUR)} hours a day fewer leave nothing of '{hours}'.")
    if _overlaps(week):
        raise InputError(f"'{hours}' has no room for {plain(minutes / HOUR)} more hours a day.")
    return _text_of(week)


def has_free_saturday(hours: str) -> bool:
    """Return whether no work begins on a Saturday."""
    return not week_of(hours)[SATURDAY_INDEX]


def with_saturday(hours: str, minutes: int | None = None) -> str:
    """Return the hours with a Saturday like the last working day before it, or with one of so many minutes.

    Hours that have a Saturday stay as they are. Raises InputError if it would run into Sunday's work.
    """
    if not has_free_saturday(hours):
        return hours
    week = list(week_of(hours))
    latest_day_first = [*reversed(week[:SATURDAY_INDEX]), week[-1]]
    periods = next(day for day in latest_day_first if day)
    if minutes is not None:
        periods = _lengthened(periods, minutes - sum(end - start for start, end in periods))
    week[SATURDAY_INDEX] = periods
    if _overlaps(week):
        raise InputError(f"'{hours}' has no room for such a Saturday.")
    return f"{hours}; Sat {_periods_text(periods)}"


def _lengthened(periods: Sequence[Period], minutes: int) -> tuple[Period, ...]:
    """Return a day's periods with its end moved. A cut of more than a period goes on in the one before."""
    if not periods:
        return ()
    *earlier, (start, end) = periods
    if end + minutes > start:
        return (*earlier, (start, end + minutes))
    return _lengthened(earlier, minutes + end - start)


def _overlaps(week: Sequence[Sequence[Period]]) -> bool:
    """Return whether a period lasts for more than a day, or into the next day's work."""
    for periods, next_periods in zip(week, (*week[1:], week[0]), strict=True):
        if not periods:
            continue
        start, end = periods[-1]
        if end - start > DAY or (next_periods and end > DAY + next_periods[0][0]):
            return True
    return False


def _text_of(week: Sequence[Sequence[Period]]) -> str:
    """Return the hours as they are typed, with one clause for each run of days that are alike."""
    clauses = []
    for periods, run in groupby(range(DAYS_A_WEEK), key=lambda weekday: week[weekday]):
        names = [WEEKDAYS[weekday][:3] for weekday in run]
        days = "-".join(dict.fromkeys([names[0], names[-1]]))
        if periods:
            clauses.append(f"{days} {_periods_text(periods)}")
    return "; ".join(clauses)


def _periods_text(periods: Sequence[Period]) -> str:
    return ",".join(f"{_clock_time(start)}-{_clock_time(end)}" for start, end in periods)


def _clock_time(minutes_from_midnight: int) -> str:
    """Return the time of day as in "07:30". A time past the next midnight wraps round."""
    if minutes_from_midnight > DAY:
        minutes_from_midnight -= DAY
    hour, minute = divmod(minutes_from_midnight, HOUR)
    return f"{hour:02}:{minute:02}"
