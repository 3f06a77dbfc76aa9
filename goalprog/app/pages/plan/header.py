"""Above the answer: which plant, bringing one's own, and taking the plan away."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import what_if
from goalprog.app.parts import printing, saving
from goalprog.app.parts.binding import choosing
from goalprog.app.parts.downloads import Download
from goalprog.engine.plan import Plan
from goalprog.examples import EXAMPLES
from goalprog.project import Project


def header(project: Project, plan: Plan | None, results: Sequence[Download]) -> None:
    """`project` may be a what-if."""
    st.session_state.newest_plan = plan
    own, plant = state.autosave().work.names, state.project()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="header"):
        st.selectbox(
            "Plant",
            label_visibility="collapsed",
            width=230,
            filter_mode=None,
            **choosing("plant", [*dict.fromkeys([*EXAMPLES, *own])], plant.name, state.switch_plant),
        )
        saving.open_button(is_first=set(own) <= EXAMPLES.keys())
        st.space("stretch")
        st.button(
            "What if…",
            icon=":material/science:",
            disabled=not plan,
            on_click=partial(what_if.ask, project, plan) if plan else None,
        )
        st.button(
            "Print sheets",
            icon=":material/print:",
            disabled=not (plan and plan.schedule),
            on_click=partial(printing.show_sheets, project, plan) if plan else None,
        )
        saving.menu(plant, results)
