"""Above the answer: which plant, bringing one's own, and taking the plan away."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import what_if
from goalprog.app.pages.plan.replanning import release_strip
from goalprog.app.pages.plan.shown import Screen
from goalprog.app.parts import downloads, printing, saving
from goalprog.app.parts.binding import choosing
from goalprog.examples import EXAMPLES


def header(screen: Screen | None) -> None:
    """Draw the header, without a screen if there is no plan. Its buttons act on the newest plan."""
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
        newest = partial(_plan_on, screen)
        dialogs = [("What if…", "science", what_if.ask)]
        # Without machines there is no schedule to release or to print.
        if plant.units.has_times:
            release_strip.first_button(screen)
            dialogs.append(("Print sheets", "print", printing.show_sheets))
        for label, icon, show_dialog in dialogs:
            st.button(
                label, icon=f":material/{icon}:", disabled=not screen, on_click=show_dialog, args=[newest]
            )
        if screen:
            saving.menu(downloads.of_plan(newest), screen.shown.project.name)
        else:
            saving.menu()


def _plan_on(screen: Screen | None) -> downloads.PlanOnPage:
    assert screen
    shown = screen.shown
    return downloads.PlanOnPage(shown.project, shown.frontiers[0].request, shown.answer)
