"""The compromise on the projector. It stays until the answers change, or a better one is taken."""

from functools import partial

import streamlit as st

from goalprog.app.hosting import server
from goalprog.app.pages.workshop.acting import attempt
from goalprog.app.parts import display
from goalprog.app.parts.waiting import studied
from goalprog.engine.goals.compromise import Compromise, concessions_for, is_fairer
from goalprog.engine.plan import Plan
from goalprog.presentation.orders import is_less_late
from goalprog.presentation.sentences import newer_outcome
from goalprog.service.tasks import Progress, compromise_for
from goalprog.workshop.host import Host
from goalprog.workshop.records import Option
from goalprog.workshop.views import HostView

FIRST_PATIENCE, SECOND_PATIENCE = 0.3, 1.5


def _searched(view: HostView, progress: Progress, patience: float) -> Compromise | None:
    """The frontier holds all that the plant's pool knows."""
    task = partial(compromise_for, progress.packed, view.now.people, view.rule, patience)
    key = "compromise", view.question, hash(progress.packed), patience
    if not (found := studied("", key, task, is_quick=True)):
        return None
    server.planner().pools.of(progress.request.shop).add(found[1:])
    return found[0]


def shown(host: Host, view: HostView, progress: Progress) -> Plan | None:
    one = view.now.round
    if not view.now.people:
        if view.is_revealed and one.compromises:
            attempt(host.show_compromise, one.number, None)
        return None
    plan = view.compromise or _searched(view, progress, FIRST_PATIENCE)
    if plan and [it.title for it in one.compromises[:1]] != [view.question]:
        attempt(host.show_compromise, one.number, Option(view.question, plan))
    return plan


def offer_better(host: Host, view: HostView, progress: Progress, plan: Plan) -> None:
    project, people = view.now.round.project, view.now.people
    is_settled = progress.finished and view.compromise
    if (
        plan.status == "optimal"
        or not is_settled
        or not (found := _searched(view, progress, SECOND_PATIENCE))
    ):
        return
    before = concessions_for(project.shop, progress.snapshot.spans, plan, people)
    is_later = is_less_late(plan.lateness, found.lateness)
    is_better = is_less_late(found.lateness, plan.lateness) or is_fairer(
        found.participants, before, view.rule
    )
    if is_better and not is_later:
        st.button(
            display.literal(f"Take a fairer compromise, which {newer_outcome(found, plan, project.units)}"),
            icon=":material/trending_up:",
            type="tertiary",
            on_click=partial(
                attempt, host.show_compromise, view.now.round.number, Option(view.question, found)
            ),
        )
