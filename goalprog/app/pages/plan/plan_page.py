"""The first page: targets in, the closest plan and the frontier out.

The header, the tabs and their fields are drawn with the page. The board and all that shows the plan are its
live part.
"""

from collections.abc import Callable

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import (
    details,
    findings,
    further_goals,
    own_plan_section,
    plan_board,
    pricing,
    remedies,
    risk_section,
    single_plan,
    what_if,
    why,
)
from goalprog.app.pages.plan.header import header
from goalprog.app.pages.plan.replanning import release_strip
from goalprog.app.pages.plan.shown import Screen, Shown, work_out
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import live
from goalprog.app.parts.waiting import explain, follow_the_search
from goalprog.engine.search.without_compiler import SLOWER, misses_the_compiler
from goalprog.project import Project
from goalprog.service.running_plan import starts_anew
from goalprog.service.workers import Stale
from models.errors import GoalprogError, SolverError
from models.kernels.loading import has_compiler
from models.shop_types import run_as


def _own_plan_and_risk(screen: Screen, slots: Slots) -> None:
    if not screen.shown.project.units.has_times:
        own_plan_section.section(slots)
        return
    left, right = st.columns(2, gap="large")
    with left:
        own_plan_section.section(slots)
    with right:
        risk_section.section(slots)


# The parts of each tab. The names are in users' links.
TABS: dict[str, list[Callable[[Screen, Slots], None]]] = {
    "Schedule": [details.section],
    "Why": [why.section, remedies.section, why.every_limit],
    "Price of time": [pricing.section],
    "Further goals": [further_goals.section],
    findings.TAB: [_own_plan_and_risk],
}
_TABS_WITHOUT_MACHINES: dict[str, list[Callable[[Screen, Slots], None]]] = {
    "Plan": [why.section, details.section, remedies.section, why.every_limit],
    "Further goals": [further_goals.section],
    "Own plan": [_own_plan_and_risk],
}


def plan_page() -> None:
    """Draw the page."""
    top, changes, board = st.container(), st.container(), st.container()
    try:
        with changes, st.container():
            first = work_out(has_spinner=True)
    except Stale:
        return
    except GoalprogError as error:
        with top:
            header(None)
            release_strip.strip(None, Slots())
        # The strip asks whether it is a new week, which says more than the error does.
        if not (state.project().update_fault and starts_anew(state.project())):
            with changes:
                explain(error)
        with board:
            plan_board.draw_without_answer()
        return

    # A dialog keeps hold of the screen from one drawing of the page to the next.
    screen = st.session_state.setdefault("screen", Screen(first))
    screen.shown = first
    slots = Slots()
    with top:
        header(screen)
        release_strip.strip(screen, slots)
    with changes:
        what_if.strip(first.trouble)
    if not state.project().units.has_tradeoff:
        single_plan.offer_more(state.project().units)
    _tabs(screen, slots)
    _say_if_slower(first.project)
    # The first run of the live part shows what has just been worked out.
    unshown = [first]

    def draw() -> None:
        shown = unshown.pop() if unshown else _work_out_again(first.trouble)
        screen.shown = shown
        plan_board.draw(shown)
        for failure in {progress.failure for progress in shown.frontiers} - {""}:
            explain(SolverError(f"Refining the frontier stopped early. {failure}"))
        slots.fill(shown)
        state.visitor().background.drop_unasked()
        follow_the_search()

    with board:
        live.run(draw)


def _say_if_slower(project: Project) -> None:
    # The first test spares every other computer the work of the second.
    if not has_compiler() and misses_the_compiler(run_as(project.shop, project.shop_type)):
        st.caption(SLOWER)


def _work_out_again(trouble: str) -> Shown:
    """Return what to show now. If the rest of the page would not fit that, draw the whole page instead."""
    try:
        # A spinner would push the board down, under the user's hand.
        shown = work_out(has_spinner=False)
    except Stale:
        st.stop()
    except GoalprogError:
        st.rerun()
    if shown.trouble != trouble:
        st.rerun()
    return shown


def _tabs(screen: Screen, slots: Slots) -> None:
    units = state.project().units
    shown = TABS
    if not units.has_times:
        shown = _TABS_WITHOUT_MACHINES
    elif not units.has_money:
        shown = {name: sections for name, sections in TABS.items() if pricing.section not in sections}
    tabs = st.tabs(list(shown), key="tab", on_change=live.outdate, bind="query-params")
    for tab, sections in zip(tabs, shown.values(), strict=True):
        if tab.open:
            for section in sections:
                with tab:
                    section(screen, slots)
