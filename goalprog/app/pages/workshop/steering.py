"""The facilitator's steps: the vote, the decision, the next round, and taking each back."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.workshop.acting import attempt, confirm
from goalprog.app.pages.workshop.people import people_dialog
from goalprog.app.parts import dialogs, display
from goalprog.app.parts.waiting import studied
from goalprog.engine.plan import Plan
from goalprog.figures import counted
from goalprog.presentation.orders import order_tallies
from goalprog.presentation.sentences import outcome
from goalprog.service.tasks import FrontierRequest, Progress, options_for
from goalprog.workshop.host import Host
from goalprog.workshop.records import LONGEST_NOTE, MOST_OPTIONS, Option, letter
from goalprog.workshop.shortlist import are_alike
from goalprog.workshop.views import HostView
from models.errors import GoalprogError

Candidates = Callable[[], list[Option]]


def step_buttons(host: Host, view: HostView, progress: Progress, plan: Plan | None) -> None:
    now = view.now.round
    hint = None if view.now.entries or now.shortlist else "Reveal some answers first."

    def button(label: str, icon: str, step: Callable[..., None], is_barred: bool = False) -> None:
        dialog = partial(step, host, view, partial(_candidates, view, progress, plan))
        st.button(
            label,
            icon=f":material/{icon}:",
            disabled=is_barred,
            help=hint if is_barred else None,
            on_click=dialogs.show,
            args=[dialog],
        )

    if now.takes_answers:
        button("Vote", "how_to_vote", _vote, bool(hint))
    if now.takes_votes:
        st.button(
            "Close the vote",
            icon=":material/how_to_vote:",
            on_click=partial(attempt, host.close_vote, now.number, True),
        )
    elif not now.decision:
        button("Decide", "gavel", _decide, bool(hint))
    button("Next round", "skip_next", _next_round)
    if now.number > 1 or not now.takes_answers:
        st.button(
            "Back", icon=":material/undo:", on_click=dialogs.show, args=[partial(_back, host, now.number)]
        )
    st.button("People", icon=":material/group:", on_click=dialogs.show, args=[partial(people_dialog, host)])


@st.dialog("Take back a step", on_dismiss=dialogs.close)
def _back(host: Host, number: int) -> None:
    try:
        view = host.view()
    except GoalprogError:
        return
    now = view.now.round
    if now.decision:
        kept = "The votes and the note stay." if now.shortlist else "The note stays."
        st.text(f"The room goes back to before its decision. {kept}")
        confirm("Withdraw the decision", host.decide, number, None, now.note)
    elif now.is_closed and now.shortlist:
        st.text("The votes stay, and people can change them.")
        confirm("Open the vote again", host.close_vote, number, False)
    elif now.shortlist:
        st.text(f"The shortlist and {counted(view.vote_count, 'vote')} would go. Everyone's targets stay.")
        confirm("Call off the vote", host.put_to_vote, number, [])
    else:
        st.text(
            f"Round {number} and its {counted(view.answer_count, 'answer')} would go. Earlier rounds stay."
        )
        confirm(f"Go back to round {number - 1}", host.previous_round, number)


def _candidates(view: HostView, progress: Progress, shown: Plan | None) -> list[Option]:
    """The first is the compromise on the page, which a new search might not find again."""
    entries = view.now.entries
    task = partial(options_for, progress.packed, entries, view.rule, shown)
    key = "options", view.join_key, view.question, shown and shown.income, hash(progress.packed)
    return studied("Finding the plans…", key, task) or []


def _words(view: HostView, option: Option) -> str:
    project = view.now.round.project
    figures = ", ".join([outcome(option.plan, project.units), *order_tallies(project.shop, option.plan)])
    return display.literal(f"{option.title}: {figures}")


@st.dialog("Put plans to the vote", width="medium", on_dismiss=dialogs.close)
def _vote(host: Host, view: HostView, candidates: Candidates) -> None:
    options = candidates()
    if len(options) == 1:
        st.info("All answers lead to the same plan, so there is nothing to vote on. Go on to Decide.")
        return
    chosen: list[Option] = []
    offered: list[Plan] = []
    for place, option in enumerate(options):
        plan = option.plan
        is_beaten = any(
            it is not option
            and it.plan.income >= plan.income
            and it.plan.makespan <= plan.makespan
            and it.plan.lateness <= plan.lateness
            for it in options
        )
        is_twin = any(are_alike(it, plan) for it in offered)
        flaw = (
            ". Another is better in both ways."
            if is_beaten
            else ". It is nearly the same as another." * is_twin
        )
        if is_ticked := len(offered) < MOST_OPTIONS and not flaw:
            offered.append(plan)
        if st.checkbox(_words(view, option) + flaw, is_ticked, f"option_{place}"):
            chosen.append(option)
    st.caption(f"Tick 2 to {MOST_OPTIONS}. Once the vote is open, targets can no longer be revised.")
    is_barred = not 2 <= len(chosen) <= MOST_OPTIONS
    confirm("Open the vote", host.put_to_vote, view.now.round.number, chosen, disabled=is_barred)


@st.dialog("Record the decision", width="medium", on_dismiss=dialogs.close)
def _decide(host: Host, view: HostView, candidates: Candidates) -> None:
    now, votes = view.now.round, view.now.votes
    if votes and votes.count(max(votes)) > 1:
        st.info("No plan has more votes than all the others, so the choice is yours.")
    if options := now.shortlist or candidates():
        labels = [
            f"**{letter(k)}**, {votes[k]} of {sum(votes)} votes. {_words(view, it)}"
            if votes
            else _words(view, it)
            for k, it in enumerate(options)
        ]
        place = st.radio(
            "The plan", range(len(options)), votes.index(max(votes)) if votes else 0, labels.__getitem__
        )
        note = st.text_area(
            "Note", now.note, max_chars=LONGEST_NOTE, placeholder="Why this plan, and who does what next"
        )
        confirm("Record the decision", host.decide, now.number, options[place], note)


@st.dialog("Start the next round", on_dismiss=dialogs.close)
def _next_round(host: Host, view: HostView, _: Candidates) -> None:
    now, project = view.now.round, state.project()
    st.text(
        "Everyone starts from their last targets. This round stays in the report, and Back returns to it."
    )
    is_same = replace(project, targets=None, released=None) == replace(now.project, targets=None)
    changed = None
    if not is_same and state.autosave().id:
        labels = "The same as in this round", f"{display.literal(project.name)}, as it is open now"
        changed = project if st.radio("The shop", labels) == labels[1] else None

    def start() -> None:
        if changed:
            state.visitor().frontiers([FrontierRequest.of(changed)])
        host.next_round(now.number, changed)

    confirm(f"Start round {now.number + 1}", start)
