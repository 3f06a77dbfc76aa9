"""The moments that what-ifs name, as cells hold them and in words. Each is a date or a working time."""

from contextlib import suppress
from datetime import date, datetime

from goalprog.dates.typed import day_name, moment_name
from goalprog.tables.draft import Entry, shortened
from goalprog.tables.moments import working_time
from goalprog.tables.units import Units


def moment_entry(time: float, units: Units, is_due: bool) -> float | str:
    """Return a working time as a date if one stands for just that time, since a scenario shows its cells."""
    moment = units.moment(time, is_start=not is_due) if time >= 0 else None
    if moment:
        text = date_text(moment)
        if working_time(text, units, is_due) == time:
            return text
    return time


def date_text(moment: datetime) -> str:
    """Return a moment as a cell holds it, such as "2026-10-09 15:30"."""
    return moment.isoformat(sep=" ", timespec="minutes")


def as_date(entry: Entry, units: Units, is_start: bool) -> Entry:
    """Return a cell's working time as a date, if there is a calendar. Any other entry stays as it is."""
    # A time of 0 is the plant's start under any hours.
    if entry is None or isinstance(entry, str) or entry <= 0:
        return entry
    moment = units.moment(entry, is_start)
    return date_text(moment) if moment else entry


def typed_date(text: str, units: Units) -> str | None:
    """Return a typed date as a cell holds it, or None for a number. A day without a time stays one."""
    with suppress(ValueError):
        float(text)
        return None
    if not units.calendar:
        return None
    beginning, end = units.calendar.beginning_of(text), units.calendar.end_of(text)
    return beginning.date().isoformat() if beginning != end else date_text(end)


def moment_name_of(moment: float | str, units: Units, is_start: bool = False) -> str:
    """Return a working time or a cell's date as it is shown, such as "Fri 8 Jan 16:00" or "8 h"."""
    if not isinstance(moment, str):
        return units.when(moment, is_start)
    year = units.calendar.start.year if units.calendar else 0
    with suppress(ValueError):
        return day_name(date.fromisoformat(moment), year)
    with suppress(ValueError):
        return moment_name(datetime.fromisoformat(moment), year)
    return shortened(moment)


def words_after_verb(moment: float | str, units: Units) -> str:
    """Return words to follow "due" or "released", such as "Fri 8 Jan 16:00" or, without dates, "at 8 h"."""
    name = moment_name_of(moment, units)
    return name if units.calendar else f"at {name}"


def from_words(begin: float | str | None, units: Units) -> str:
    """Return the words that follow a downtime, such as " from 8 h". There are none if it begins at once."""
    return "" if not begin else f" from {moment_name_of(begin, units, is_start=True)}"


def due_words(due: float | str | None, units: Units) -> str:
    """Return the words that follow a new order, such as ", due at 8 h". Without a date there are none."""
    return "" if due is None else f", due {words_after_verb(due, units)}"
