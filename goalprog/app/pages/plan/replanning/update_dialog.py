"""The Update dialog: what time it is, a breakdown, a rush order, and where the floor is not on plan."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from typing import NamedTuple

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.replanning.reports import (
    Breakdown,
    FloorReport,
    RushOrder,
    When,
    updated,
    when_words,
)
from goalprog.app.pages.plan.replanning.step_list import StepList
from goalprog.app.pages.plan.replanning.steps import assumed_steps
from goalprog.app.pages.plan.replanning.typed_times import earliest_now, likely_now, typed_moment
from goalprog.app.parts import dialogs, display
from goalprog.app.parts.clock import browser_time
from goalprog.checks import LARGEST_NUMBER
from goalprog.dates.typed import moment_name
from goalprog.project import Project
from goalprog.replanning.update import Moment
from goalprog.service.running_plan import has_open_update
from goalprog.tables.columns import COUNT
from goalprog.tables.text import distinct_names
from goalprog.tables.units import Units
from models.errors import InputError

# A weekday alone is looked for from so long before: the proposed time, and the time now for a breakdown.
_NOW_LOOKS_BACK = timedelta(days=6)
_BREAKDOWN_LOOKS_BACK = timedelta(days=2)
_MOST_UNITS_OFFERED = 20
_NOW_WIDTH = 230

# What a field for a time holds: a text under a calendar, and else a number. It is None if it is empty.
Typed = str | float | None


class _Machine(NamedTuple):
    station: str
    unit: int | None


class _TypedBreakdown(NamedTuple):
    machine: _Machine | None
    begin: Typed
    end: Typed


class _TypedOrder(NamedTuple):
    product: str | None
    quantity: float | None
    due: Typed


@dataclass
class _Opening:
    """What one opening of the dialog remembers."""

    proposed: Moment
    # The last time that could be read, so that a slip in typing does not empty the list of steps.
    now: Moment
    steps: StepList


def ask() -> None:
    """Open the dialog. An update that has not been released is taken up where it was left."""
    project = state.project()
    if not project.released:
        return
    steps = StepList(prefix=f"update_{secrets.token_hex(4)}")
    now = likely_now(project, browser_time())
    if project.update and has_open_update(project) and project.update.progress:
        steps.take_up(project.update.progress, project.released.answer.schedule)
        # What is left was counted at that time, and would be wrong at a later one.
        now = likely_now(project, clock=datetime.min)
    dialogs.show(partial(_dialog, _Opening(now, now, steps)))


@st.dialog("Update the plan", width="medium", on_dismiss=dialogs.close)
def _dialog(opening: _Opening) -> None:
    project, prefix = state.project(), opening.steps.prefix
    if not project.released:
        st.text("No plan is released, so there is none to update.")
        return
    units = project.units
    with st.container(gap="xsmall", key="update_fields"):
        typed_now = _now_field(opening, project)
        typed_breakdown = _breakdown_fields(project, prefix)
        typed_order = _order_fields(project, prefix)

        so_far = FloorReport(opening.now)
        with suppress(InputError):
            so_far = FloorReport(opening.now, breakdown=_breakdown(typed_breakdown, opening.now))
        steps = assumed_steps(project, so_far)
        st.markdown("**The floor** is taken to be on plan. Correct what is not.")
        opening.steps.draw(steps, units)

    with st.container(gap="xsmall"):
        message = st.container()
        if not dialogs.pressed("Plan from here", type="primary"):
            return
    try:
        now = _now(typed_now, opening, project)
        breakdown, order = _breakdown(typed_breakdown, now), _rush_order(typed_order, now)
        report = FloorReport(now, opening.steps.progress(steps), breakdown, order)
        updated(project, report)
    except InputError as error:
        message.error(display.literal(str(error)))
        return
    state.update(lambda latest: updated(latest, report))
    dialogs.close()
    st.rerun()


# The fields


def _now_field(opening: _Opening, project: Project) -> Typed:
    """Draw the field for the time, with how it is understood beside it."""
    proposed, units = opening.proposed, project.units
    shown = moment_name(proposed) if isinstance(proposed, datetime) else proposed
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
        with st.container(width=_NOW_WIDTH):
            typed = _time_field("**What time is it?**", f"{opening.steps.prefix}_now", units, "", shown)
        try:
            opening.now = _now(typed, opening, project)
        except InputError as error:
            st.caption(f":red[{display.literal(str(error))}]")
        else:
            st.caption(_now_hint(typed, opening.now, units))
    return typed


def _now_hint(typed: Typed, now: Moment, units: Units) -> str:
    if not isinstance(now, datetime):
        return "Counted from the start of the plan."
    if typed == moment_name(now):
        return "Or type another, such as Wed 10:00."
    return f"That is {when_words(now, units)}."


def _breakdown_fields(project: Project, prefix: str) -> _TypedBreakdown:
    machines, units = _machines(project), project.units
    with st.container(horizontal=True, gap="xsmall"):
        machine = st.selectbox(
            "**Breakdown** of",
            machines,
            index=None,
            format_func=machines.__getitem__,
            placeholder="No machine",
            key=f"{prefix}_machine",
        )
        begin = _time_field("From", f"{prefix}_from", units, "Now")
        end = _time_field("Until", f"{prefix}_until", units, _example("Thu 12:00", units))
    return _TypedBreakdown(machine, begin, end)


def _order_fields(project: Project, prefix: str) -> _TypedOrder:
    with st.container(horizontal=True, gap="xsmall"):
        product = st.selectbox(
            "**Rush order** for",
            distinct_names(project.draft.products),
            index=None,
            placeholder="No product",
            key=f"{prefix}_product",
        )
        quantity = _number_field("Quantity", f"{prefix}_quantity")
        due = _time_field("Due", f"{prefix}_due", project.units, _example("Friday", project.units))
    return _TypedOrder(product, quantity, due)


def _machines(project: Project) -> dict[_Machine, str]:
    """Return the name of each machine that can break down, and of each station as a whole."""
    names = {}
    draft = project.draft
    for station, count in zip(distinct_names(draft.machines), draft[COUNT], strict=True):
        if isinstance(count, float) and count > 1:
            for unit in range(1, min(int(count), _MOST_UNITS_OFFERED) + 1):
                names[_Machine(station, unit)] = f"{station} no. {unit}"
            names[_Machine(station, None)] = f"{station} (all)"
        else:
            names[_Machine(station, None)] = station
    return names


def _example(text: str, units: Units) -> str:
    return f"Such as {text}" if units.calendar else ""


def _time_field(label: str, key: str, units: Units, placeholder: str, value: Typed = None) -> Typed:
    if units.calendar:
        return st.text_input(label, str(value or ""), key=key, placeholder=placeholder).strip() or None
    assert not isinstance(value, str)
    return _number_field(f"{label} ({units.times})", key, placeholder, value)


def _number_field(label: str, key: str, placeholder: str = "", value: float | None = None) -> float | None:
    # A field with limits would keep a number outside them to itself, and send the one before.
    return st.number_input(label, value=value, step=1.0, format="%.12g", key=key, placeholder=placeholder)


# Reading them


def _now(typed: Typed, opening: _Opening, project: Project) -> Moment:
    """Return the time now. Raises InputError if it cannot be read, or is too early."""
    if typed is None:
        raise InputError("Say what time it is.")
    now: Moment
    if isinstance(typed, str):
        proposed, earliest = opening.proposed, earliest_now(project)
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


def _breakdown(typed: _TypedBreakdown, now: Moment) -> Breakdown | None:
    if all(entry is None for entry in typed):
        return None
    if typed.machine is None:
        raise InputError("Choose the machine that has broken down.")
    if typed.end is None:
        raise InputError("Say until when the machine is down. If nobody knows, give a late time.")
    begin: When = now
    if typed.begin is not None:
        begin = _when("From", typed.begin, now, _BREAKDOWN_LOOKS_BACK)
    end = _when("Until", typed.end, now, _days_back(begin, now))
    return Breakdown(*typed.machine, begin, end)


def _days_back(begin: When, now: Moment) -> timedelta:
    """Return how long before today a breakdown began, so that its end can be looked for from then."""
    if isinstance(begin, date) and isinstance(now, datetime):
        return timedelta(days=now.toordinal() - begin.toordinal())
    return timedelta(0)


def _rush_order(typed: _TypedOrder, now: Moment) -> RushOrder | None:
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
