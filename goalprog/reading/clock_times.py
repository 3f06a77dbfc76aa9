"""Lengths of time that are written as on a clock. A heading tells whether 02:30 has hours or minutes."""

import re
from datetime import timedelta

from goalprog.reading.numerals import SECONDS, numeral
from goalprog.reading.sheet import Cell, HoursAndMinutes
from goalprog.tables.stated_units import stated_in, time_unit_of

_HOURS_NOTATION = re.compile(r"(?i)(?<![^\W_])(hh?|hrs?|hours?|std)]? ?: ?(mm?|mins?|minutes?)(?![^\W_])")
_MINUTES_NOTATION = re.compile(r"(?i)(?<![^\W_])(mm?|mins?|minutes?)]? ?: ?(ss?|se[ck]s?|seconds?)(?![^\W_])")


def clock_seconds(cell: Cell, heading: str = "", unit: str = "") -> float | None:
    """Return the seconds in a duration or in a text such as 02:30, and None for any other cell.

    `unit` is the column's time unit, if something other than its heading states it.
    """
    if isinstance(cell, timedelta):
        seconds = cell.total_seconds()
    elif isinstance(cell, str) and ":" in cell and (parsed := numeral(cell)) and parsed.point is not None:
        seconds = parsed.point
    else:
        return None
    if is_minutes_and_seconds(cell, heading, unit):
        return seconds / SECONDS["minute"]
    return seconds


def is_minutes_and_seconds(cell: Cell, heading: str, unit: str = "") -> bool:
    """Return whether a cell's two numbers are minutes and seconds, and not hours and minutes."""
    if isinstance(cell, HoursAndMinutes):
        # A spreadsheet takes a typed 02:30 for hours, whatever the heading says.
        return _states_minutes_notation(heading)
    if isinstance(cell, str) and cell.count(":") == 1:
        return _states_minutes_notation(heading) or _is_in_small_unit(heading, unit)
    return False


def is_clock_in_doubt(cell: Cell, heading: str, unit: str = "") -> bool:
    """Return whether a cell's format says that 2:30 has hours, while its heading says that it has minutes."""
    if not isinstance(cell, HoursAndMinutes) or cell < timedelta(hours=1):
        return False
    return _is_in_small_unit(heading, unit) and not _states_minutes_notation(heading)


def _states_minutes_notation(heading: str) -> bool:
    return bool(_MINUTES_NOTATION.search(heading)) and not _HOURS_NOTATION.search(heading)


def _is_in_small_unit(heading: str, unit: str) -> bool:
    """Return whether a column is in minutes or seconds, and its heading does not spell out hh:mm."""
    stated = stated_in(heading)
    if not unit and not stated.is_doubtful:
        unit = stated.unit or time_unit_of(heading)
    return unit in ("minute", "second") and not _HOURS_NOTATION.search(heading)
