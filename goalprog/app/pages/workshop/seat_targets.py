"""A participant sets targets. A whole room moves its sliders at once, so a move does as little as it can."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.workshop.acting import attempt
from goalprog.app.parts import board, display, inbox, live
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import can_preview, closer_than, preview, scheduled
from goalprog.engine.goals.slips import slip_in
from goalprog.engine.goals.suggestions import in_numbers, opening_targets
from goalprog.engine.goals.targets import MOST, SOONEST, Targets
from goalprog.engine.plan import deviations
from goalprog.presentation.ballot import planned_times_words
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.sentences import answer_sentence, newer_outcome
from goalprog.saving.database import StoreError
from goalprog.service.tasks import Progress
from goalprog.workshop.records import Refused
from goalprog.workshop.seat import Seat, SeatView
from models.errors import GoalprogError

# The fields of a participant that their board may change.
OWN_FIELDS = {"income", "makespan", "income_weight", "makespan_weight"}


def targets_form(seat: Seat, view: SeatView, progress: Progress) -> None:
    if view.is_sent_back:
        st.warning("The facilitator asks you to look at your targets again, and to submit them once more.")
    elif view.is_left_out:
        st.warning(
            "Your targets are left out of the compromise. Change them and submit again to have them count."
        )
    elif not view.round.project.units.has_tradeoff:
        st.caption("This plant has one best plan, so there are no targets to set. Submit to agree with it.")
    else:
        st.caption("What should the plant earn, and in how much time? Set your targets, then submit them.")
    if caution := planned_times_words(view.round.project):
        st.caption(caution)
    live.run(partial(_form, seat, view, progress))
    st.caption("You can revise your targets until the vote. This page's address brings you back as yourself.")


def _wish(view: SeatView, progress: Progress) -> Participant:
    if wish := view.wish or view.submitted:
        return wish
    targets = view.round.project.targets or opening_targets(progress.request.shop, progress.snapshot)
    if not view.round.project.units.has_tradeoff:
        targets = Targets.stated(MOST, SOONEST)
    opening = in_numbers(progress.snapshot, targets)
    return Participant(view.name, opening.income, opening.makespan)


def _answer(view: SeatView, progress: Progress, wish: Participant) -> Answer:
    """What was submitted keeps its plan, since that is the one that may go on the ballot."""
    shop, snapshot = view.round.project.shop, progress.snapshot
    if (plan := view.own_plan) and wish == view.submitted:
        shortfall, overrun = deviations(shop, plan, wish.income, wish.makespan)
        return Answer(**vars(plan), income_shortfall=shortfall, makespan_overrun=overrun)
    if can_preview(snapshot, wish.targets):
        answer = preview(shop, snapshot, wish.targets)
        # Only the schedule tells who is late.
        return scheduled(view.round.project.run, answer) if shop.orders else answer
    return state.visitor().reply(progress, wish.targets, proves=False).answer


def _doubt(view: SeatView, wish: Participant) -> str:
    project = view.round.project
    if board.unsettled_target() == "income":
        return f"Your income is not settled, so the target is {project.units.money(wish.income)}."
    if board.unsettled_target() == "makespan":
        name = "date" if project.units.calendar else "time"
        return f"Your {name} is not settled, so the finish is {project.units.when(wish.makespan)}."
    return slip_in(wish, project.shop, project.units)


def _board(seat: Seat, view: SeatView, progress: Progress, wish: Participant, answer: Answer) -> None:
    project, snapshot, units = view.round.project, progress.snapshot, view.round.project.units
    targets = Targets(wish.income, wish.makespan, wish.income_weight, wish.makespan_weight)

    def change(**fields: Any) -> None:
        try:
            changed = replace(
                _wish(seat.view(), progress), **{name: fields[name] for name in fields.keys() & OWN_FIELDS}
            )
            seat.consider(changed)
        except (Refused, StoreError) as error:
            st.session_state.refusal = str(error)

    picture = frontier_picture(
        snapshot,
        targets,
        answer,
        units,
        is_clickable=False,
        has_table_steps=has_table_steps(project),
        shows_gap=False,
    )
    sentence = answer_sentence(
        project.shop, answer, targets, units, snapshot.rules_out(targets.income, targets.makespan)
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
            [sentence],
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
    project, snapshot, wish = view.round.project, progress.snapshot, _wish(view, progress)
    units, answer = project.units, _answer(view, progress, wish)

    def submit(is_sure: bool) -> None:
        # A number typed just before the tap arrives along with it, so the plan on the page may be old.
        inbox.catch_up()
        latest = _wish(now := seat.view(), progress)
        is_known = latest == now.submitted and not board.unsettled_target()
        st.session_state.doubted = None if is_sure or is_known or not _doubt(view, latest) else latest
        if not st.session_state.doubted:
            seat.submit(view.round.number, latest, scheduled(project.run, _answer(now, progress, latest)))
            board.drop_fault()
            server.planner().look_closer(progress, latest.targets)

    if units.has_tradeoff:
        _board(seat, view, progress, wish, answer)
    else:
        display.headline(
            answer_sentence(project.shop, answer, Targets.stated(MOST, SOONEST), units), size=1.1
        )
    doubt = _doubt(view, wish) if st.session_state.get("doubted") == wish else ""
    is_sent, is_doubted = view.submitted == wish, bool(doubt)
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
    if is_sent and not view.is_left_out and (better := closer_than(answer, project.shop, snapshot, wish)):
        st.button(
            display.literal(f"Take a better plan, which {newer_outcome(better, answer, units)}"),
            icon=":material/trending_up:",
            width="stretch",
            on_click=attempt,
            args=[lambda: seat.submit(view.round.number, wish, scheduled(project.run, better))],
        )
