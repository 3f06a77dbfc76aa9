"""What-ifs that are kept: scenarios side by side, one input over a range, and all inputs ranked."""

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.what_ifs import comparing, sweeping
from goalprog.app.parts import display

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
        MODES[mode]()


def sweep_page() -> None:
    compare_page("Vary one input")
