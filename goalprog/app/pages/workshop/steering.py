"""The facilitator's steps: the vote, the decision, the next round, and taking each back."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.workshop.acting import attempt, confirm, view_in_dialog
from goalprog.app.pages.workshop.choosing import Offer, decide_dialog, vote_dialog
from goalprog.app.pages.workshop.people import people_dialog
from goalprog.app.parts import dialogs, display
from goalprog.engine.plan import Plan
from goalprog.figures import counted
from goalprog.service.tasks import FrontierRequest
from goalprog.workshop.host import Host
from goalprog.workshop.records import Phase
from goalprog.workshop.views import HostView
from goalprog.workshop.visibility import plant_of


def step_buttons(host: Host, view: HostView, known: tuple[Plan, ...]) -> None:
    """Draw a button for each step that the room can take now. `known` are plans that beat its compromise."""
    now = view.now.round
    has_plans = bool(view.now.entries or now.shortlist)

    def button(label: str, icon: str, dialog: Callable[[], None], is_barred: bool = False) -> None:
        st.button(
            label,
            icon=f":material/{icon}:",
            disabled=is_barred,
            help="Reveal some answers first." if is_barred else None,
            on_click=dialogs.show,
            args=[dialog],
        )

    if now.takes_answers:
        button("Vote", "how_to_vote", partial(vote_dialog, host, Offer(known)), not has_plans)
    if now.takes_votes:
        close = partial(attempt, host.close_vote, now.number)
        st.button("Close the vote", icon=":material/how_to_vote:", on_click=close)
    elif not now.decision:
        button("Decide", "gavel", partial(decide_dialog, host, Offer(known)), not has_plans)
    button("Next round", "skip_next", partial(_next_round, host, now.number))
    if now.number > 1 or not now.takes_answers:
        button("Back", "undo", partial(_back, host, now.number, now.phase))
    button("People", "group", partial(people_dialog, host))


@st.dialog("Take back a step", on_dismiss=dialogs.close)
def _back(host: Host, number: int, phase: Phase) -> None:
    view = view_in_dialog(host)
    if phase == "decided":
        kept = "The votes and the note stay." if view.now.round.shortlist else "The note stays."
        label, words = "Withdraw the decision", f"The room goes back to before its decision. {kept}"
    elif phase == "tally":
        label, words = "Open the vote again", "The votes stay, and people can change them."
    elif phase == "vote":
        label = "Call off the vote"
        words = f"The shortlist and {counted(view.vote_count, 'vote')} would go. Everyone's targets stay."
    else:
        label = f"Go back to round {number - 1}"
        answers = counted(view.answer_count, "answer")
        words = f"Round {number} and its {answers} would go. Round {number - 1} returns as it was left."
    st.text(words)
    confirm(label, host.back, number, phase)


@st.dialog("Start the next round", on_dismiss=dialogs.close)
def _next_round(host: Host, number: int) -> None:
    view = view_in_dialog(host)
    now, project = view.now.round, state.project()
    st.text(
        "Everyone starts from their last targets. This round stays in the report, and Back returns to it."
    )
    if view.answer_count and not view.is_revealed:
        st.text("Its answers are hidden, and will stay hidden in later rounds and in the report.")
    if now.takes_votes:
        st.text("Its vote has not been closed, so the tally will stay hidden.")
    untargeted = [replace(plant_of(plant), targets=None, finish=None) for plant in (project, now.project)]
    changed = None
    if untargeted[0] != untargeted[1] and state.autosave().id:
        labels = "The same as in this round", f"{display.literal(project.name)}, as it is open now"
        changed = project if st.radio("The shop", labels) == labels[1] else None

    def start() -> None:
        if changed:
            state.visitor().frontiers([FrontierRequest.of(changed)])
        host.next_round(number, changed)

    confirm(f"Start round {number + 1}", start)
