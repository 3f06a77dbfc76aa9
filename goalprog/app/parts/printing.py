"""Looking at the sheets for the floor, and printing them."""

from functools import partial
from pathlib import Path

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.engine.plan import Plan
from goalprog.presentation.floor.sheets import floor_pages, sheets_html
from goalprog.presentation.sentences import outcome
from goalprog.project import Project
from goalprog.tables.draft import shortened

PRINTING = Path(__file__).with_name("printing.js").read_text("utf-8")
MOST_BUTTONS = 12


def show_sheets(project: Project, plan: Plan) -> None:
    """The plan stays as it was on the page, or two machines might get sheets of different plans."""
    dialogs.show(partial(_dialog, project, plan))


@st.dialog("Sheets for the floor", width="large", on_dismiss=dialogs.close)
def _dialog(project: Project, plan: Plan) -> None:
    newest = st.session_state.get("newest_plan") or plan
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(f"This plan {outcome(plan, project.units)}.")
        if (newest.income, newest.makespan) != (plan.income, plan.makespan):
            if dialogs.pressed(
                display.literal(f"Take the newer plan, which {outcome(newest, project.units)}")
            ):
                show_sheets(project, newest)
                st.rerun()
        elif state.visitor().is_searching:
            st.caption(":material/hourglass_top: A better one may turn up in a few seconds.", width="content")
    pages = floor_pages(project, plan)
    names = ["All", *(shortened(page.title) for page in pages)]
    places, is_few = range(len(names)), len(pages) <= MOST_BUTTONS
    place = (
        st.pills(
            "Sheet",
            places,
            default=0,
            format_func=lambda it: display.literal(names[it]),
            required=True,
            label_visibility="collapsed",
        )
        if is_few
        else st.selectbox("Sheet", places, format_func=names.__getitem__)
    )
    html = sheets_html(project, plan, [pages[place - 1]] if place else pages).decode()
    st.components.v2.component("printing", js=PRINTING, isolate_styles=False)(key="printing", data=html)
