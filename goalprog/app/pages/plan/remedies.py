"""What it would take to meet both targets, or first of all to keep every promise."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.plan import costs
from goalprog.app.pages.plan.shown import Screen, Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display
from goalprog.app.parts.waiting import in_background
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.presentation.worth import Worth
from goalprog.project import Project
from goalprog.tables.columns import HOURS
from goalprog.whatif.bottlenecks import judged_makespan
from goalprog.whatif.changes import changed, is_clear
from goalprog.whatif.costs import cost_for, costable
from goalprog.whatif.easing import PATIENCE
from goalprog.whatif.hour_offers import machines_by_need
from goalprog.whatif.remedies import Remedies, Remedy, remedies_for
from goalprog.whatif.studies import basis_of

MOST_WARM_STARTS = 30
RANKED = "Those with a cost come first, by what is left. A fixed sum holds for a change of any size. "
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
    targets = project.targets.pinned_to(answer.income, judged_makespan(answer))
    if late_plan:
        aim = "keep every promise"
    elif project.targets.has_extreme:
        aim = f"earn {project.units.outcome(targets.income, targets.makespan)}"
    project = replace(project, targets=targets)
    best = snapshot.best_within(targets.makespan)
    st.subheader(display.literal(f"What would it take to {aim}"), anchor=False)
    if not late_plan and targets.goals and not targets.safety and best and best.income >= targets.income:
        st.text("The plant can meet both targets as it is. It takes giving up some of the further goals.")
        return
    key = (
        "remedies",
        project.shop.fingerprint,
        project.shop_type,
        project.whole_units,
        project.units,
        project.draft[HOURS],
        targets.safety,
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
        and not targets.safety
        and answer.status != "optimal"
        and not is_clear(targets.income - best.income, best.income, answer.gap)
    ):
        st.text("The miss is smaller than the search can tell, so none of these would have a clear effect.")
    worths = _worths(shown, found)
    with st.container(key="remedies", gap="xxsmall", width=760 if worths else 620):
        st.markdown(
            "**Any one of these is enough**"
            if found.single
            else "**No single change was found that is enough**"
        )
        costed = sorted(
            (remedy for remedy in found.single if remedy in worths), key=lambda it: worths[it].rank
        )
        for remedy in dict.fromkeys([*costed, *found.single]):
            _offer(project, remedy, worths.get(remedy))
        if found.combined:
            st.markdown(
                "**Or a smaller change to several things at once**"
                if found.single
                else "**Together, these are**"
            )
            _offer(project, found.combined, worths.get(found.combined))
        if project.change_costs:
            changes = [costable(project, remedy.changes(project)) for remedy in found.single]
            costs.button([change for its in changes for change in its], "remedy_costs")
    st.caption(
        (CHECKED if found.single or found.combined else "")
        + (RANKED if costed else "")
        + "Rises of up to 1,000% are tried"
        + (", and overtime of up to four whole hours a day." if project.units.calendar else ".")
        + (" Further goals are left aside." if targets.goals and not late_plan else "")
        + (" The targets are left aside, since promises come first." if late_plan else "")
        + ("" if found.is_complete else " The time ran out, so there may be others, or smaller ones.")
    )


def _worths(shown: Shown, found: Remedies) -> dict[Remedy, Worth]:
    """Return the worth of each remedy that has a cost, once its plan is known. It is that of its what-if."""
    project, planner = shown.project, server.planner()
    offered = {remedy: remedy.changes(project) for remedy in (*found.single, found.combined) if remedy}
    costed = {
        remedy: changes
        for remedy, changes in offered.items()
        if all(cost_for(project, change) for change in changes)
    }
    if not costed:
        return {}

    def solve(is_stale: Callable[[], bool]) -> list[Answer | None]:
        return planner.answers_for([changed(project, its) for its in costed.values()], PATIENCE, is_stale)

    question = (basis_of(project), project.units, *costed)
    plans = in_background("Weighing up the costs…", question, solve, planner.pools.of(project.shop).newest)
    worths = {
        remedy: Worth.of(project, shown.answer, changes, plan)
        for (remedy, changes), plan in zip(costed.items(), plans or (), strict=False)
        if plan
    }
    return {remedy: worth for remedy, worth in worths.items() if worth.charges}


def _offer(project: Project, remedy: Remedy, worth: Worth | None) -> None:
    sentence = remedy.sentence + ("" if remedy.is_smallest else " A little less may do.")
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        if worth:
            display.note(sentence, worth.summary)
        else:
            st.text(sentence, width="stretch")
        st.button(
            "Try", key=f"try_{hash(remedy)}", on_click=state.try_changes, args=[remedy.changes(project)]
        )
