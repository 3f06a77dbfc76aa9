"""What is said of a plan that goes on from an earlier one: what has begun, moved or become late."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from goalprog.dates.hours import ALWAYS
from goalprog.engine.plan import Plan
from goalprog.engine.results import Move
from goalprog.figures import counted, plain
from goalprog.presentation.text_table import ABSENT, TextTable
from goalprog.project import Project
from goalprog.replanning.comparison import lots_ending_later, moves, newly_late
from goalprog.replanning.update import Update, moment_words, working_time_of
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import MINUTES, Units
from models.errors import NAMES_LISTED, listed
from models.tolerances import CLEAR_OF_ROUNDING

_AMOUNT_DIGITS = 5
# For each kind of move: its words in a table, and what one step and several steps do in a sentence.
_WORDS = {
    "Later": ("starts later", "start later"),
    "Earlier": ("starts earlier", "start earlier"),
    "Another machine": ("goes to another machine", "go to another machine"),
    "Another amount": ("has another amount", "have another amount"),
    "New": ("is new", "are new"),
    "Dropped": ("is dropped", "are dropped"),
}
_LABELS = {"machine": "Another machine", "amount": "Another amount", "added": "New", "dropped": "Dropped"}


def update_sentences(project: Project, plan: Plan) -> list[str]:
    """Return what has begun, what moved and which orders are newly late, if the project has an update."""
    update = project.update
    if update is None:
        return []
    units = project.units
    moved = moves(plan, update, units)
    sentences = [
        begun_sentence(update, plan, units),
        _behind_sentence(moved, update, units),
        moved_sentence(moved),
        *order_sentences(update, plan, units),
    ]
    return [sentence for sentence in sentences if sentence]


def order_sentences(update: Update, plan: Plan, units: Units) -> list[str]:
    """Return which orders are newly late, later still, or no longer taken."""
    sentences = [
        newly_late_sentence(update, plan, units),
        _later_still_sentence(update, plan, units),
        _declined_sentence(update, plan),
    ]
    return [sentence for sentence in sentences if sentence]


def begun_sentence(update: Update, plan: Plan, units: Units) -> str:
    """Return a sentence such as "At Wed 7 Oct 10:00, 5 of 12 steps are done and 2 are under way."."""
    now = working_time_of(update.now, units)
    rounding = CLEAR_OF_ROUNDING * now
    reported = {(report.lot, report.step) for report in update.reports_in(units) if report.done > 0}
    begun = [run for run in plan.schedule if run.start < now - rounding or (run.lot, run.step) in reported]
    under_way = sum(run.end > now + rounding for run in begun)
    done = len(begun) - under_way
    moment = f"{'At' if units.calendar else 'After'} {moment_words(update.now, units)}"
    if not begun:
        return f"{moment}, nothing has begun."
    steps = counted(len(plan.schedule), "step")
    if not done:
        return f"{moment}, {under_way:,} of {steps} {_are(under_way)} under way."
    if not under_way:
        return f"{moment}, {done:,} of {steps} {_are(done)} done."
    return f"{moment}, {done:,} of {steps} {_are(done)} done and {under_way:,} {_are(under_way)} under way."


def _behind_sentence(moved: Sequence[Move], update: Update, units: Units) -> str:
    """Return how many steps the earlier plan began before now and this one does not, or "" if none."""
    now = working_time_of(update.now, units) * (1 - CLEAR_OF_ROUNDING)
    count = sum(
        move.was_start is not None and move.was_start < now and (move.start is None or move.start >= now)
        for move in moved
    )
    if not count:
        return ""
    return f"{counted(count, 'step')} should have begun by then, and {'has' if count == 1 else 'have'} not."


def moved_sentence(moved: Sequence[Move]) -> str:
    """Return a sentence such as "3 steps start later, 1 goes to another machine and 2 are new."."""
    if not moved:
        return "No step has moved."
    counts = Counter(map(_label_of, moved))
    parts: list[str] = []
    for label, (one_does, several_do) in _WORDS.items():
        count = counts[label]
        if count:
            subject = f"{count:,}" if parts else counted(count, "step")
            parts.append(f"{subject} {one_does if count == 1 else several_do}")
    return f"{listed(parts)}."


def newly_late_sentence(update: Update, plan: Plan, units: Units) -> str:
    """Return the orders that are newly late, each with its lateness, or "" if the plan has no orders."""
    if not plan.orders:
        return ""
    lateness = {order.order: order.late or 0.0 for order in plan.orders}
    names = sorted(newly_late(plan, update), key=lambda name: -lateness[name])
    if not names:
        return "No order is newly late."
    if len(names) == 1:
        return f"Order {names[0]} is newly late, by {units.delay(lateness[names[0]])}{units.in_working_time}."
    orders = [f"{name} by {units.delay(lateness[name])}" for name in names]
    return f"{len(names):,} orders are newly late{units.in_working_time}: {listed(orders, NAMES_LISTED)}."


def _later_still_sentence(update: Update, plan: Plan, units: Units) -> str:
    """Return the orders that were late already and are now ready later, or "" if there are none."""
    was_late = {order for order, late in update.lateness if late > 0}
    later = was_late & lots_ending_later(plan, update, units)
    names = [order.order for order in plan.orders if order.late and order.order in later]
    if not names:
        return ""
    return f"{_orders(names)}, already late, {_are(len(names))} now later still."


def _declined_sentence(update: Update, plan: Plan) -> str:
    """Return the quotes that the earlier plan took and this one does not, or "" if there are none."""
    taken = {order for order, _ in update.lateness}
    names = [order.order for order in plan.orders if not order.accepted and order.order in taken]
    if not names:
        return ""
    return f"{_orders(names)}, which the earlier plan took, {_are(len(names))} now declined."


def _orders(names: Sequence[str]) -> str:
    return f"{'Order' if len(names) == 1 else 'Orders'} {listed(names, NAMES_LISTED)}"


def moves_table(project: Project, plan: Plan) -> TextTable:
    """Return a row for each step that differs from the earlier plan, the soonest first."""
    headings = ["Lot", "Step", "Change", "Machine", "Amount", "Was to start", "Starts"]
    if project.update is None:
        return headings, []
    units = project.units
    stations = {machine.name for machine in project.shop.machines if machine.count > 1}
    rows = []
    for move in moves(plan, project.update, units):
        was_machine = _machine_words(move.was_machine, move.was_unit, stations)
        machine = _machine_words(move.machine, move.unit, stations)
        rows.append(
            [
                move.lot,
                str(move.step),
                _label_of(move),
                _change_words(was_machine, machine),
                _change_words(_amount_words(move.was_amount), _amount_words(move.amount)),
                _start_words(move.was_start, move.was_starts_at, units),
                _start_words(move.start, move.starts_at, units),
            ]
        )
    return headings, rows


def update_notes(update: Update | None, units: Units) -> list[str]:
    """Return warnings that the earlier plan was made with another calendar, where that changes its past."""
    if update is None:
        return []
    dates = [run.starts_at for run in update.schedule if run.starts_at]
    if dates and not units.calendar:
        return [
            "The earlier plan has dates, but the plant now has no calendar, so only its working times "
            "count. Give the same start and hours as before."
        ]
    if _has_lost_its_hours(update, units):
        return [
            "The earlier plan paused outside working hours, but the plant now works around the clock. "
            "If that is not meant, give the same hours as before."
        ]
    earlier = update.earlier_in(units)
    closed = [
        planned.starts_at
        for planned, run in zip(update.schedule, earlier.operations, strict=True)
        if planned.starts_at
        and planned.starts_at < (units.moment(earlier.now, is_start=True) or planned.starts_at)
        and planned.starts_at not in (units.moment(run.start, is_start=True), units.moment(run.start))
    ]
    if not closed:
        return []
    return [
        f"The earlier plan starts {counted(len(closed), 'step')} when the plant is now closed, the first at "
        f"{moment_words(min(closed), units)}. Such a step counts from the next opening. "
        "If the plant was open then, give it those hours."
    ]


def _has_lost_its_hours(update: Update, units: Units) -> bool:
    """Return whether the plant has no working hours, and counts time that the earlier plan left out."""
    calendar = units.calendar
    if not calendar or calendar.hours != ALWAYS or not update.schedule:
        return False
    first = min(update.schedule, key=lambda run: run.start)
    last = max(update.schedule, key=lambda run: run.start)
    if not (first.starts_at and last.starts_at):
        return False
    minutes_now = calendar.worked_by(last.starts_at) - calendar.worked_by(first.starts_at)
    # Each of the two dates is rounded to a minute.
    return minutes_now > (last.start - first.start) * MINUTES[units.time] + 2


def _label_of(move: Move) -> str:
    if move.change != "start":
        return _LABELS[move.change]
    if move.starts_at and move.was_starts_at and move.starts_at != move.was_starts_at:
        is_later = move.starts_at > move.was_starts_at
    else:
        is_later = (move.start or 0.0) > (move.was_start or 0.0)
    return "Later" if is_later else "Earlier"


def _are(count: int) -> str:
    return "is" if count == 1 else "are"


def _change_words(before: str, after: str) -> str:
    """Return one cell for what was and what is, either of which may be ""."""
    if before and after and before != after:
        return f"{after} (was {before})"
    return after or before


def _machine_words(machine: str | None, unit: int | None, stations: set[str]) -> str:
    if machine is None:
        return ""
    if machine in stations:
        return f"{machine_label(machine)} no. {unit}"
    return machine_label(machine)


def _amount_words(amount: float | None) -> str:
    if amount is None:
        return ""
    return plain(amount, _AMOUNT_DIGITS)


def _start_words(start: float | None, date: datetime | None, units: Units) -> str:
    if start is None:
        return ABSENT
    if date:
        return moment_words(date, units)
    if units.reads_in_hours:
        return units.duration(start)
    return plain(start, _AMOUNT_DIGITS)
