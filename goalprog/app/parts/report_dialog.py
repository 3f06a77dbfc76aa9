"""The report as it will be printed, under the field in which a user types their own assumptions."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.app.parts.print_view import print_view
from models.errors import GoalprogError

LONGEST_ASSUMPTIONS = 5000
FIELD_HEIGHT = 90


def button(report: Callable[[], bytes], takes_assumptions: bool, is_wide: bool) -> None:
    """Draw the button that opens the dialog. `report` makes the report with the open plant's assumptions."""
    st.button(
        # A room's toolbar has no space for more than a word.
        "Add assumptions and print…" if takes_assumptions and is_wide else "Print…",
        icon=":material/print:",
        width="stretch" if is_wide else "content",
        on_click=_show,
        args=[report, takes_assumptions],
    )


def _show(report: Callable[[], bytes], takes_assumptions: bool) -> None:
    # The page is drawn again for many reasons, and only other assumptions call for a new report.
    report_with = cache(lambda assumptions: report().decode())
    dialogs.show(partial(_dialog, report_with, takes_assumptions))


@st.dialog("The report", width="large", on_dismiss=dialogs.close)
def _dialog(report_with: Callable[[tuple[str, ...]], str], takes_assumptions: bool) -> None:
    if takes_assumptions:
        _assumptions_field()
    try:
        with st.spinner("Writing the report…"):
            html = report_with(state.project().assumptions)
    except GoalprogError as error:
        st.error(display.literal(str(error)))
        return
    print_view(html, "The report")


def _assumptions_field() -> None:
    """Leaving the field saves it, so that closing the dialog loses nothing. The button is a place to go."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_area(
            "Your own assumptions, one to a line",
            "\n".join(state.project().assumptions),
            height=FIELD_HEIGHT,
            max_chars=LONGEST_ASSUMPTIONS,
            key="assumptions_field",
            on_change=_keep_assumptions,
            placeholder="Prices hold until the end of the quarter.",
            help="The report lists these beside your answers, edits, costs and what-if. They change no plan.",
        )
        st.button("Put them in")


def _keep_assumptions() -> None:
    lines = (line.strip() for line in st.session_state.assumptions_field.splitlines())
    assumptions = tuple(line for line in lines if line)
    state.change_quietly(lambda work: work.changed(replace(work.project, assumptions=assumptions)))
