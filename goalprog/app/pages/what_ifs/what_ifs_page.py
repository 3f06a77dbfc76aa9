"""What-ifs that are kept: scenarios side by side, one input over a range, and all inputs ranked."""

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import what_if
from goalprog.app.pages.what_ifs import comparing, sweeping
from goalprog.app.parts import asking, display
from goalprog.service.tasks import FrontierRequest
from goalprog.service.workers import Stale
from goalprog.whatif.changes import changed
from models.errors import GoalprogError

# Each is given the what-if that it starts from.
MODES = {
    "Scenarios": comparing.section,
    "Vary one input": sweeping.one_input,
    "Rank all inputs": sweeping.all_inputs,
}


def compare_page(first: str = "Scenarios") -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        mode = st.segmented_control(
            "Kind of what-if",
            MODES,
            default=first,
            required=True,
            key="mode",
            bind="query-params",
            label_visibility="collapsed",
        )
        display.title(state.project().name, "", width="content")
    with st.container():
        try:
            trouble = _trouble()
        except Stale:
            return
        # The list of scenarios has a button for pinning.
        what_if.strip(trouble, can_keep=False)
    with st.container():
        MODES[mode](() if trouble else state.project().what_if)


def _trouble() -> str:
    """Return why the open what-if has no answer, if there is one and it has none."""
    plant = state.project()
    if not plant.what_if:
        return ""
    try:
        trial = changed(plant, plant.what_if)
        asking.frontiers([(trial, FrontierRequest.of(trial))])
    except GoalprogError as error:
        return str(error)
    return ""


def sweep_page() -> None:
    compare_page("Vary one input")
