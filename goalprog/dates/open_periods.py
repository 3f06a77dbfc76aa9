"""A calendar's open periods in the form that the engine takes: by the clock, counted from the start."""

from datetime import datetime, timedelta
from functools import lru_cache

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import DAY, DAYS_A_WEEK
from models.plant.hours import Hours

_WEEK = DAYS_A_WEEK * DAY
# A day off also takes away the part of its night shift that falls on the next day.
_DAYS_TOUCHED_BY_A_DAY_OFF = 2


def minutes_until(moment: datetime, calendar: Calendar) -> float:
    """Return the minutes on the clock from the start to a moment, or 0 if that is before the start."""
    return max(0.0, (moment - calendar.start) / timedelta(minutes=1))


@lru_cache(maxsize=64)
def open_periods(calendar: Calendar, unit: float) -> Hours:
    """Return when a calendar is open, in a time unit of so many minutes.

    Every period up to the last day off is listed, so that should not lie many years ahead.
    """
    repeats_from = 0.0
    if calendar.days_off:
        first_usual_day = max(calendar.days_off).toordinal() + _DAYS_TOUCHED_BY_A_DAY_OFF
        repeats_from = minutes_until(datetime.fromordinal(first_usual_day), calendar)
    periods = []
    for opens, closes in calendar.periods():
        begin = minutes_until(opens, calendar)
        if begin >= repeats_from + _WEEK:
            break
        periods.append((begin / unit, minutes_until(closes, calendar) / unit))
    return Hours.of(periods, repeats_from / unit, _WEEK / unit)
