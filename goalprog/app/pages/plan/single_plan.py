"""What takes the board's place for a plant without machines or prices, which has no trade-off to choose."""

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.findings import findings_of
from goalprog.app.pages.plan.shown import Shown
from goalprog.app.parts import display
from goalprog.app.parts.calendar_dialog import edit_calendar
from goalprog.presentation.sentences import plan_proof
from goalprog.presentation.single_plan import what_is_missing
from goalprog.tables.units import Units


def draw(shown: Shown, sentences: list[str]) -> None:
    """Draw the answer, and how sure it is."""
    display.headline(*sentences, plan_proof(shown.answer, state.visitor().is_searching))
    if findings := findings_of(shown):
        lines = "".join(display.paragraph(finding.lead, finding.text) for finding in findings)
        st.html(f'<div class="judging">{lines}</div>')


def offer_more(units: Units) -> None:
    """Say what the missing column would add, and lead to it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(what_is_missing(units), width="content")
        label = "Add prices" if units.has_times else "Add a machine"
        st.button(label, type="tertiary", icon=":material/add:", on_click=state.go_to, args=["data"])
        if units.has_times:
            label = "Working hours" if units.calendar else "Use dates"
            st.button(label, type="tertiary", icon=":material/calendar_month:", on_click=edit_calendar)
