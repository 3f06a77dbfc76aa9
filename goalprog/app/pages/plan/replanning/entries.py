"""What is typed into the Update dialog, and reading it. A slip raises InputError."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from goalprog.app.pages.plan.replanning.reports import Breakdown, RushOrder, When, check_breakdown, when_words
from goalprog.app.pages.plan.replanning.typed_times import earliest_now, typed_moment
from goalprog.checks import LARGEST_NUMBER
from goalprog.project import Project
from goalprog.replanning.update import Moment
from goalprog.tables.units import Units
from models.errors import InputError

# A weekday alone is looked for from so long before: the proposed time, and the time now for a breakdown.
_NOW_LOOKS_BACK = timedelta(days=6)
_BREAKDOWN_LOOKS_BACK = timedelta(days=3)

# What a field for a time holds: a text under a calendar, and else a number. It is None if it is empty.
Typed = str | float | None


class Machine(NamedTuple):
    """One machine of a station, or without a unit the whole station."""

    station: str
    unit: int | None


class TypedBreakdown(NamedTuple):
    """The fields of a breakdown."""

    machine: Machine | None
    begin: Typed
    end: Typed


class TypedOrder(NamedTuple):
    """The fields of a rush order."""

    product: str | None
    quantity: float | None
    due: Typed


def read_now(typed: Typed, proposed: Moment, project: Project) -> Moment:
    """Return the time now. Raises InputError if it cannot be read, or is too early."""
    if typed is None:
        raise InputError("Say what time it is.")
    now: Moment
    if isinstance(typed, str):
        earliest = earliest_now(project)
        assert isinstance(proposed, datetime) and isinstance(earliest, datetime)
        since = max(earliest, proposed - _NOW_LOOKS_BACK).date()
        found = typed_moment("The time now", typed, proposed.date(), since)
        if not isinstance(found, datetime):
            raise InputError(f"Give the time of day too, as in {when_words(found, project.units)} 10:00.")
        now = found
    else:
        now = _in_range("The time now", typed)
    assert project.released
    project.released.update(now).check(project.units)
    return now


def read_breakdown(typed: TypedBreakdown, now: Moment, units: Units) -> Breakdown | None:
    """Return the breakdown, or None if its fields are all empty."""
    if all(entry is None for entry in typed):
        return None
    if typed.machine is None:
        raise InputError("Choose the machine that has broken down.")
    if typed.end is None:
        raise InputError("Say until when the machine is down. If nobody knows, give a late time.")
    begin: When = now
    if typed.begin is not None:
        since_start = _days_back(units.calendar.start, now) if units.calendar else timedelta(0)
        begin = _when("From", typed.begin, now, min(_BREAKDOWN_LOOKS_BACK, since_start))
    end = _when("Until", typed.end, now, _days_back(begin, now))
    return Breakdown(*typed.machine, begin, end)


def _days_back(begin: When, now: Moment) -> timedelta:
    """Return how many days before today something began."""
    if isinstance(begin, date) and isinstance(now, datetime):
        return timedelta(days=now.toordinal() - begin.toordinal())
    return timedelta(0)


def read_rush_order(typed: TypedOrder, now: Moment) -> RushOrder | None:
    """Return the rush order, or None if its fields are all empty."""
    if all(entry is None for entry in typed):
        return None
    if typed.product is None:
        raise InputError("Choose the product of the rush order.")
    if typed.quantity is None or typed.quantity <= 0:
        raise InputError("Give the rush order a quantity above 0.")
    due = None
    if typed.due is not None:
        due = _when("Due", typed.due, now, timedelta(0))
    return RushOrder(typed.product, _in_range("The quantity", typed.quantity), due)


def _when(label: str, typed: str | float, now: Moment, looking_back: timedelta) -> When:
    if not isinstance(typed, str):
        return _in_range(label, typed)
    assert isinstance(now, datetime)
    if typed.casefold() == "now":
        return now
    return typed_moment(label, typed, now.date(), (now - looking_back).date())


def _in_range(label: str, number: float) -> float:
    if not 0 <= number <= LARGEST_NUMBER:
        raise InputError(f"{label} must be a number from 0 to {LARGEST_NUMBER:g}.")
    return float(number)


def as_understood(typed_breakdown: TypedBreakdown, typed_order: TypedOrder, now: Moment, units: Units) -> str:
    """Return the dates that the typed ones stand for, since a weekday alone could mean another week.

    A breakdown that is filled in and cannot be has its fault in their place.
    """
    sentences = []
    try:
        if breakdown := read_breakdown(typed_breakdown, now, units):
            check_breakdown(breakdown, units)
            begin, end = (when_words(when, units) for when in (breakdown.begin, breakdown.end))
            sentences.append(f"{breakdown.machine} is down from {begin} until {end}.")
    except InputError as error:
        if typed_breakdown.end is not None:
            sentences.append(str(error))
    with suppress(InputError):
        if (order := read_rush_order(typed_order, now)) and order.due is not None:
            sentences.append(f"The order is due {when_words(order.due, units)}.")
    return " ".join(sentences) if units.calendar else ""
