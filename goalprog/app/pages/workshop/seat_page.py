"""A participant's page, made for a phone."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.workshop.acting import attempt, has_changed, show_refusal
from goalprog.app.parts import display
from goalprog.app.parts.targets import TargetControls
from goalprog.app.parts.waiting import explain, rerun_when
from goalprog.frontiers.result import Point
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.compromise import concessions_for
from goalprog.goals.participants import Participant, participant
from goalprog.goals.suggestions import opening_targets, spans_of
from goalprog.goals.targets import Targets
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.room import room_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.sentences import answer_sentence, concession_words, outcome, plan_proof
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.service.workers import Stale
from goalprog.workshop.records import letter
from goalprog.workshop.seat import Seat, SeatView
from models.errors import GoalprogError, SolverError
from models.plan import Plan

# Every phone in the room asks this often whether the round has moved on.
REFRESH_SECONDS = 3.0
CHART_HEIGHT = 330


def seat_page(seat: Seat, view: SeatView) -> None:
    project, visitor = view.round.project, state.visitor()
    display.title(view.room_name, f"{view.name} · Round {view.round.number}")
    # A chart's toolbar would lie over the button above it.
    st.html("<style>[data-testid=stElementToolbar] {display: none}</style>")
    show_refusal()
    with st.container():
        try:
            (progress,) = visitor.frontiers([FrontierRequest.of(project)])
            if view.round.takes_answers:
                _targets(seat, view, progress)
            else:
                _vote_or_decision(seat, view, progress.snapshot)
        except Stale:
            return
        except SolverError as error:
            explain(error)
        except GoalprogError as error:
            display.problem("This plant cannot be planned", str(error))
    rerun_when(lambda: has_changed(seat.stage, view.stage) or visitor.has_better_frontiers(), REFRESH_SECONDS)


def _targets(seat: Seat, view: SeatView, progress: Progress) -> None:
    project, snapshot = view.round.project, progress.snapshot
    opening = project.targets or opening_targets(snapshot)
    start = view.wish or Participant(view.name, opening.income, opening.makespan)
    targets = Targets(start.income, start.makespan, start.income_weight, start.makespan_weight)

    def wish() -> Participant:
        return seat.view().wish or start

    def change(**fields: Any) -> None:
        attempt(lambda: seat.consider(replace(wish(), **fields)))

    def submit() -> None:
        # A number typed just before the tap arrives along with it, so the plan on the page may be old.
        latest = wish()
        own = state.visitor().reply(progress, latest.targets, proves=False).answer
        seat.submit(view.round.number, latest, Point(own.income, own.makespan))

    answer = state.visitor().reply(progress, start.targets, proves=False).answer
    is_ruled_out = snapshot.rules_out(targets.income, targets.makespan)
    st.caption("What should the plant earn, and in how much time? Set your targets, then submit them.")
    # Its height is fixed, so that the sliders stay under the thumb when the sentence changes length.
    with st.container(height=96, border=False):
        display.headline(answer_sentence(answer, targets, project.units, is_ruled_out), size=1.1)
    units = project.units
    controls = TargetControls(
        targets,
        spans_of(snapshot),
        units,
        change,
        units.when(targets.makespan),
        lambda text: change(makespan=units.time_until(text)),
    )
    for draw in (controls.income, controls.makespan, controls.weight):
        with st.container(border=True, gap="xsmall"):
            draw()
    is_sent = view.submitted == participant(view.name, targets)
    st.button(
        "Submit the change"
        if view.submitted and not is_sent
        else "Submitted"
        if is_sent
        else "Submit my targets",
        key="submit",
        type="secondary" if is_sent else "primary",
        icon=":material/check_circle:" if is_sent else ":material/send:",
        width="stretch",
        on_click=lambda: attempt(submit),
    )
    display.chart(
        frontier_picture(
            snapshot,
            targets,
            answer,
            project.units,
            is_clickable=False,
            has_table_steps=has_table_steps(project),
        ),
        "frontier",
        height=CHART_HEIGHT,
        key=f"frontier_{project.shop.fingerprint}",
        alt="The highest income at each makespan, with your target and your closest plan",
    )
    st.caption(
        f"{plan_proof(answer)} You can revise your targets until the vote. "
        "This page's address is yours alone: it brings you back as yourself."
    )


def _vote_or_decision(seat: Seat, view: SeatView, snapshot: Snapshot) -> None:
    project, decision = view.round.project, view.round.decision
    options = {letter(place): option.plan for place, option in enumerate(view.round.shortlist)}

    def for_me(plan: Plan) -> str:
        if not view.submitted:
            return ""
        (given_up,) = concessions_for(project.shop, snapshot.spans, plan, [view.submitted])
        return concession_words(given_up, project.units)

    if decision:
        display.headline(
            f"The room has decided. The plan {outcome(decision.plan, project.units)}.", for_me(decision.plan)
        )
        if view.round.note:
            st.text(view.round.note)
    else:
        verdict = "Time to vote. Tap the plan that you prefer."
        if view.vote is not None:
            verdict = f"You voted for {letter(view.vote)}. You can still change your mind."
        display.headline(verdict, size=1.1)
        for place, (name, plan) in enumerate(options.items()):
            with st.container(gap="xxsmall"):
                st.button(
                    f"**{name}** {display.literal(outcome(plan, project.units))}",
                    key=f"vote_{place}",
                    type="primary" if place == view.vote else "secondary",
                    icon=":material/check_circle:" if place == view.vote else None,
                    width="stretch",
                    on_click=partial(attempt, seat.vote, view.stage, place),
                )
                st.caption(display.literal(for_me(plan)), text_alignment="center")
    chosen = ("Decision", decision.plan) if decision else None
    picture = room_picture(snapshot, project.units, options=options, chosen=chosen, font=13)
    display.chart(picture, "options", height=CHART_HEIGHT, alt="The plans on the frontier")
