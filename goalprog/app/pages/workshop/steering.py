"""The facilitator's steps: the vote, the decision, the next round, and removing and deleting."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.workshop.acting import attempt
from goalprog.app.pages.workshop.invitation import base_url
from goalprog.app.parts import display
from goalprog.app.parts.waiting import studied
from goalprog.goals.proven import ProvenPlan
from goalprog.presentation.sentences import outcome
from goalprog.service.tasks import FrontierRequest, Progress, options_for
from goalprog.workshop.host import Host, HostView
from goalprog.workshop.records import LONGEST_NOTE, MOST_OPTIONS, Option, letter
from models.errors import GoalprogError

OPEN_STEP = "open_step"
Candidates = Callable[[], list[Option]]


def step_buttons(host: Host, view: HostView, progress: Progress, plan: ProvenPlan | None) -> None:
    now = view.now.round
    hint = None if view.now.entries or now.shortlist else "Reveal some answers first."

    def button(label: str, icon: str, step: Callable[..., None], needs_answers: bool = True) -> None:
        is_barred = needs_answers and bool(hint)
        if st.button(label, icon=f":material/{icon}:", disabled=is_barred, help=hint if is_barred else None):
            st.session_state[OPEN_STEP] = partial(
                step, host, view, partial(_candidates, view, progress, plan)
            )

    def undo(label: str, *action: Any) -> None:
        st.button(label, icon=":material/undo:", on_click=partial(attempt, *action))

    if now.decision:
        undo("Withdraw the decision", host.decide, now.number, None, now.note)
    else:
        if now.shortlist:
            undo("Call off the vote", host.put_to_vote, now.number, [])
        else:
            button("Vote", "how_to_vote", _vote)
        button("Decide", "gavel", _decide)
    button("Next round", "skip_next", _next_round, needs_answers=False)
    button("Room", "settings", _room, needs_answers=False)


def open_step() -> None:
    """Drawn in every run, so that a dialog outlasts the page's updating itself."""
    if step := st.session_state.get(OPEN_STEP):
        step()


def _close() -> None:
    st.session_state.pop(OPEN_STEP, None)


def _confirm(label: str, *action: Any, disabled: bool = False, is_main: bool = True) -> None:
    if st.button(label, type="primary" if is_main else "secondary", disabled=disabled):
        attempt(*action)
        _close()
        st.rerun()


def _candidates(view: HostView, progress: Progress, shown: ProvenPlan | None) -> list[Option]:
    """The first is the compromise on the page, which a new search might not find again."""
    entries = view.now.entries
    task = partial(options_for, progress.packed, entries, view.rule, shown)
    return (
        studied("Finding the plans…", ("options", view.join_key, view.revision, shown and shown.income), task)
        or []
    )


def _words(view: HostView, option: Option) -> str:
    return display.literal(f"{option.title}: {outcome(option.plan, view.now.round.project.units)}")


@st.dialog("Put plans to the vote", width="medium", on_dismiss=_close)
def _vote(host: Host, view: HostView, candidates: Candidates) -> None:
    options = candidates()
    if len(options) == 1:
        st.info("All answers lead to the same plan, so there is nothing to vote on. Go on to Decide.")
        return
    chosen = [
        it for k, it in enumerate(options) if st.checkbox(_words(view, it), k < MOST_OPTIONS, f"option_{k}")
    ]
    st.caption(f"Tick 2 to {MOST_OPTIONS}. Once the vote is open, targets can no longer be revised.")
    is_barred = not 2 <= len(chosen) <= MOST_OPTIONS
    _confirm("Open the vote", host.put_to_vote, view.now.round.number, chosen, disabled=is_barred)


@st.dialog("Record the decision", width="medium", on_dismiss=_close)
def _decide(host: Host, view: HostView, candidates: Candidates) -> None:
    now, votes = view.now.round, view.now.votes
    with suppress(GoalprogError):
        votes = latest.votes if (latest := host.view().now).round == now else votes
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
        _confirm("Record the decision", host.decide, now.number, options[place], note)


@st.dialog("Start the next round", on_dismiss=_close)
def _next_round(host: Host, view: HostView, _: Candidates) -> None:
    now, project = view.now.round, state.project()
    st.text("Everyone starts from their last targets and submits again. This round stays in the report.")
    is_same = replace(project, targets=None) == replace(now.project, targets=None)
    changed = None
    if not is_same and state.autosave().id:
        labels = "The same as in this round", f"{display.literal(project.name)}, as it is open now"
        changed = project if st.radio("The shop", labels) == labels[1] else None

    def start() -> None:
        if changed:
            state.visitor().frontiers([FrontierRequest.of(changed)])
        host.next_round(now.number, changed)

    _confirm(f"Start round {now.number + 1}", start)


@st.dialog("This room", width="medium", on_dismiss=_close)
def _room(host: Host, view: HostView, _: Candidates) -> None:
    with st.expander("Facilitator link"):
        st.caption("It runs this room from any browser. Keep it off the projector.")
        st.code(f"{base_url()}/workshop?room={host.key}", language=None, wrap_lines=True)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Remove a participant, with all their answers", list(view.attendance), None)
        _confirm("Remove", host.remove, name, disabled=not name, is_main=False)
    st.divider()
    with st.container(horizontal=True, vertical_alignment="center"):
        _confirm("All rooms", lambda: st.session_state.update(host_key=""), is_main=False)
        st.space("stretch")
        is_sure = st.checkbox("Delete this room for good")
        _confirm("Delete", _delete, host, disabled=not is_sure, is_main=False)


def _delete(host: Host) -> None:
    host.delete()
    st.session_state.host_key = ""
