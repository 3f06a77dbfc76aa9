"""A participant's page, made for a phone."""

import itertools
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.workshop.acting import attempt, has_changed, show_refusal
from goalprog.app.pages.workshop.seat_targets import targets_form, view_on_the_same_page
from goalprog.app.parts import display, live
from goalprog.app.parts.waiting import explain
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.compromise import RULES, concessions_for
from goalprog.engine.plan import Plan
from goalprog.presentation.ballot import chance_of_finishing
from goalprog.presentation.charts.room import ballot_picture, room_picture
from goalprog.presentation.orders import led_by_promises
from goalprog.presentation.sentences import concession_words, outcome
from goalprog.presentation.wishes import own_wishes_words
from goalprog.presentation.workshop import decided_words, making_words, plant_change_words
from goalprog.service.tasks import FrontierRequest
from goalprog.service.workers import Stale
from goalprog.workshop.records import PLANTS_PLAN, letter
from goalprog.workshop.seat import Seat, SeatView
from models.errors import GoalprogError, SolverError

# Every phone in the room asks this often whether the round has moved on.
REFRESH_SECONDS = 3.0
FONT = 13
CHART_HEIGHT = 330


def seat_page(seat: Seat, view: SeatView) -> None:
    project, visitor = view.round.project, state.visitor()
    known_as = "" if view.label == view.name else f" · {view.label} on the projector"
    display.title(view.room_name, f"{view.name} · Round {view.round.number}{known_as}")
    # A chart's toolbar would lie over the button above it.
    st.html("<style>[data-testid=stElementToolbar] {display: none}</style>")
    display.scroll_up(view.stage)
    show_refusal()
    with st.container():
        if view.earlier_project and view.round.takes_answers:
            changes = plant_change_words(view.earlier_project, project)
            if changes:
                st.info(display.literal(changes))
    news = st.container()
    snapshot = None
    with st.container():
        try:
            (progress,) = visitor.frontiers([FrontierRequest.of(project)])
            snapshot = progress.snapshot
            if view.round.takes_answers:
                targets_form(seat, view, progress)
            elif view.round.decision:
                _decision(view, progress.snapshot)
            else:
                _ballot(seat, view, progress.snapshot)
        except Stale:
            return
        except SolverError as error:
            explain(error)
        except GoalprogError as error:
            display.problem("This plant cannot be planned", str(error))
    with news:
        live.run(partial(_follow_the_room, seat, view, snapshot, itertools.count()))


def _follow_the_room(
    seat: Seat, drawn: SeatView, snapshot: Snapshot | None, runs: "itertools.count[int]"
) -> None:
    """Show the compromise. It changes with every answer in the room, and the rest of the page does not."""
    visitor = state.visitor()
    view = drawn
    if next(runs) > 0:
        view = view_on_the_same_page(seat, drawn)
        if visitor.has_better_frontiers():
            st.rerun()
    if snapshot and view.round.takes_answers:
        with st.container():
            _compromise(view, snapshot)
    live.watch(lambda: has_changed(seat.news, view.news) or visitor.has_better_frontiers(), REFRESH_SECONDS)


def _for_me(view: SeatView, snapshot: Snapshot, plan: Plan) -> str:
    if not view.submitted:
        return ""
    project = view.round.project
    (given_up,) = concessions_for(project.shop, snapshot.spans, plan, [view.submitted])
    of_wishes = own_wishes_words(view.submitted, plan, project.units)
    return f"{concession_words(given_up, view.submitted, project.units)} {of_wishes}".strip()


def _makes_and_chance(view: SeatView, plan: Plan) -> str:
    """Return what a plan makes, and where times vary, how sure it is to keep this person's finish target."""
    project = view.round.project
    target = view.submitted.makespan if view.submitted else None
    return f"{making_words(project.shop, plan)} {chance_of_finishing(project, plan, target)}".strip()


def _compromise(view: SeatView, snapshot: Snapshot) -> None:
    if plan := view.compromise:
        project = view.round.project
        with st.container(border=True, gap="xsmall", key="compromise"):
            sentence = f"The compromise {outcome(plan, project.units)}."
            display.title(
                led_by_promises(sentence, project.shop, plan, project.units), _for_me(view, snapshot, plan)
            )
            st.caption(display.literal(_makes_and_chance(view, plan)))


def _decision(view: SeatView, snapshot: Snapshot) -> None:
    one, project = view.round, view.round.project
    assert one.decision
    plan = one.decision.plan
    display.headline(decided_words(one), _for_me(view, snapshot, plan), _makes_and_chance(view, plan))
    if one.note:
        st.text(one.note)
    if project.units.has_tradeoff:
        picture = room_picture(
            snapshot, project.units, chosen=(one.decision_letter or "Decision", plan), font=FONT
        )
        display.chart(picture, "options", height=CHART_HEIGHT, alt="The decided plan on the frontier")


def _is_own(view: SeatView, plan: Plan) -> bool:
    """Return whether a plan is the one that this phone showed, whatever has been proven of it since."""
    return view.own_plan is not None and replace(view.own_plan, gap=plan.gap) == plan


def _ballot(seat: Seat, view: SeatView, snapshot: Snapshot) -> None:
    one, project = view.round, view.round.project
    verdict = "Time to vote. Tap the plan that you prefer."
    if one.is_closed:
        verdict = "The vote is closed. The room will now decide."
    elif view.vote is not None:
        verdict = f"You voted for {letter(view.vote)}. You can still change your mind."
    display.headline(verdict, size=1.1)
    for place, option in enumerate(one.shortlist):
        with st.container(border=True, gap="xsmall"):
            st.button(
                f"**{letter(place)}** {display.literal(outcome(option.plan, project.units))}",
                key=f"vote_{place}",
                type="primary" if place == view.vote else "secondary",
                icon=":material/check_circle:" if place == view.vote else None,
                width="stretch",
                disabled=one.is_closed,
                on_click=partial(attempt, seat.vote, view.stage, place),
            )
            mine = "This is your own plan. " if _is_own(view, option.plan) else ""
            if option.title == PLANTS_PLAN:
                mine += "This is the plant's own plan. "
            if option.title in RULES.values():
                mine += "This is a compromise. "
            if words := led_by_promises(
                mine + _for_me(view, snapshot, option.plan), project.shop, option.plan, project.units
            ):
                st.text(words)
            st.caption(display.literal(_makes_and_chance(view, option.plan)))
    if project.units.has_tradeoff:
        display.chart(
            ballot_picture(snapshot, one, FONT),
            "options",
            height=CHART_HEIGHT,
            alt="The plans on the frontier",
        )
