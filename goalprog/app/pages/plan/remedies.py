"""What it would take to meet both targets, or first of all to keep every promise."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.plan.shown import Screen, Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display
from goalprog.app.parts.waiting import in_background
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.project import Project
from goalprog.tables.columns import HOURS
from goalprog.whatif.changes import is_clear
from goalprog.whatif.hour_offers import machines_by_need
from goalprog.whatif.remedies import Remedies, Remedy, remedies_for

MOST_WARM_STARTS = 30
CHECKED = "Each was checked by solving again, and is the smallest to three digits unless it says otherwise. "


def section(screen: Screen, slots: Slots) -> None:
    """Leave the place for the remedies."""
    slots.add(_remedies)


def _remedies(shown: Shown) -> None:
    project, answer, snapshot = shown.project, shown.answer, shown.snapshot
    assert project.targets
    late_plan = answer if answer.lateness else None
    if not (late_plan or answer.income_shortfall or answer.makespan_overrun):
        return
    aim = "meet both targets"
    targets = project.targets.pinned_to(answer.income, answer.makespan)
    if late_plan:
        aim = "keep every promise"
    elif project.targets.has_extreme:
        aim = f"earn {project.units.outcome(targets.income, targets.makespan)}"
    project = replace(project, targets=targets)
    best = snapshot.best_within(targets.makespan)
    st.subheader(display.literal(f"What would it take to {aim}"), anchor=False)
    if not late_plan and targets.goals and best and best.income >= targets.income:
        st.text("The plant can meet both targets as it is. It takes giving up some of the further goals.")
        return
    key = (
        "remedies",
        project.shop.fingerprint,
        project.shop_type,
        project.whole_units,
        project.units,
        project.draft[HOURS],
        # Which promises can be kept does not depend on the targets.
        None if late_plan else (targets.income, targets.makespan),
    )
    planner = server.planner()
    pool = planner.pools.of(project.shop)
    known = [answer.candidate, best, snapshot.quickest_earning(targets.income)]

    def search(is_stale: Callable[[], bool]) -> Remedies:
        warm_starts = [
            *(warm_start_of(project.run, plan) for plan in known if plan),
            *pool.since(0, with_frontiers=False)[0][:MOST_WARM_STARTS],
        ]
        bottlenecks = machines_by_need(project, answer)
        task = partial(remedies_for, project.bare, DEFAULT_TIME_LIMIT, warm_starts, late_plan, bottlenecks)
        remedies = planner.studies.run(task, planner.time_limit, is_stale)
        pool.add(remedies.warm_starts)
        return remedies

    found = in_background("Trying changes to the plant…", key, search, version=answer.lateness)
    if not found:
        return
    if (
        best
        and not late_plan
        and answer.status != "optimal"
        and not is_clear(targets.income - best.income, best.income, answer.gap)
    ):
        st.text("The miss is smaller than the search can tell, so none of these would have a clear effect.")
    with st.container(key="remedies", gap="xxsmall", width=620):
        st.markdown(
            "**Any one of these is enough**"
            if found.single
            else "**No single change was found that is enough**"
        )
        for remedy in found.single:
            _offer(project, remedy)
        if found.combined:
            st.markdown(
                "**Or a smaller change to several things at once**"
                if found.single
                else "**Together, these are**"
            )
            _offer(project, found.combined)
    st.caption(
        (CHECKED if found.single or found.combined else "")
        + "Rises of up to 1,000% are tried"
        + (", and overtime of up to four whole hours a day." if project.units.calendar else ".")
        + (" Further goals are left aside." if targets.goals and not late_plan else "")
        + (" The targets are left aside, since promises come first." if late_plan else "")
        + ("" if found.is_complete else " The time ran out, so there may be others, or smaller ones.")
    )


def _offer(project: Project, remedy: Remedy) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.text(remedy.sentence + ("" if remedy.is_smallest else " A little less may do."), width="stretch")
        st.button(
            "Try", key=f"try_{hash(remedy)}", on_click=state.try_changes, args=[remedy.changes(project)]
        )
