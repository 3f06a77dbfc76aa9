"""How a new plan differs from the earlier one: what moved, and which orders are newly late."""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypeVar

from goalprog.engine.plan import Plan
from goalprog.engine.results import KindOfMove, Move
from goalprog.replanning.update import Update, date_of, working_time_of
from goalprog.tables.units import Units
from models.plan import ScheduledOperation
from models.plant.earlier_plan import EarlierOperation

AnyPlan = TypeVar("AnyPlan", bound=Plan)

# Two amounts or starts that differ by no more than this share are the same. It exceeds the solver's error.
_SAME = 1e-6
# Two dates that were each rounded to the minute may stand for the same start.
_ROUNDING_OF_DATES = timedelta(minutes=1)


def revised(plan: AnyPlan, update: Update | None, units: Units) -> AnyPlan:
    """Return the plan with `revision`, `now`, `moved`, `newly_late` and `progress`, given an update."""
    if update is None:
        return plan
    return replace(
        plan,
        revision=update.revision + 1,
        now=working_time_of(update.now, units),
        now_at=date_of(update.now, units),
        moved=moves(plan, update, units),
        newly_late=newly_late(plan, update),
        # A step that had not begun was planned again, so its new start says all there is to say.
        progress=tuple(report for report in update.reports_in(units) if report.done > 0),
    )


def newly_late(plan: Plan, update: Update) -> tuple[str, ...]:
    """Return the late orders that the earlier plan had on time, had declined or did not know."""
    late_before = {order for order, late in update.lateness if late > 0}
    return tuple(order.order for order in plan.orders if order.late and order.order not in late_before)


def lots_ending_later(plan: Plan, update: Update, units: Units) -> set[str]:
    """Return the lots whose last operation ends later than in the earlier plan, by the clock if there is one.

    Their lateness would not tell, since it counts working time, which other hours change.
    """
    last_planned = {run.lot: run for run in sorted(update.schedule, key=lambda run: run.end)}
    later = set()
    for run in plan.schedule:
        was = last_planned.get(run.lot)
        if was is None:
            continue
        ends_at = units.moment(run.end)
        if ends_at and was.ends_at:
            is_later = ends_at - was.ends_at > _ROUNDING_OF_DATES
        else:
            is_later = run.end > was.end * (1 + _SAME)
        if is_later:
            later.add(run.lot)
    return later


def moves(plan: Plan, update: Update, units: Units) -> tuple[Move, ...]:
    """Return an entry for each step that differs from the earlier plan, the soonest first."""
    earlier = update.earlier_in(units)
    unmatched = {
        (was.lot, was.product, was.step): (was, planned.starts_at if units.calendar else None)
        for was, planned in zip(earlier.operations, update.schedule, strict=True)
    }
    found = []
    for run in plan.schedule:
        starts_at = units.moment(run.start, is_start=True)
        move = Move(
            run.lot, run.product, run.step, "added", run.machine, run.unit, run.amount, run.start, starts_at
        )
        match = unmatched.pop((run.lot, run.product, run.step), None)
        if match is None:
            found.append(move)
            continue
        was, was_starts_at = match
        change = _change_of(run, was, earlier.precision)
        # With other hours, the same working time may fall on another day.
        if not change and starts_at and was_starts_at and abs(starts_at - was_starts_at) > _ROUNDING_OF_DATES:
            change = "start"
        if change:
            found.append(_with_past(replace(move, change=change), was, was_starts_at, units))
    for was, was_starts_at in unmatched.values():
        found.append(_with_past(Move(was.lot, was.product, was.step, "dropped"), was, was_starts_at, units))
    return tuple(sorted(found, key=_first_time))


def _change_of(run: ScheduledOperation, was: EarlierOperation, precision: float) -> KindOfMove | None:
    if (run.machine, run.unit) != (was.machine, was.unit):
        return "machine"
    if not math.isclose(run.amount, was.amount, rel_tol=_SAME):
        return "amount"
    if abs(run.start - was.start) > precision + _SAME * max(run.end, was.start):
        return "start"
    return None


def _with_past(move: Move, was: EarlierOperation, starts_at: datetime | None, units: Units) -> Move:
    return replace(
        move,
        was_machine=was.machine,
        was_unit=was.unit,
        was_amount=was.amount,
        was_start=was.start,
        was_starts_at=starts_at or units.moment(was.start, is_start=True),
    )


def _first_time(move: Move) -> float:
    """Return when the floor first notices a move."""
    return min(time for time in (move.start, move.was_start) if time is not None)
