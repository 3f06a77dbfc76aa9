"""The Workshop page: opening a room, and the facilitator's view of it."""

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
from goalprog.app.pages.workshop import compromise, room_wishes, steering
from goalprog.app.pages.workshop.acting import attempt, has_changed, show_refusal
from goalprog.app.pages.workshop.ballot import ballot, plants_own_plan
from goalprog.app.pages.workshop.invitation import attendance, invitation
from goalprog.app.parts import address, display, downloads, live
from goalprog.app.parts.binding import showing
from goalprog.app.parts.waiting import explain
from goalprog.engine.goals.compromise import RULES, concessions_for
from goalprog.engine.goals.slips import slips_among
from goalprog.engine.plan import Plan
from goalprog.presentation.ballot import barred_plan_words, chance_of_finishing, planned_times_words
from goalprog.presentation.report.story import (
    Story,
    group_picture,
    group_sentences,
    miss_explained,
)
from goalprog.presentation.sentences import newer_outcome, plan_proof
from goalprog.presentation.workshop import (
    beaten_words,
    concessions_table,
    decision_sentence,
    moves_table,
    plant_change_words,
    votes_table,
)
from goalprog.saving.work import Work
from goalprog.service.reports import room_story
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.service.workers import Stale
from goalprog.workshop.host import Host, Switch, open_room, rooms_of
from goalprog.workshop.views import HostView
from models.errors import GoalprogError

ADDRESS_KEY = "room"
PROJECTOR_FONT = 16
CHART_HEIGHT = 430
# The cards above it take the rest of a projector's 768 lines.
BALLOT_CHART_HEIGHT = 340
VIEWS = ("Targets", "Wishes")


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
        project = host.view().now.round.project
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
            st.info("This plant has one best plan whatever the targets, so only wishes can move it.")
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
        proving = compromise.go_on_proving(host, view, progress)
        files = _files(view, plan)
        # Before the plan is drawn, so that the button beside a new plan never gives the last one's report.
        with toolbar:
            _toolbar(host, view, proving, files[:1])
        if is_ballot:
            ballot(view)
        else:
            _headline(view, progress, plan, proving.is_searching)
        with st.container(gap="xsmall"):
            _asides(view, progress, proving)
            if plan and now.round.takes_answers and view.rule in proving.better:
                compromise.offer_better(host, view, plan, proving.better[view.rule])
        _chart_or_wishes(view, progress, plan, is_ballot)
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
    live.note_revision("page", view.revision)
    visitor.background.drop_unasked()
    live.watch(lambda: has_changed(host.revision, view.revision) or visitor.has_news())


def _toolbar(
    host: Host, view: HostView, proving: compromise.Proving, reports: Sequence[downloads.Download]
) -> None:
    display.title(f"Round {view.now.round.number}", view.name, width="stretch")
    _switch(host, "Reveal answers", "is_revealed", view.is_revealed)
    _switch(host, "Names", "shows_names", view.shows_names)
    steering.step_buttons(host, view, tuple(proving.better.values()))
    for report in reports:
        report.button(view.name, is_wide=False)


def _chart_or_wishes(view: HostView, progress: Progress, plan: Plan | None, is_ballot: bool) -> None:
    """Draw the chart, or else the wishes. A projector has room for only one of them."""
    shows_chart = view.now.round.project.units.has_tradeoff
    # Each has a place of its own, so that the chart holds still when the answers are revealed.
    choice_place, chart_place, wishes_place = st.container(), st.container(), st.container()
    if plan and not is_ballot and any(person.wishes for person in view.now.people):
        if shows_chart:
            choice = choice_place.segmented_control(
                "Show", VIEWS, default=VIEWS[0], required=True, key="room_view", label_visibility="collapsed"
            )
            shows_chart = choice == VIEWS[0]
        study = room_wishes.study_of(view.now, progress, plan)
        if not shows_chart:
            with wishes_place:
                room_wishes.draw(view.now, plan, study)
    if shows_chart:
        baseline = plants_own_plan(view, progress)
        with chart_place:
            display.chart(
                group_picture(view.results, progress.snapshot, plan, PROJECTOR_FONT, baseline),
                "room_chart",
                height=BALLOT_CHART_HEIGHT if is_ballot else CHART_HEIGHT,
                alt="The plans on the ballot"
                if is_ballot
                else "Everyone's targets and own plans on the frontier",
            )


def _files(view: HostView, plan: Plan | None) -> Sequence[downloads.Download]:
    """Return the report and its charts. While a round has no plan, they are of the last decided one."""
    results, planner = view.results, server.planner()
    if not plan:
        decided = [result.round for result in results if result.round.decision]
        if not decided:
            return ()
        last = decided[-1]
        assert last.decision
        results, plan = results[: last.number], last.decision.plan

    autosave = state.autosave()
    is_of_open_plant = autosave.work.project.name == results[-1].round.project.name

    def story() -> Story:
        assert plan
        told = room_story(planner, results, plan, view.rule)
        if not is_of_open_plant:
            return told
        # A room keeps a copy of its plant, which has neither the assumptions nor the file's own tables.
        plant = autosave.work.project
        imported = plant.imported if plant.draft == told.plant.draft else None
        return replace(told, plant=replace(told.plant, assumptions=plant.assumptions, imported=imported))

    report = downloads.report_of(story, view.scenarios, is_of_open_plant)
    if not results[-1].round.project.units.has_times:
        return (report,)
    return report, downloads.charts_of(story)


def _asides(view: HostView, progress: Progress, proving: compromise.Proving) -> None:
    """Draw what the room should know beside its plan or its ballot."""
    now, project = view.now, view.now.round.project
    beaten = beaten_words(now.round, progress.snapshot, view.has_wishes) or _fairer_words(view, proving)
    if beaten:
        st.caption(f":material/trending_up: {display.literal(beaten)} Back lets the room choose again.")
    baseline = plants_own_plan(view, progress)
    barred = barred_plan_words(baseline, project.units) if baseline else ""
    if barred and now.round.phase in ("vote", "tally"):
        st.caption(display.literal(barred))
    if now.round.number > 1 and now.round.takes_answers:
        changes = plant_change_words(view.results[-2].round.project, project)
        if changes:
            st.text(changes)
    if now.round.takes_answers and (slips := slips_among(now.people, project.shop, project.units)):
        more = f" And {len(slips) - 1} more." if slips[1:] else ""
        st.warning(display.literal(f"{slips[0]}{more} Under People, an answer can be left out or sent back."))
    earlier = [it for it in view.results[:-1] if it.round.decision]
    if earlier and not (now.entries or now.round.shortlist or now.round.decision):
        st.text(f"In round {earlier[-1].round.number}: {decision_sentence(earlier[-1])}")


def _fairer_words(view: HostView, proving: compromise.Proving) -> str:
    """Return that a plan on the ballot, or the decided one, is no longer the best for its rule, or ""."""
    this_round = view.now.round
    for rule, better in proving.better.items():
        for option in this_round.shortlist or filter(None, [this_round.decision]):
            if option.title == RULES[rule]:
                words = newer_outcome(better, option.plan, this_round.project.units)
                return f"For the {RULES[rule].lower()}, a better plan has since been found, which {words}."
    return ""


def _switch(host: Host, label: str, switch: Switch, is_on: bool) -> None:
    st.toggle(label, **showing(switch, is_on, partial(attempt, host.switch, switch)))


def _headline(view: HostView, progress: Progress, plan: Plan | None, is_searching: bool) -> None:
    now, project = view.now, view.now.round.project
    if plan:
        sentences = group_sentences(now, progress.snapshot, plan, view.rule)
        display.headline(*sentences, chance_of_finishing(project, plan), plan_proof(plan, is_searching))
    else:
        display.headline(
            f"{'Waiting for answers' if view.is_revealed else 'The answers are hidden until revealed'}. "
            "Set your targets on your phone.",
            "The line shows the highest income that the plant can earn within each makespan.",
            planned_times_words(project),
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
        st.caption(miss_explained(now.people))
    for before, result in [*pairwise(view.results)][-1:]:
        if result.entries and before.entries:
            st.subheader(f"How the targets moved since round {before.round.number}", anchor=False)
            with st.container(key="moves"):
                display.text_table(*moves_table(result, before), "Each person's targets and their change")
