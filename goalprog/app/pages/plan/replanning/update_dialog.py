"""The Update dialog: what time it is, a breakdown, a rush order, and where the floor is not on plan."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.replanning.entries import (
    Machine,
    Typed,
    TypedBreakdown,
    TypedOrder,
    as_understood,
    read_breakdown,
    read_now,
    read_rush_order,
)
from goalprog.app.pages.plan.replanning.release_dialogs import already_entered
from goalprog.app.pages.plan.replanning.reports import (
    FloorReport,
    updated,
    when_words,
)
from goalprog.app.pages.plan.replanning.step_list import StepList
from goalprog.app.pages.plan.replanning.steps import assumed_steps
from goalprog.app.pages.plan.replanning.typed_times import likely_now
from goalprog.app.parts import dialogs, display
from goalprog.app.parts.clock import browser_time
from goalprog.dates.typed import moment_name
from goalprog.project import Project
from goalprog.replanning.update import Moment
from goalprog.service.running_plan import has_open_update
from goalprog.tables.columns import COUNT
from goalprog.tables.text import distinct_names
from goalprog.tables.units import Units
from models.errors import InputError

_MOST_UNITS_OFFERED = 20
_NOW_WIDTH = 230


@dataclass
class _Opening:
    """What one opening of the dialog remembers."""

    proposed: Moment
    # The last time that could be read, so that a slip in typing does not empty the list of steps.
    now: Moment
    steps: StepList
    # The entries that were last refused, and why. A search may draw the dialog again before that is read.
    refused: object = None
    refusal: str = ""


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
        # The fields open empty, which would tempt the planner to enter the same news twice.
        if entered := already_entered(project):
            st.caption(display.literal(entered))

        so_far = FloorReport(opening.now)
        with suppress(InputError):
            so_far = FloorReport(opening.now, breakdown=read_breakdown(typed_breakdown, opening.now, units))
        steps = assumed_steps(project, so_far)
        st.markdown("**The floor** is taken to be on plan. Correct what is not.")
        opening.steps.draw(steps, units)

    entries = (typed_now, typed_breakdown, typed_order, opening.steps.entries())
    message = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        is_sent = dialogs.pressed("Plan from here", type="primary")
        st.caption(display.literal(as_understood(typed_breakdown, typed_order, opening.now, units)))
    if is_sent:
        try:
            now = read_now(typed_now, opening.proposed, project)
            breakdown, order = read_breakdown(typed_breakdown, now, units), read_rush_order(typed_order, now)
            _send(FloorReport(now, opening.steps.progress(steps), breakdown, order))
        except InputError as error:
            opening.refused, opening.refusal = entries, str(error)
    if opening.refused == entries:
        message.error(display.literal(opening.refusal))


def _send(report: FloorReport) -> None:
    """Plan from the report, and close the dialog. Raises InputError, and changes nothing, if it cannot be."""
    updated(state.project(), report)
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
            opening.now = read_now(typed, opening.proposed, project)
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


def _breakdown_fields(project: Project, prefix: str) -> TypedBreakdown:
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
    return TypedBreakdown(machine, begin, end)


def _order_fields(project: Project, prefix: str) -> TypedOrder:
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
    return TypedOrder(product, quantity, due)


def _machines(project: Project) -> dict[Machine, str]:
    """Return the name of each machine that can break down, and of each station as a whole."""
    names = {}
    draft = project.draft
    for station, count in zip(distinct_names(draft.machines), draft[COUNT], strict=True):
        if isinstance(count, float) and count > 1:
            for unit in range(1, min(int(count), _MOST_UNITS_OFFERED) + 1):
                names[Machine(station, unit)] = f"{station} no. {unit}"
            names[Machine(station, None)] = f"{station} (all)"
        else:
            names[Machine(station, None)] = station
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
