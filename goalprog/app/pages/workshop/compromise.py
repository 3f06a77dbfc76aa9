"""The compromise on the projector, and the search that goes on proving it and the ballot's compromises.

A plan that the room has seen never changes by itself. Only what is proven about it does.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.workshop.acting import attempt
from goalprog.app.parts import display
from goalprog.app.parts.waiting import studied
from goalprog.engine.goals.compromise import RULES, Rule
from goalprog.engine.plan import Plan
from goalprog.presentation.sentences import newer_outcome
from goalprog.service.planner import Planner
from goalprog.service.tasks import Progress, compromise_for
from goalprog.workshop.fairness import Jury
from goalprog.workshop.host import Host
from goalprog.workshop.records import Option
from goalprog.workshop.views import HostView

FIRST_PATIENCE = 0.3
# The searches that follow in the background, in multiples of the planner's time limit.
LONGER_SEARCHES = (0.2, 1, 6)
# A gap must shrink to this share of itself for the page to be drawn again.
WORTH_RECORDING = 0.99


class Proving(NamedTuple):
    """How far the search for better compromises has got."""

    is_searching: bool
    # For each rule whose plan has been beaten, the plan that beats it.
    better: dict[Rule, Plan]


def shown(host: Host, view: HostView, progress: Progress) -> Plan | None:
    """Return the compromise for the revealed answers, and let the phones know of it."""
    this_round = view.now.round
    if not view.now.people:
        if this_round.compromises:
            attempt(host.show_compromise, this_round.number, None)
        return None
    plan = view.compromise or _first_found(view, progress)
    if plan and [option.title for option in this_round.compromises[:1]] != [view.question]:
        attempt(host.show_compromise, this_round.number, Option(view.question, plan))
    return plan


def go_on_proving(host: Host, view: HostView, progress: Progress) -> Proving:
    """Search on in the background, one search at a time, and record what is proven of the room's plans."""
    unproven = {rule: plan for rule, plan in _plans_by_rule(view).items() if plan.status != "optimal"}
    better: dict[Rule, Plan] = {}
    if not unproven or not progress.finished:
        return Proving(bool(unproven), better)

    jury = Jury(view.now.round.project.shop, progress.snapshot, view.now.people)
    for length in LONGER_SEARCHES:
        for rule, plan in list(unproven.items()):
            question = progress.request.key, view.question, rule
            job = partial(_search, server.planner(), view, progress, rule, length)
            # The shortest search is repeated for each plan that reaches the frontier from elsewhere.
            version = hash(progress.packed) if length == LONGER_SEARCHES[0] else None
            outcome = state.visitor().background.outcome(f"{rule} {length}", question, job, version)
            if outcome is None:
                return Proving(True, better)
            found = outcome.result
            if found is None:
                continue
            if jury.prefers(found, better.get(rule, plan), rule):
                better[rule] = found
            gap = jury.gap_of(plan, found, rule)
            if gap < WORTH_RECORDING * plan.gap:
                attempt(host.record_proof, view.now.round.number, plan, gap)
            if found.status == "optimal":
                del unproven[rule]
    return Proving(False, better)


def offer_better(host: Host, view: HostView, plan: Plan, better: Plan) -> None:
    """Draw the button that puts a better compromise in place of the one on the page."""
    this_round = view.now.round
    words = newer_outcome(better, plan, this_round.project.units)
    st.button(
        display.literal(f"Take a fairer compromise, which {words}"),
        icon=":material/trending_up:",
        type="tertiary",
        on_click=partial(attempt, host.show_compromise, this_round.number, Option(view.question, better)),
    )


def _plans_by_rule(view: HostView) -> dict[Rule, Plan]:
    """Return the plans on the page that stand for a rule. Without answers nothing can be proven of them."""
    this_round = view.now.round
    if not view.now.people:
        return {}
    if this_round.takes_answers:
        return {view.rule: view.compromise} if view.compromise else {}
    options = [this_round.decision] if this_round.decision else this_round.shortlist
    return {rule: option.plan for option in options for rule in RULES if option.title == RULES[rule]}


def _first_found(view: HostView, progress: Progress) -> Plan | None:
    """Return the compromise after a brief search from the frontier, which has all that the pool knows."""
    task = partial(compromise_for, progress.packed, view.now.people, view.rule, FIRST_PATIENCE)
    found = studied("", ("compromise", view.question, hash(progress.packed)), task, is_quick=True)
    if not found:
        return None
    plan, warm_start = found
    server.planner().pools.of(progress.request.shop).add([warm_start])
    return plan


def _search(
    planner: Planner,
    view: HostView,
    progress: Progress,
    rule: Rule,
    length: float,
    is_stale: Callable[[], bool],
) -> Plan:
    seconds = length * planner.time_limit
    task = partial(compromise_for, progress.packed, view.now.people, rule, seconds)
    plan, warm_start = planner.thorough.run(task, max(seconds, planner.time_limit), is_stale)
    planner.pools.of(progress.request.shop).add([warm_start])
    return plan
