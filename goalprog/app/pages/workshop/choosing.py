"""The dialogs in which the facilitator picks plans: for the vote, and for the decision.

Both read the room afresh at each run. A click counts only for the plans that were on the screen.
"""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from goalprog.app.hosting import server
from goalprog.app.pages.workshop.acting import attempt, confirm, view_in_dialog
from goalprog.app.parts import components, dialogs, display
from goalprog.app.parts.waiting import explain, studied
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.goals.participants import Participant
from goalprog.engine.plan import Plan
from goalprog.presentation.ballot import barred_plan_words
from goalprog.presentation.orders import order_tallies
from goalprog.presentation.sentences import outcome
from goalprog.presentation.wishes import granted_tally
from goalprog.service.own_plan import comparison
from goalprog.service.tasks import FrontierRequest, Progress, options_for
from goalprog.service.workers import never_stale
from goalprog.workshop.fairness import are_alike, grant_alike, grants_as_much
from goalprog.workshop.host import Host
from goalprog.workshop.records import LONGEST_NOTE, MOST_OPTIONS, PLANTS_PLAN, Option, letter
from goalprog.workshop.shortlist import with_plants_plan
from goalprog.workshop.views import HostView
from models.errors import GoalprogError


@dataclass
class Offer:
    """The plans that one open dialog shows. They stay as they are until the answers change."""

    # Fairer plans that the search in the background had found when the dialog was opened.
    known: tuple[Plan, ...] = ()
    # The `HostView.question` that the options were found for.
    question: str = ""
    options: tuple[Option, ...] = ()
    # Why the plant's own plan is not among them, if it has one that cannot be chosen.
    barred: str = ""
    # Whether they have replaced others while the dialog was open.
    is_renewed: bool = False


@st.dialog("Put plans to the vote", width="medium", on_dismiss=dialogs.close)
def vote_dialog(host: Host, offer: Offer) -> None:
    """Let the facilitator tick a shortlist, and open the vote on it."""
    view = view_in_dialog(host)
    if not _bring_up_to_date(offer, view):
        return
    if len(offer.options) == 1:
        st.info("All answers lead to the same plan, so there is nothing to vote on. Go on to Decide.")
        return
    chosen: list[Option] = []
    suggested: list[Plan] = []
    for place, option in enumerate(offer.options):
        flaw = _flaw_of(option, offer.options, suggested, view.now.people)
        is_suggested = len(suggested) < MOST_OPTIONS and not flaw
        if is_suggested:
            suggested.append(option.plan)
        if st.checkbox(_words(view, option) + flaw, is_suggested, f"option_{offer.question}_{place}"):
            chosen.append(option)
    st.caption(f"Tick 2 to {MOST_OPTIONS}. Once the vote is open, targets can no longer be revised.")
    is_barred = not 2 <= len(chosen) <= MOST_OPTIONS
    number = view.now.round.number
    confirm("Open the vote", host.put_to_vote, number, chosen, offer.question, disabled=is_barred)


@st.dialog("Record the decision", width="medium", on_dismiss=dialogs.close)
def decide_dialog(host: Host, offer: Offer) -> None:
    """Let the facilitator pick the room's plan, and write a note."""
    view = view_in_dialog(host)
    this_round, votes = view.now.round, view.now.votes
    options, question = this_round.shortlist, None
    # The note keeps its place, and so the cursor, whatever comes and goes above it.
    with st.container():
        if votes and votes.count(max(votes)) > 1:
            st.info("No plan has more votes than all the others, so the choice is yours.")
        if not options and _bring_up_to_date(offer, view):
            options, question = offer.options, offer.question
        labels = [_words(view, option) for option in options]
        for place, count in enumerate(votes):
            labels[place] = f"**{letter(place)}**, {count} of {sum(votes)} votes. {labels[place]}"
        if not options:
            return
        most_voted = votes.index(max(votes)) if votes else 0
        place = st.radio("The plan", range(len(options)), most_voted, labels.__getitem__, f"plan_{question}")
    note = _note(host, this_round.number, this_round.note)
    confirm("Record the decision", host.decide, this_round.number, options[place], note, question)


def _note(host: Host, number: int, draft: str) -> str:
    """Draw the field for the note, which is stored while it is being typed."""
    key = f"note_{number}"
    with st.container(key="keeps_typing", gap=None):
        note = st.text_area(
            "Note",
            draft,
            key=key,
            max_chars=LONGEST_NOTE,
            placeholder="Why this plan, and who does what next",
            on_change=lambda: attempt(host.draft_note, number, st.session_state[key]),
        )
        components.mount("pausing.js", "pausing", {})
    return note


def _bring_up_to_date(offer: Offer, view: HostView) -> bool:
    """Find the plans again if the answers have changed, and say so. Return whether there are any."""
    if not view.now.entries:
        st.info("No answer counts at the moment, so there are no plans to choose from.")
        return False
    if offer.question != view.question:
        # A click that came along with the change was meant for the old plans.
        dialogs.forget_press()
        progress = server.planner().frontiers.get(FrontierRequest.of(view.now.round.project), never_stale)
        task = partial(
            options_for, progress.packed, view.now.entries, view.rule, view.compromise, offer.known
        )
        shown = view.compromise and (view.compromise.income, view.compromise.makespan, view.compromise.gap)
        known = tuple((plan.income, plan.makespan, plan.lateness) for plan in offer.known)
        key = "options", view.join_key, view.question, shown, known, hash(progress.packed)
        options = studied("Finding the plans…", key, task)
        if not options:
            return False
        baseline = _own_plan_compared(view, progress)
        if baseline:
            offer.barred = barred_plan_words(baseline, view.now.round.project.units)
            if not offer.barred:
                options = with_plants_plan(options, baseline)
        offer.is_renewed = bool(offer.question)
        offer.question, offer.options = view.question, tuple(options)
    if offer.is_renewed:
        st.warning("The answers have changed since you opened this. These plans are for the new ones.")
    if offer.barred:
        st.caption(display.literal(offer.barred))
    return True


def _own_plan_compared(view: HostView, progress: Progress) -> Baseline | None:
    own_plan = view.now.round.project.own_plan
    if not own_plan:
        return None
    try:
        with st.spinner("Working out the plant's own plan…"):
            return comparison(server.planner(), progress, own_plan)
    except GoalprogError as error:
        explain(error)
        return None


def _flaw_of(
    option: Option, options: tuple[Option, ...], suggested: list[Plan], people: list[Participant]
) -> str:
    """Return why a plan is not ticked at first, or "". The plant's own is there to be compared with."""
    if option.title == PLANTS_PLAN:
        return ""
    plan = option.plan
    for other in options:
        is_no_worse = other.plan.income >= plan.income and other.plan.makespan <= plan.makespan
        serves_as_well = other.plan.lateness <= plan.lateness and grants_as_much(other.plan, plan, people)
        if is_no_worse and serves_as_well and not are_alike(other.plan, plan, 0):
            return ". Another is better in both ways."
    if any(are_alike(other, plan) and grant_alike(other, plan, people) for other in suggested):
        return ". It is nearly the same as another."
    return ""


def _words(view: HostView, option: Option) -> str:
    project = view.now.round.project
    tallies = [*order_tallies(project.shop, option.plan), granted_tally(view.now.people, option.plan)]
    figures = ", ".join([outcome(option.plan, project.units), *filter(None, tallies)])
    return display.literal(f"{option.title}: {figures}")
