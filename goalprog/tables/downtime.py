"""The rows of a draft's downtime table, as stretches of time on the clock, and their faults."""

from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING, NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.dates.open_periods import minutes_until, open_periods
from goalprog.figures import exact
from goalprog.tables.columns import COUNT, DOWN_FROM, DOWN_MACHINE, DOWN_TO, DOWN_UNIT, Key
from goalprog.tables.faults import Fault
from goalprog.tables.moments import (
    ANY_UNITS,
    compare_in_any_calendar,
    needs_a_start,
    on_the_clock,
    why_no_moment,
    working_time,
)
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry, distinct_names, shortened, shown
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft

# The engine lists every working period up to the last closure that begins, so that must not be far off.
FURTHEST_CLOSURE = timedelta(days=3653)
# Downtime that ends later still is cut off here. Further on, rounding error would swallow short shifts.
_LATEST_END = timedelta(days=36_525)


class Downtime(NamedTuple):
    """A stretch in which a machine is down, counted from the plant's start in the table's time unit."""

    machine: str
    # Which of the station's machines it is, from 1. None stands for all of them.
    unit: int | None
    begin: float
    end: float


def downtime_in(draft: "Draft", units: Units) -> list[Downtime]:
    """Return the rows of a downtime table without faults, by the clock. What is past is cut off."""
    machines = proper_names(draft, DOWN_MACHINE)
    rows = []
    for machine, (begin, end, unit) in zip(
        machines, draft.rows_of([DOWN_FROM, DOWN_TO, DOWN_UNIT]), strict=True
    ):
        assert begin is not None and end is not None
        hours = draft.hours_in_use.get(machine, "")
        stretch = _clock_time(begin, units, hours, is_end=False), _clock_time(end, units, hours, is_end=True)
        rows.append(Downtime(machine, int(unit) if unit else None, *stretch))
    return rows


def _clock_time(entry: float | str, units: Units, hours: str, is_end: bool) -> float:
    """Return the time on the clock from the start to a moment of a machine that works these hours."""
    calendar = units.calendar
    if not calendar:
        return max(0.0, float(entry))
    unit = MINUTES[units.time]
    latest = minutes_until(calendar.start + _LATEST_END, calendar) / unit
    if not isinstance(entry, str):
        return min(latest, open_periods(calendar, unit).moment_of(max(0.0, entry), is_start=not is_end))
    moment = on_the_clock(entry, calendar, False)
    if is_end and on_the_clock(entry, calendar, True) != moment:
        # A bare day lasts as long as this machine's work on it. Another's night shift does not matter.
        moment = calendar.of_machine(hours).end_of(moment.date())
    return min(latest, minutes_until(moment, calendar) / unit)


def downtime_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield the faults that the downtime has in any calendar, apart from unknown machines."""
    if not draft.names("downtime"):
        return
    for row, (begin, end) in enumerate(draft.rows_of([DOWN_FROM, DOWN_TO])):
        causes = {DOWN_FROM: _why_unreadable(DOWN_FROM, begin), DOWN_TO: _why_unreadable(DOWN_TO, end)}
        yield from (Fault(key, row, cause) for key, cause in causes.items() if cause)
        if begin is None or end is None or any(causes.values()):
            continue
        if compare_in_any_calendar(begin, end):
            yield from _sequence_faults(row, begin, end, ANY_UNITS)
    yield from _unit_faults(draft)


def _why_unreadable(key: Key, entry: Entry) -> str:
    if entry is None:
        return key.column.if_empty
    # This is how business software writes "until further notice".
    if isinstance(entry, str) and "9999" in entry:
        return f"{shortened(entry)} is too far off. For downtime without a known end, write 2099-12-31."
    return why_no_moment(entry)


def _unit_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield a fault for each row that names a unit which its station does not have."""
    counts = dict(zip(distinct_names(draft.machines), draft.values(COUNT), strict=True))
    for row, (machine, unit) in enumerate(
        zip(proper_names(draft, DOWN_MACHINE), draft[DOWN_UNIT], strict=True)
    ):
        if machine not in counts or unit is None:
            continue
        count = counts[machine]
        if not isinstance(unit, str) and unit % 1 == 0 and 1 <= unit <= count:
            continue
        if count == 1:
            advice = "It is a single machine, so leave the cell empty."
        else:
            advice = f"Write a number from 1 to {exact(count)}, or leave the cell empty for all."
        yield Fault(DOWN_UNIT, row, f"{shortened(machine)} has no unit '{shortened(shown(unit))}'. {advice}")


def dated_downtime_faults(draft: "Draft", units: Units) -> Iterator[Fault]:
    """Yield the faults that the downtime has in this calendar, or one for its dates if there is none."""
    for row, (begin, end) in enumerate(draft.rows_of([DOWN_FROM, DOWN_TO])):
        if begin is None or end is None or why_no_moment(begin) or why_no_moment(end):
            continue
        cells = {DOWN_FROM: begin, DOWN_TO: end}
        if not units.calendar:
            for key, entry in cells.items():
                if isinstance(entry, str):
                    yield Fault(key, row, needs_a_start(entry))
                    return
            continue
        causes = {key: _why_out_of_reach(key, entry, units, units.calendar) for key, entry in cells.items()}
        yield from (Fault(key, row, cause) for key, cause in causes.items() if cause)
        if not any(causes.values()):
            yield from _sequence_faults(row, begin, end, units)


def _why_out_of_reach(key: Key, entry: float | str, units: Units, calendar: Calendar) -> str:
    """Return why a moment has no place in this calendar, or "" if it has one."""
    try:
        moment = on_the_clock(entry, calendar, False) if isinstance(entry, str) else units.moment(entry)
    except InputError as error:
        return str(error)
    if key == DOWN_FROM and (moment is None or moment - calendar.start > FURTHEST_CLOSURE):
        return (
            f"{shortened(shown(entry))} is more than ten years after the start. Check it, or remove the row."
        )
    return ""


def _sequence_faults(row: int, begin: float | str, end: float | str, units: Units) -> Iterator[Fault]:
    """Yield a fault if some downtime ends before it begins, or at the very same time of day."""
    if _is_too_early(end, begin, units):
        cause = f"{shortened(shown(end))} is not after the downtime's beginning, {shortened(shown(begin))}."
        yield Fault(DOWN_TO, row, cause)


def _is_too_early(end: float | str, begin: float | str, units: Units) -> bool:
    if not isinstance(begin, str) and not isinstance(end, str):
        return end < begin
    calendar = units.calendar
    assert calendar
    if not isinstance(begin, str) or not isinstance(end, str):
        return working_time(end, units, is_due=True) < working_time(begin, units, is_due=False)
    stops = on_the_clock(begin, calendar, False)
    earliest_end, latest_end = (on_the_clock(end, calendar, is_end) for is_end in (False, True))
    # A machine may break down after the day's work, and be mended on that same day.
    is_same_bare_day = earliest_end != latest_end and earliest_end.date() == stops.date()
    return latest_end <= stops and not is_same_bare_day
