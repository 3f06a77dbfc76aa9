"""What it would take to meet both targets."""

from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.parts.waiting import studied
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.project import Project
from goalprog.whatif.changes import is_clear
from goalprog.whatif.remedies import Remedy, remedies_for

MOST_WARM_STARTS = 30


def section(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    assert project.targets
    targets = project.targets
    best = snapshot.best_within(targets.makespan)
    if not (answer.income_shortfall or answer.makespan_overrun):
        return
    st.subheader("What would it take to meet both targets", anchor=False)
    if targets.goals and best and best.income >= targets.income:
        st.text("The plant can meet both targets as it is. It takes giving up some of the further goals.")
        return
    key = (
        "remedies",
        project.shop.fingerprint,
        project.shop_type,
        project.whole_units,
        project.units,
        targets.income,
        targets.makespan,
    )
    pool = server.planner().pools.of(project.shop)
    known = [best, snapshot.quickest_earning(targets.income), answer.candidate]
    warm_starts = [
        *(warm_start_of(project.run, it) for it in known if it),
        *pool.since(0, with_frontiers=False)[0][:MOST_WARM_STARTS],
    ]
    task = partial(remedies_for, replace(project, scenarios=()), DEFAULT_TIME_LIMIT, warm_starts)
    if not (found := studied("Trying changes to the plant…", key, task)):
        return
    pool.add(found.warm_starts)
    if (
        best
        and answer.status != "optimal"
        and not is_clear(targets.income - best.income, best.income, answer.gap)
    ):
        st.text("The miss is smaller than the search can tell, so none of these would have a clear effect.")
    with st.container(key="remedies", gap="xxsmall", width=620):
        st.markdown(
            "**Any one of these meets both targets**"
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
        "Each was checked by solving again, and is the smallest to three digits unless it says otherwise. "
        "Rises of up to 1,000% are tried."
        + (" Further goals are left aside." if targets.goals else "")
        + ("" if found.is_complete else " The time ran out, so there may be others, or smaller ones.")
    )


def _offer(project: Project, remedy: Remedy) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.text(remedy.sentence + ("" if remedy.is_smallest else " A little less may do."), width="stretch")
        st.button(
            "Try", key=f"try_{hash(remedy)}", on_click=state.try_changes, args=[remedy.changes(project)]
        )
