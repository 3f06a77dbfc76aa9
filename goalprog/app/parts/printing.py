"""Looking at the sheets for the floor, and printing them."""

from collections.abc import Callable
from functools import cache, partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.app.parts.downloads import PlanOnPage
from goalprog.app.parts.print_view import print_view
from goalprog.engine.plan import Plan
from goalprog.presentation.floor.edition import released_project_and_plan
from goalprog.presentation.floor.sheets import floor_pages, sheets_html
from goalprog.presentation.orders import led_by_promises
from goalprog.presentation.sentences import newer_outcome, outcome
from goalprog.project import Project
from goalprog.replanning.release import Release
from goalprog.tables.draft import shortened

MOST_BUTTONS = 12
NEWER_PLAN_SECONDS = 1.0


def show_sheets(newest: Callable[[], PlanOnPage]) -> None:
    """The plan stays as the dialog first shows it, or two machines might get sheets of different plans."""
    dialogs.show(partial(_dialog, cache(newest), newest))


def show_released_sheets(release: Release) -> None:
    """Open the sheets of a released plan, which are the same whenever they are printed."""
    dialogs.show(partial(_released_dialog, release))


def _offer_newer(printed: PlanOnPage, newest: Callable[[], PlanOnPage]) -> None:
    plan, newer, units = printed.answer, newest().answer, printed.project.units
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(led_by_promises(f"This plan {outcome(plan, units)}.", printed.project.shop, plan, units))
        if (newer.income, newer.makespan, newer.lateness) != (plan.income, plan.makespan, plan.lateness):
            offer = f"Take the newer plan, which {newer_outcome(newer, plan, units)}"
            if dialogs.pressed(display.literal(offer)):
                show_sheets(newest)
                st.rerun()
        elif state.visitor().is_searching:
            st.caption(":material/hourglass_top: A better one may turn up in a few seconds.", width="content")


@st.dialog("Sheets for the floor", width="large", on_dismiss=dialogs.close)
def _dialog(printed: Callable[[], PlanOnPage], newest: Callable[[], PlanOnPage]) -> None:
    project, _, plan = printed()
    if not plan.schedule:
        st.text("This plan takes no machine time, so there are no sheets to print.")
        return
    # Only this line follows the search. The chosen sheet and its preview are left alone.
    interval = NEWER_PLAN_SECONDS if state.visitor().may_improve else None
    st.fragment(_offer_newer, run_every=interval)(printed(), newest)
    _preview(project, plan)


@st.dialog("Sheets of the released plan", width="large", on_dismiss=dialogs.close)
def _released_dialog(release: Release) -> None:
    _preview(*released_project_and_plan(release))


def _preview(project: Project, plan: Plan) -> None:
    """Draw the choice of a sheet, and the chosen ones with a button that prints them."""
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
    print_view(html, "The sheets")
