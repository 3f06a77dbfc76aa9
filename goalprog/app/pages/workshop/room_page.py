"""The Workshop page: opening a room, and the facilitator's view of it."""

import html
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.plan.details import details
from goalprog.app.pages.plan.order_book import order_table
from goalprog.app.pages.workshop import compromise, steering
from goalprog.app.pages.workshop.acting import attempt, has_changed, show_refusal
from goalprog.app.pages.workshop.invitation import attendance, invitation
from goalprog.app.parts import address, display, downloads, live
from goalprog.app.parts.binding import showing
from goalprog.app.parts.waiting import explain
from goalprog.engine.goals.compromise import RULES, concessions_for
from goalprog.engine.goals.slips import slips_among
from goalprog.engine.plan import Plan
from goalprog.figures import counted
from goalprog.presentation.effects import finish_name
from goalprog.presentation.orders import order_tallies
from goalprog.presentation.report.story import (
    MISS_EXPLAINED,
    Story,
    group_picture,
    group_sentences,
)
from goalprog.presentation.sentences import plan_proof
from goalprog.presentation.workshop import (
    beaten_words,
    concessions_table,
    decision_sentence,
    moves_table,
    votes_table,
)
from goalprog.saving.work import Work
from goalprog.service.reports import room_story
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.service.workers import Stale
from goalprog.workshop.host import Host, Switch, open_room, rooms_of
from goalprog.workshop.records import letter
from goalprog.workshop.views import HostView
from models.errors import GoalprogError

ADDRESS_KEY = "room"
PROJECTOR_FONT = 16


def room_page() -> None:
    """Draw the page. All of it follows the room, so all of it but its dialogs is live."""
    live.run(_room_or_lobby)
    address.keep(ADDRESS_KEY, st.session_state.get("host_key", ""))


def _enter(host_key: str) -> None:
    st.session_state.host_key = host_key
    live.outdate()


def _room_or_lobby() -> None:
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


def adopt_its_plant() -> None:
    """For one who comes by the facilitator's link. The other pages then show the room's plant."""
    host, autosave = Host(server.database(), st.session_state.host_key), state.autosave()
    with suppress(GoalprogError):
        project = replace(host.view().now.round.project, scenarios=(), what_if=())
        autosave.change(lambda _: Work((project,)))
        host.link_to(autosave.id)


def _lobby() -> None:
    autosave, project = state.autosave(), state.project()

    def open_it() -> None:
        state.visitor().frontiers([state.frontier_request()])
        state.change()
        _enter(open_room(server.database(), autosave.id, state.project()))

    with st.container(width=640):
        st.subheader("Agree on one plan, as a group", anchor=False)
        st.markdown(
            "1. You open a room and project this page.\n"
            "2. Everyone scans its code, and sets their own targets on their phone.\n"
            "3. The room sees where it disagrees and what a fair compromise is, votes, and gets a report."
        )
        if not project.units.has_tradeoff:
            st.info("This plant has one best plan whatever the targets, so a room can only confirm it.")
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
                on_click=partial(_enter, key),
            )


def _room(host: Host, view: HostView) -> None:
    visitor, now = state.visitor(), view.now
    toolbar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    left, right = st.columns([4, 13], gap="medium")
    with left, st.container(gap="xsmall"):
        invitation(view)
        attendance(host, view)
    (progress,) = visitor.frontiers([FrontierRequest.of(now.round.project)])
    with right, st.container(gap="xsmall"):
        plan = now.round.decision.plan if now.round.decision else compromise.shown(host, view, progress)
        is_ballot = bool(now.round.shortlist and not now.round.decision)
        _ballot(view) if is_ballot else _headline(view, progress, plan)
        with st.container(gap="xsmall"):
            _asides(view, progress)
        if now.round.project.units.has_tradeoff:
            display.chart(
                group_picture(view.results, progress.snapshot, plan, PROJECTOR_FONT),
                "room_chart",
                height=430,
                alt="The plans on the ballot"
                if is_ballot
                else "Everyone's targets and own plans on the frontier",
            )
        offer = st.container()
    with toolbar:
        display.title(f"Round {now.round.number}", view.name, width="stretch")
        _switch(host, "Reveal answers", "is_revealed", view.is_revealed)
        _switch(host, "Names", "shows_names", view.shows_names)
        steering.step_buttons(host, view, progress, plan)
        files = _files(view, plan)
        for report in files[:1]:
            report.button(view.name, is_wide=False)
    with st.container():
        _tables(host, view, progress, plan)
        if plan and not is_ballot:
            order_table(now.round.project, plan)
            if now.round.project.units.has_times:
                st.subheader("Schedule", anchor=False)
            details(now.round.project, plan)
            with st.container(horizontal=True):
                for download in (*downloads.for_the_floor(lambda: (now.round.project, plan)), *files[1:]):
                    download.button(view.name, is_wide=False)
    live.watch(lambda: has_changed(host.revision, view.revision) or visitor.has_better_frontiers())
    if plan and now.round.takes_answers:
        with offer:
            compromise.offer_better(host, view, progress, plan)


def _files(view: HostView, plan: Plan | None) -> Sequence[downloads.Download]:
    """While a round has no plan yet, they are of the last one that was decided."""
    results, planner = view.results, server.planner()
    while not plan and (results := results[:-1]):
        plan = decision.plan if (decision := results[-1].round.decision) else None
    if not plan:
        return ()

    autosave = state.autosave()
    is_of_open_plant = autosave.work.project.name == results[-1].round.project.name

    def story() -> Story:
        assert plan
        told = room_story(planner, results, plan, view.rule)
        if not is_of_open_plant:
            return told
        # A room keeps a copy of its plant, which has neither later assumptions nor the file's own tables.
        plant = autosave.work.project
        imported = plant.imported if plant.draft == told.plant.draft else None
        return replace(told, plant=replace(told.plant, assumptions=plant.assumptions, imported=imported))

    report = downloads.report_of(story, view.scenarios, is_of_open_plant)
    if not results[-1].round.project.units.has_times:
        return (report,)
    return report, downloads.charts_of(story)


def _asides(view: HostView, progress: Progress) -> None:
    now, project = view.now, view.now.round.project
    if beaten := beaten_words(now.round, progress.snapshot):
        st.caption(f":material/trending_up: {display.literal(beaten)} Back lets the room choose again.")
    if now.round.takes_answers and (slips := slips_among(now.people, project.shop, project.units)):
        more = f" And {len(slips) - 1} more." if slips[1:] else ""
        st.warning(display.literal(f"{slips[0]}{more} Under People, an answer can be left out or sent back."))
    earlier = [it for it in view.results[:-1] if it.round.decision]
    if earlier and not (now.entries or now.round.shortlist or now.round.decision):
        st.text(f"In round {earlier[-1].round.number}: {decision_sentence(earlier[-1])}")


def _ballot(view: HostView) -> None:
    now, units = view.now, view.now.round.project.units
    display.headline(
        "The vote is closed. Here is the tally."
        if now.votes
        else "The vote is open. Choose a plan on your phone."
    )
    cards = ""
    for place, option in enumerate(now.round.shortlist):
        lines = []
        if units.has_money:
            lines.append(units.money(option.plan.income))
        if units.has_times:
            lines.append(units.within(option.plan.makespan, "in"))
        if (finish := finish_name(now.round.project, option.plan)) != units.when(option.plan.makespan):
            lines.append(f"rests until {finish}")
        lines += order_tallies(now.round.project.shop, option.plan)
        lines += [counted(votes, "vote") for votes in now.votes[place : place + 1]]
        cards += (
            f"<div><b>{letter(place)}</b>{''.join(f'<div>{html.escape(it)}</div>' for it in lines)}</div>"
        )
    st.html(f'<div class="ballot">{cards}</div>')


def _switch(host: Host, label: str, switch: Switch, is_on: bool) -> None:
    st.toggle(label, **showing(switch, is_on, partial(attempt, host.switch, switch)))


def _headline(view: HostView, progress: Progress, plan: Plan | None) -> None:
    now = view.now
    if plan:
        display.headline(*group_sentences(now, progress.snapshot, plan, view.rule), plan_proof(plan))
    else:
        display.headline(
            f"{'Waiting for answers' if view.is_revealed else 'The answers are hidden until revealed'}. "
            "Set your targets on your phone.",
            "The line shows the highest income that the plant can earn within each makespan.",
        )


def _tables(host: Host, view: HostView, progress: Progress, plan: Plan | None) -> None:
    now, project = view.now, view.now.round.project
    if now.round.decision and now.round.note:
        st.container(border=True).text(now.round.note)
    if now.round.shortlist and now.votes:
        st.subheader("The vote", anchor=False)
        display.text_table(*votes_table(now), "Votes for each plan", words=2)
    if plan and now.people and (now.round.decision or now.round.takes_answers):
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
