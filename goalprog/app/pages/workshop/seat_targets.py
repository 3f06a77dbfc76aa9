"""A participant sets targets. A whole room moves its sliders at once, so a move does as little as it can."""

from dataclasses import fields, replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.workshop import seat_wishes
from goalprog.app.pages.workshop.acting import attempt
from goalprog.app.parts import board, display, inbox, live
from goalprog.app.parts.waiting import explain
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import concessions_for
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import can_preview, closer_than, preview, scheduled
from goalprog.engine.goals.slips import slip_in
from goalprog.engine.goals.suggestions import in_numbers, opening_targets
from goalprog.engine.goals.targets import MOST, SOONEST, Targets
from goalprog.engine.plan import Plan, deviations
from goalprog.presentation.ballot import planned_times_words
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.orders import led_by_promises
from goalprog.presentation.sentences import answer_sentence, concession_words, newer_outcome, outcome
from goalprog.presentation.workshop import making_words
from goalprog.saving.database import StoreError
from goalprog.service.tasks import Progress, compromise_for
from goalprog.service.workers import Stale
from goalprog.workshop.records import Refused
from goalprog.workshop.seat import Seat, SeatView
from models.errors import GoalprogError, SolverError
from models.plant.shop import Shop

# The fields of a participant that their board may change.
OWN_FIELDS = {"income", "makespan", "income_weight", "makespan_weight"}
# The seconds of search for the plan of a person who has wishes.
PATIENCE_WITH_WISHES = 0.25


def targets_form(seat: Seat, view: SeatView, progress: Progress) -> None:
    if view.is_sent_back:
        st.warning("The facilitator asks you to look at your targets again, and to submit them once more.")
    elif view.is_left_out:
        st.warning(
            "Your targets are left out of the compromise. Change them and submit again to have them count."
        )
    elif not view.round.project.units.has_tradeoff and view.round.takes_wishes:
        st.caption(
            "This plant has no targets to set. Add your wishes, or submit to agree with its best plan."
        )
    elif not view.round.project.units.has_tradeoff:
        st.caption("This plant has one best plan, so there are no targets to set. Submit to agree with it.")
    else:
        st.caption("What should the plant earn, and in how much time? Set your targets, then submit them.")
    if caution := planned_times_words(view.round.project):
        st.caption(caution)
    live.run(partial(_form, seat, view, progress))
    st.caption("You can revise your targets until the vote. This page's address brings you back as yourself.")


def _as_set(view: SeatView, progress: Progress) -> Participant:
    if person := view.unsent or view.submitted:
        return person
    targets = view.round.project.targets or opening_targets(progress.request.shop, progress.snapshot)
    if not view.round.project.units.has_tradeoff:
        targets = Targets.stated(MOST, SOONEST)
    opening = in_numbers(progress.snapshot, targets)
    return Participant(view.name, opening.income, opening.makespan)


def _answer(view: SeatView, progress: Progress, person: Participant) -> Answer:
    """What was submitted keeps its plan, since that is the one that may go on the ballot."""
    shop, snapshot = view.round.project.shop, progress.snapshot
    if (plan := view.own_plan) and person == view.submitted:
        return _as_answer(shop, plan, person)
    if person.wishes:
        # The frontier knows nothing of wishes. The plan stays until the person changes something.
        task = partial(compromise_for, progress.packed, [person], "sum", PATIENCE_WITH_WISHES)
        plan, _ = state.visitor().study(("own plan", progress.request.key, person), task, is_quick=True)
        return _as_answer(shop, plan, person)
    if can_preview(snapshot, person.targets):
        answer = preview(shop, snapshot, person.targets)
        # Only the schedule tells who is late.
        return scheduled(view.round.project.run, answer) if shop.orders else answer
    return state.visitor().reply(progress, person.targets, proves=False).answer


def _as_answer(shop: Shop, plan: Plan, person: Participant) -> Answer:
    shortfall, overrun = deviations(shop, plan, person.income, person.makespan)
    of_any_plan = {field.name: getattr(plan, field.name) for field in fields(Plan)}
    return Answer(**of_any_plan, income_shortfall=shortfall, makespan_overrun=overrun)


def _sentence(view: SeatView, snapshot: Snapshot, person: Participant, answer: Answer) -> str:
    shop, units = view.round.project.shop, view.round.project.units
    if person.wishes:
        # A target may be missed only for their sake, so nothing is said of what other plans can do.
        (given_up,) = concessions_for(shop, snapshot.spans, answer, [person])
        sentence = f"With your wishes, the closest plan {outcome(answer, units)}."
        if units.has_tradeoff:
            sentence += f" {concession_words(given_up, person, units)}"
        return led_by_promises(sentence, shop, answer, units)
    if not units.has_tradeoff:
        return answer_sentence(shop, answer, Targets.stated(MOST, SOONEST), units)
    targets = Targets(person.income, person.makespan, person.income_weight, person.makespan_weight)
    return answer_sentence(shop, answer, targets, units, snapshot.rules_out(targets.income, targets.makespan))


def _doubt(view: SeatView, person: Participant) -> str:
    project = view.round.project
    if board.unsettled_target() == "income":
        return f"Your income is not settled, so the target is {project.units.money(person.income)}."
    if board.unsettled_target() == "makespan":
        name = "date" if project.units.calendar else "time"
        return f"Your {name} is not settled, so the finish is {project.units.when(person.makespan)}."
    return slip_in(person, project.shop, project.units)


def _change(seat: Seat, progress: Progress, **changes: Any) -> None:
    """Keep new values for some of the person's fields. Raises InputError if they cannot stand."""
    try:
        seat.consider(replace(_as_set(seat.view(), progress), **changes))
    except (Refused, StoreError) as error:
        st.session_state.refusal = str(error)


def _board(seat: Seat, view: SeatView, progress: Progress, person: Participant, answer: Answer) -> None:
    project, snapshot, units = view.round.project, progress.snapshot, view.round.project.units
    targets = Targets(person.income, person.makespan, person.income_weight, person.makespan_weight)

    def change(**changes: Any) -> None:
        _change(seat, progress, **{name: changes[name] for name in changes.keys() & OWN_FIELDS})

    picture = frontier_picture(
        snapshot,
        targets,
        answer,
        units,
        is_clickable=False,
        has_table_steps=has_table_steps(project),
        shows_gap=False,
    )
    plant = project.shop.fingerprint
    board.draw(
        board.Scene(
            plant,
            project.shop,
            snapshot,
            units,
            targets,
            units.when(targets.makespan),
            answer,
            [_sentence(view, snapshot, person, answer)],
            picture,
        ),
        board.Moves(lambda: plant, change, lambda text: change(makespan=units.time_until(text))),
    )


def view_on_the_same_page(seat: Seat, drawn: SeatView) -> SeatView:
    """Return the room as it is now. If the page that was drawn no longer fits that, draw it again instead."""

    def page_of(view: SeatView) -> tuple[object, ...]:
        return view.name, view.label, view.stage, view.round, view.is_sent_back, view.is_left_out

    try:
        view = seat.view()
    except GoalprogError:
        st.rerun()
    if page_of(view) != page_of(drawn) or "refusal" in st.session_state:
        st.rerun()
    return view


def _form(seat: Seat, drawn: SeatView, progress: Progress) -> None:
    view = view_on_the_same_page(seat, drawn)
    project, snapshot, person = view.round.project, progress.snapshot, _as_set(view, progress)
    units = project.units
    try:
        answer = _answer(view, progress, person)
    except Stale:
        return
    except SolverError as error:
        explain(error)
        return

    def submit(is_sure: bool) -> None:
        # A number typed just before the tap arrives along with it, so the plan on the page may be old.
        inbox.catch_up()
        if seat_wishes.has_new_fault():
            return
        latest = _as_set(now := seat.view(), progress)
        is_known = latest == now.submitted and not board.unsettled_target()
        st.session_state.doubted = None if is_sure or is_known or not _doubt(view, latest) else latest
        if not st.session_state.doubted:
            seat.submit(view.round.number, latest, scheduled(project.run, _answer(now, progress, latest)))
            board.drop_fault()
            server.planner().look_closer(progress, latest.targets)

    if units.has_tradeoff:
        _board(seat, view, progress, person, answer)
    else:
        display.headline(_sentence(view, snapshot, person, answer), size=1.1)
    with st.container(gap="xsmall"):
        st.caption(f"**Your plan:** {display.literal(making_words(project.shop, answer))}")
        if view.round.takes_wishes:
            seat_wishes.wish_fields(view, person, answer, partial(_change, seat, progress))
    doubt = _doubt(view, person) if st.session_state.get("doubted") == person else ""
    is_sent, is_doubted = view.submitted == person, bool(doubt)
    if is_doubted:
        st.warning(display.literal(f"Is that what you mean? {doubt}"))
    label = "Submitted" if is_sent else "Submit the change" if view.submitted else "Submit my targets"
    if is_sent and view.is_left_out:
        label = "Submitted, but left out"
    st.button(
        "Yes, submit it" if is_doubted else label,
        key="sure" if is_doubted else "submit",
        type="secondary" if is_sent or is_doubted else "primary",
        icon=":material/check_circle:" if is_sent else ":material/send:",
        width="stretch",
        on_click=attempt,
        args=[submit, is_doubted],
    )
    if is_sent and not view.is_left_out and (better := closer_than(answer, project.shop, snapshot, person)):
        st.button(
            display.literal(f"Take a better plan, which {newer_outcome(better, answer, units)}"),
            icon=":material/trending_up:",
            width="stretch",
            on_click=attempt,
            args=[lambda: seat.submit(view.round.number, person, scheduled(project.run, better))],
        )
