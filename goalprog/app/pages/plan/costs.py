"""The dialog in which changes are given their costs."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.figures import exact
from goalprog.project import Change, Project
from goalprog.reading.typed_changes import typed_number
from goalprog.tables.units import Units
from goalprog.whatif.changes import words_for
from goalprog.whatif.costs import (
    PER_HOUR,
    PER_PLAN,
    PER_UNIT,
    PURCHASE,
    cost_for,
    is_paid_by_the_hour,
    ways_to_pay,
    with_cost,
)
from models.errors import InputError

# In pixels. On a phone the list then takes a line of its own.
_WAY_WIDTH = 290


def button(changes: Sequence[Change], key: str) -> None:
    """Draw the button that opens the dialog, if there are changes. They must be `costable`."""
    if not changes:
        return
    has_cost = any(cost_for(state.project(), change) for change in changes)
    st.button(
        "Costs" if has_cost else "Add a cost",
        key=key,
        type="tertiary",
        icon=":material/payments:",
        on_click=dialogs.show,
        args=[partial(_dialog, changes)],
    )


@st.dialog("What does it cost?", width="medium", on_dismiss=dialogs.close)
def _dialog(changes: Sequence[Change]) -> None:
    project = state.project()
    with st.form("costs", border=False):
        typed = {change: _fields(project, change) for change in changes}
        st.caption(
            "Give only what the table's own costs leave out. A cost stays with its input, for any later "
            "what-if or remedy that changes it. Empty the field to take it away."
        )
        if not dialogs.pressed("Weigh it up", st.form_submit_button, type="primary"):
            return

    def costed(plant: Project) -> Project:
        for change, (text, per) in typed.items():
            try:
                plant = with_cost(plant, change, typed_number(text) if text else 0.0, per)
            except InputError as error:
                raise InputError(f"{words_for(change, plant.units)}: {error}") from None
        return plant

    try:
        costed(project)
    except InputError as error:
        st.error(display.literal(str(error)))
        return
    state.update(costed)
    dialogs.close()
    st.rerun()


def _fields(project: Project, change: Change) -> tuple[str, str]:
    """Draw the fields for one change, and return the amount as it was typed and the way to pay."""
    cost, units = cost_for(project, change), project.units
    ways = ways_to_pay(change)
    key = f"cost_{hash((change, cost))}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        text = st.text_input(
            display.literal(words_for(change, units)),
            exact(cost.amount) if cost else "",
            key=key,
            placeholder=f"Cost in {units.currency}" if units.currency else "Cost",
        )
        per = st.selectbox(
            "Paid",
            ways,
            ways.index(cost.per) if cost and cost.per in ways else 0,
            key=f"{key}_per",
            format_func=partial(_way_words, change, units),
            filter_mode=None,
            width=_WAY_WIDTH,
        )
    return text.strip(), per


def _way_words(change: Change, units: Units, per: str) -> str:
    hour = "hour" if is_paid_by_the_hour(units) else units.time
    if change.kind == "machines":
        ways = {PURCHASE: "to buy", PER_PLAN: "for each plan", PER_HOUR: f"for each {hour} of the plan"}
        return f"Per machine, {ways[per]}"
    return {
        PER_HOUR: f"For each {hour} added",
        PER_UNIT: "For each unit added",
        PER_PLAN: "Once for each plan",
        PURCHASE: "Once, as a purchase",
    }[per]
