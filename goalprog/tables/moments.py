"""The moments in a draft, above all the due dates and releases of orders. They are kept as they were typed.

A number is a working time from the plant's start. A text is a date, which only a calendar can turn into one.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING

from goalprog.dates.calendar import Calendar
from goalprog.dates.open_periods import minutes_until
from goalprog.dates.typed import WrongWeekday, day_name
from goalprog.figures import tidy
from goalprog.tables.columns import DOWN_FROM, DOWN_TO, DUE, RELEASE
from goalprog.tables.faults import Fault, what_is_wrong_with_number
from goalprog.tables.text import Entry, shortened, shown
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError
from models.plant.orders import Order

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft

# Dates are tried in this while the plant's own is not known. Its year has a 29 February.
_ANY_CALENDAR = Calendar(datetime(2028, 2, 16))
ANY_UNITS = Units(time="minute", calendar=_ANY_CALENDAR)
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
# A spreadsheet holds a date as the number of days since this one, and shows that if the format is lost.
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)
_DAYS_NEAR_THE_START = 366
HOW_TO_SET_A_START = "Set it under Working hours in the app, with --start, or with start= in Python."


def has_dates(draft: "Draft") -> bool:
    """Return whether the draft's orders have a date, and so need a calendar."""
    return any(isinstance(entry, str) for key in (DUE, RELEASE) for entry in draft[key])


def working_time(entry: float | str, units: Units, is_due: bool) -> float:
    """Return the working time at which an order is due or released. What is already past gives 0.

    Raises InputError for a text that is not a date, or if there is no calendar.
    """
    if not isinstance(entry, str):
        return max(0.0, entry)
    if not units.calendar:
        raise InputError(needs_a_start(entry))
    minutes = units.calendar.worked_by(on_the_clock(entry, units.calendar, is_due))
    return tidy(minutes / MINUTES[units.time])


def needs_a_start(text: str) -> str:
    """Return what to say of a date in a plant without a calendar."""
    return f"'{shortened(text)}' is a date, so the plant needs a start. {HOW_TO_SET_A_START}"


@lru_cache(maxsize=16_384)
def on_the_clock(text: str, calendar: Calendar, is_end: bool) -> datetime:
    """Return the moment of a date. A bare day means its beginning, or with `is_end` the end of its work."""
    if is_end:
        return calendar.end_of(text)
    return calendar.beginning_of(text)


def dated_orders(orders: Sequence[Order], draft: "Draft", units: Units) -> tuple[Order, ...]:
    """Return the orders with the working times of the dates that the draft has for them."""
    cells = dict(zip(draft.names("orders"), draft.rows_of([DUE, RELEASE]), strict=True))
    dated = []
    for order in orders:
        due, release = cells.get(order.name, (None, None))
        if isinstance(due, str):
            order = replace(order, due=working_time(due, units, is_due=True), typed_due=due)
            assert units.calendar
            minutes = minutes_until(on_the_clock(due, units.calendar, True), units.calendar)
            order = replace(order, due_by_clock=tidy(minutes / MINUTES[units.time]))
        if isinstance(release, str):
            order = replace(order, release=working_time(release, units, is_due=False))
        dated.append(order)
    return tuple(dated)


def moment_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield the faults that due dates and releases have in any calendar."""
    for row, (due, release) in enumerate(draft.rows_of([DUE, RELEASE])):
        causes = {DUE: why_no_moment(due), RELEASE: why_no_moment(release)}
        yield from (Fault(key, row, cause) for key, cause in causes.items() if cause)
        if due is None or release is None or any(causes.values()):
            continue
        if compare_in_any_calendar(due, release):
            yield from _sequence_faults(row, due, release, ANY_UNITS)


def compare_in_any_calendar(*entries: float | str) -> bool:
    """Return whether the order of some moments can be told without the plant's own calendar."""
    are_numbers = not any(isinstance(entry, str) for entry in entries)
    return are_numbers or all(isinstance(entry, str) and _YEAR.search(entry) for entry in entries)


def why_no_moment(entry: Entry) -> str:
    """Return why an entry is no moment in any calendar, or "" if it is one or is empty."""
    if entry is None:
        return ""
    if not isinstance(entry, str):
        return what_is_wrong_with_number(DUE, entry)
    try:
        on_the_clock(entry, _ANY_CALENDAR, True)
    except WrongWeekday as error:
        # Without a year, only the plant's own calendar tells which weekday is right.
        return str(error) if _YEAR.search(entry) else ""
    except InputError as error:
        return str(error)
    return ""


def calendar_faults(draft: "Draft", units: Units) -> Iterator[Fault]:
    """Yield the faults that due dates and releases have in this calendar, or one if there is none."""
    for row, (due, release) in enumerate(draft.rows_of([DUE, RELEASE])):
        are_readable = True
        for key, entry in ((DUE, due), (RELEASE, release)):
            if entry is None or why_no_moment(entry):
                are_readable = False
                continue
            try:
                working_time(entry, units, is_due=key == DUE)
            except InputError as error:
                yield Fault(key, row, str(error))
                are_readable = False
                if not units.calendar:
                    return
        if are_readable and due is not None and release is not None:
            yield from _sequence_faults(row, due, release, units)


def _sequence_faults(row: int, due: float | str, release: float | str, units: Units) -> Iterator[Fault]:
    """Yield a fault if an order is due before it is released. Two dates are compared by the clock."""
    if isinstance(due, str) and isinstance(release, str) and units.calendar:
        released = on_the_clock(release, units.calendar, False)
        beginning, end = (on_the_clock(due, units.calendar, is_due) for is_due in (False, True))
        # A due day may end at the very midnight at which the next day begins.
        is_early = end < released or beginning < end == released
    else:
        is_early = working_time(due, units, is_due=True) < working_time(release, units, is_due=False)
    if is_early:
        yield Fault(DUE, row, f"{shortened(shown(due))} is before the release, {shortened(shown(release))}.")


def lost_format_faults(draft: "Draft", units: Units) -> Iterator[Fault]:
    """Yield a fault for each column whose numbers all look like a spreadsheet's dates near the start."""
    if not units.calendar:
        return
    start = (units.calendar.start - _SPREADSHEET_DAY_ZERO).days
    for key in (DUE, RELEASE, DOWN_FROM, DOWN_TO):
        numbers = {row: entry for row, entry in enumerate(draft[key]) if isinstance(entry, float)}
        if numbers and all(abs(number - start) <= _DAYS_NEAR_THE_START for number in numbers.values()):
            for row, number in numbers.items():
                day = day_name(_SPREADSHEET_DAY_ZERO + timedelta(days=number))
                cause = f"{shown(number)} is how a spreadsheet counts {day}. Write the cell as a date."
                yield Fault(key, row, cause)
