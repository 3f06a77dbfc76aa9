"""What it would take to meet both targets."""

from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.api import DEFAULT_TIME_LIMIT
from goalprog.app import state
from goalprog.app.parts.waiting import studied
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.project import Project
from goalprog.whatif import scenarios
from goalprog.whatif.remedies import Remedy, remedies_for


def section(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    assert project.targets
    targets = project.targets
    best = snapshot.best_within(targets.makespan)
    st.subheader("What would it take", anchor=False)
    if not (answer.income_shortfall or answer.makespan_overrun):
        st.text("Nothing: both targets are met. Aim higher to see what that would take.")
        return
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
    task = partial(remedies_for, replace(project, scenarios=()), DEFAULT_TIME_LIMIT)
    if not (found := studied("Trying changes to the plant…", key, task)):
        return
    with st.container(key="remedies", gap="xsmall", width=900):
        st.markdown(
            "**Any one of these meets both targets**"
            if found.single
            else "**No single change was found that is enough**"
        )
        for remedy in found.single:
            _offer(remedy)
        if found.combined:
            st.markdown(
                "**Or a smaller change to several things at once**"
                if found.single
                else "**Together, these are**"
            )
            _offer(found.combined)
    st.caption(
        "Each was checked by solving again, and is the smallest to three digits unless it says otherwise. "
        "Rises of up to 1,000% are tried."
        + (" Further goals are left aside." if targets.goals else "")
        + ("" if found.is_complete else " The time ran out before all were tried.")
    )


def _offer(remedy: Remedy) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.text(remedy.sentence + ("" if remedy.is_smallest else " A little less may do."), width="stretch")
        st.button("Try as a scenario", key=f"try_{hash(remedy)}", on_click=_try, args=[remedy])


def _try(remedy: Remedy) -> None:
    def pin_both(project: Project) -> Project:
        return scenarios.keeping(
            scenarios.keeping(project, "As it is"), remedy.name, remedy.applied_to(project)
        )

    if state.update(pin_both):
        project = state.project()
        names = scenarios.pinned_as(project), scenarios.pinned_as(project, remedy.applied_to(project))
        if "compared" in st.session_state:
            st.session_state.compared = [*dict.fromkeys([*st.session_state.compared, *names])]
        state.go_to("compare")
