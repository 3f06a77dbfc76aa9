"""The changes of a what-if: making them, naming them, and telling their effect from the search's noise."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from goalprog.checks import check_number
from goalprog.dates.hours import DAY, week_of
from goalprog.figures import counted, plain, tidy
from goalprog.project import Change, Project
from goalprog.table.columns import MOST_MACHINES
from goalprog.table.units import Units
from goalprog.whatif.levers import Lever, levers_of
from models.errors import InputError

MOST_CHANGES = 20
SATURDAY, OPEN_SHOP = Change("saturday"), Change("open shop")
# The search's noise is taken as this share of a plan's gap, and at least this share of its income.
NOISE_OF_GAP, LEAST_NOISE = 0.1, 0.003
_IN_PERCENT = ("speed", "setups", "incomes", "prices")
_TYPED = re.compile(r"([-+=]?) *(-?\d+(?:\.\d+|,\d\d?)?) *(%?)", re.ASCII)


def is_clear(difference: float, income: float, *gaps: float) -> bool:
    """Whether a difference between two plans is more than the search can tell."""
    gap = max(gaps)
    return abs(difference) > abs(income) * max(1e-6, min(gap, max(LEAST_NOISE, NOISE_OF_GAP * gap)))


def typed_change(lever: Lever, text: str) -> Change:
    found = _TYPED.fullmatch(text.replace("\u2212", "-").strip())
    if not found or not (found[1] or found[3]):
        raise InputError("Write the change as +10%, -20, or =100 for a new value.")
    amount = float(found[2].replace(",", ".")) * (-1 if found[1] == "-" else 1)
    if found[1] == "=":
        return change_to(lever, amount)
    return Change(lever.kind, lever.name, "%" if found[3] or lever.kind in _IN_PERCENT else "+", amount)


def change_to(lever: Lever, value: float, old: float | None = None) -> Change:
    if lever.kind in _IN_PERCENT:
        return Change(lever.kind, lever.name, "%", tidy(value - 100))
    return Change(lever.kind, lever.name, *(("=", value) if old is None else ("+", tidy(value - old))))


def changed(project: Project, changes: Sequence[Change]) -> Project:
    for change in changes:
        project = _changed(project, change)
    return replace(project, what_if=())


def _changed(project: Project, change: Change) -> Project:
    if change == SATURDAY:
        return _with_saturday(project)
    if change == OPEN_SHOP:
        return replace(project, shop_type="open")
    if (lever := Lever(change.kind, change.name)) not in levers_of(project):
        raise InputError(f"The plant no longer has this input: {lever.label(project.units)}.")
    check_number("change", change.amount)
    old, label = lever.value(project), lever.label(project.units)
    if change.how != "=" and math.isinf(old):
        raise InputError(f"{label} has no limit to change. Give it one, as in =100.")
    value = {"=": change.amount, "+": old + change.amount, "%": old + abs(old) * change.amount / 100}[
        change.how
    ]
    if lever.is_whole and value not in range(1, MOST_MACHINES + 1):
        raise InputError(f"{label} would be {plain(value)}. Change it by a whole number, as in +1.")
    return lever.set(project, value)


def can_add_saturday(units: Units) -> bool:
    return bool(units.calendar) and not week_of(units.calendar.hours if units.calendar else "")[5]


def _with_saturday(project: Project) -> Project:
    """With the hours of the last day before it. A deadline on a Friday moves to that Saturday's end."""
    calendar = project.units.calendar
    if not (calendar and can_add_saturday(project.units)):
        raise InputError("A Saturday shift needs working hours that leave Saturday free.")
    week = week_of(calendar.hours)
    periods = next(filter(None, (*week[4::-1], week[6])))
    clocks = ",".join("-".join(f"{it % DAY // 60:02}:{it % 60:02}" for it in period) for period in periods)
    longer = project.with_units(
        replace(project.units, calendar=replace(calendar, hours=f"{calendar.hours}; Sat {clocks}"))
    )
    deadline = longer.deadline
    if deadline and deadline.weekday() == 4:
        return longer.due(deadline.date() + timedelta(days=1))
    return longer


def words_for(change: Change, units: Units) -> str:
    if change in (SATURDAY, OPEN_SHOP):
        return "A Saturday shift" if change == SATURDAY else "An open shop"
    kind, name, how, amount = change
    label = Lever(kind, name).label(units).removesuffix(" (%)")
    if how == "=":
        return (
            f"Finish {units.within(amount)}"
            if kind == "makespan-target"
            else f"{label} at {plain(amount, 6)}"
        )
    by, is_up = plain(abs(amount), 6) + ("%" if how == "%" else ""), amount >= 0
    more = "more" if is_up else "less"
    if kind == "machines" and how == "+":
        count = counted(int(abs(amount)), "more machine" if is_up else "machine")
        return f"{count} at {name}" if is_up else f"{count} fewer at {name}"
    return {
        "speed": f"{name} {by} {'faster' if is_up else 'slower'}",
        "use": f"{by} {more} {name}",
        "time": f"{by} {more} {units.times} available on {name}",
        "price": f"{name} {by} {'dearer' if is_up else 'cheaper'}",
        "income": f"{name} earning {by} {more}",
        "max": f"{by} {more} demand for {name}",
        "makespan-target": f"{by if how == '%' else units.duration(abs(amount))} {more} time",
    }.get(kind) or f"{label} {'+' if is_up else '-'}{by}"


def name_of(changes: Sequence[Change], units: Units) -> str:
    return ", ".join(words_for(change, units) for change in changes)
