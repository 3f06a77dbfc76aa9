"""The Workshop page: opening a room, and the facilitator's view of it."""

from functools import partial
from itertools import pairwise

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.plan.details import details
from goalprog.app.pages.workshop import steering
from goalprog.app.pages.workshop.acting import attempt, has_changed, show_refusal
from goalprog.app.pages.workshop.invitation import attendance, invitation
from goalprog.app.parts import address, display, downloads
from goalprog.app.parts.binding import showing
from goalprog.app.parts.waiting import explain, rerun_when, studied
from goalprog.goals.compromise import RULES, concessions_for
from goalprog.goals.proven import ProvenPlan
from goalprog.presentation.report.story import MISS_EXPLAINED, group_picture, group_sentences, group_story
from goalprog.presentation.sentences import plan_proof
from goalprog.presentation.workshop import concessions_table, moves_table, votes_table
from goalprog.service.tasks import FrontierRequest, Progress, compromise_for
from goalprog.service.workers import Stale
from goalprog.workshop.host import Host, HostView, Switch, open_room, rooms_of
from goalprog.workshop.records import letter
from models.errors import GoalprogError

ADDRESS_KEY = "room"
PROJECTOR_FONT = 16


def room_page() -> None:
    host = Host(server.database(), st.session_state.get("host_key", ""))
    show_refusal()
    with st.container():
        try:
            view = host.view() if host.key else None
        except GoalprogError as error:
            display.problem("No room here", str(error))
            view = None
        try:
            _room(host, view) if view else _lobby()
        except Stale:
            return
        except GoalprogError as error:
            explain(error)
    address.keep(ADDRESS_KEY, host.key)


def _lobby() -> None:
    autosave, project = state.autosave(), state.project()

    def open_it() -> None:
        state.visitor().frontiers([state.frontier_request()])
        state.change()
        st.session_state.host_key = open_room(server.database(), autosave.id, state.project())

    with st.container(width=640):
        st.subheader("Agree on one plan, as a group", anchor=False)
        st.markdown(
            "1. You open a room and project this page.\n"
            "2. Everyone scans its code, and sets their own targets on their phone.\n"
            "3. The room sees where it disagrees and what a fair compromise is, votes, and gets a report."
        )
        st.button(
            f"Open a room for {display.literal(project.name)}",
            type="primary",
            icon=":material/groups:",
            on_click=partial(attempt, open_it),
        )
        st.caption("The room keeps the plant as it is now. Later edits count only from a new round.")
        for place, (key, name, opened_at) in enumerate(
            rooms_of(server.database(), autosave.id) if autosave.id else []
        ):
            st.button(
                f"Return to {display.literal(name)}, opened {display.literal(opened_at[:16])} UTC",
                key=f"room_{place}",
                icon=":material/meeting_room:",
                on_click=partial(st.session_state.update, host_key=key),
            )


def _room(host: Host, view: HostView) -> None:
    visitor, now = state.visitor(), view.now
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    left, right = st.columns([4, 13], gap="medium")
    with left, st.container(gap="xsmall"):
        invitation(view)
        attendance(host, view)
    (progress,) = visitor.frontiers([FrontierRequest.of(now.round.project)])
    with right:
        plan = _plan(view, progress)
        _headline(view, progress, plan)
        display.chart(
            group_picture(view.results, progress.snapshot, plan, PROJECTOR_FONT),
            "room_chart",
            height=470,
            alt="Everyone's targets and own plans on the frontier",
        )
    with toolbar:
        display.title(f"Round {now.round.number}", view.name, width="stretch")
        _switch(host, "Reveal answers", "is_revealed", view.is_revealed)
        _switch(host, "Names", "shows_names", view.shows_names)
        steering.step_buttons(host, view, progress, plan)
        if plan:
            report, charts = downloads.of_story(
                partial(group_story, view.results, progress.snapshot, plan, view.rule), ()
            )
            report.button(view.name, is_wide=False)
    with st.container():
        _tables(host, view, progress, plan)
        if plan:
            st.subheader("Schedule", anchor=False)
            details(now.round.project, plan)
            charts.button(view.name, is_wide=False)
    steering.open_step()
    rerun_when(lambda: has_changed(host.revision, view.revision) or visitor.has_better_frontiers())


def _switch(host: Host, label: str, switch: Switch, is_on: bool) -> None:
    st.toggle(label, **showing(switch, is_on, partial(attempt, host.switch, switch)))


def _plan(view: HostView, progress: Progress) -> ProvenPlan | None:
    if decision := view.now.round.decision:
        return decision.plan
    if not (people := tuple(view.now.people)):
        return None
    key = (
        "compromise",
        FrontierRequest.of(view.now.round.project).key,
        progress.finished,
        people,
        view.rule,
    )
    return studied("", key, partial(compromise_for, progress.packed, people, view.rule), is_quick=True)


def _headline(view: HostView, progress: Progress, plan: ProvenPlan | None) -> None:
    now = view.now
    if now.round.takes_votes:
        tally = " · ".join(f"{letter(place)}: {votes}" for place, votes in enumerate(now.votes))
        display.headline(f"The vote is open. {tally}", "Choose a plan on your phone.")
    elif plan:
        display.headline(*group_sentences(now, progress.snapshot, plan, view.rule), plan_proof(plan))
    else:
        display.headline(
            f"{'Waiting for answers' if view.is_revealed else 'The answers are hidden until revealed'}. "
            "Set your targets on your phone.",
            "The line shows the highest income that the plant can earn within each makespan.",
        )


def _tables(host: Host, view: HostView, progress: Progress, plan: ProvenPlan | None) -> None:
    now, project = view.now, view.now.round.project
    if now.round.decision and now.round.note:
        st.container(border=True).text(now.round.note)
    if now.round.shortlist:
        st.subheader("The vote", anchor=False)
        display.text_table(*votes_table(now), "Votes for each plan", words=2)
    if plan and now.people:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.subheader(
                f"What each person gives up in the {'decision' if now.round.decision else 'compromise'}",
                anchor=False,
            )
            if not now.round.decision:
                st.segmented_control(
                    "Rule",
                    list(RULES),
                    format_func=RULES.__getitem__,
                    required=True,
                    label_visibility="collapsed",
                    **showing("rule", view.rule, partial(attempt, host.choose_rule), "default"),
                )
        given_up = concessions_for(project.shop, progress.snapshot.spans, plan, now.people)
        with st.container(key="concessions"):
            display.text_table(
                *concessions_table(now.people, given_up, project.units), "What each person gives up"
            )
        st.caption(MISS_EXPLAINED)
    for before, result in [*pairwise(view.results)][-1:]:
        if result.entries:
            st.subheader(f"How the targets moved since round {before.round.number}", anchor=False)
            with st.container(key="moves"):
                display.text_table(*moves_table(result, before), "Each person's targets and their change")
