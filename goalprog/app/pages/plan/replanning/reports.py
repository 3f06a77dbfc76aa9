"""What a planner reports in an update, and the project that it comes to."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import count
from typing import NamedTuple

from goalprog.dates.typed import day_name
from goalprog.project import Project
from goalprog.replanning.update import Moment, Progress, moment_words
from goalprog.tables.draft import Draft
from goalprog.tables.editing import with_row
from goalprog.tables.hours_editing import with_downtime
from goalprog.tables.text import Entry
from goalprog.tables.units import Units
from models.errors import InputError
from models.plan import ScheduledOperation
from models.replay import begun_operations

# A working time in a plant without a calendar. With one it is a moment, or a whole day.
When = float | date


class Breakdown(NamedTuple):
    """A machine that is down. `unit` is None for all the machines of its station."""

    machine: str
    unit: int | None
    begin: When
    end: When


class RushOrder(NamedTuple):
    """A firm order at the product's usual price."""

    product: str
    quantity: float
    due: When | None


@dataclass(frozen=True)
class FloorReport:
    """What time it is, and all that is not as the released plan has it."""

    now: Moment
    progress: tuple[Progress, ...] = ()
    breakdown: Breakdown | None = None
    rush_order: RushOrder | None = None


def updated(project: Project, report: FloorReport) -> Project:
    """Return the project that goes on from its released plan. Raises InputError if that cannot be."""
    reported = with_report(project, report)
    begun_steps_of(reported)
    return reported


def with_report(project: Project, report: FloorReport) -> Project:
    """Return what `updated` does, without checking it against the tables."""
    if not project.released:
        raise InputError("No plan is released, so there is none to update.")
    draft = project.draft
    if report.breakdown:
        draft = _with_breakdown(draft, report.breakdown, project.units)
    if report.rush_order:
        draft = _with_rush_order(draft, report.rush_order, report.now, project.units)
    return replace(project, draft=draft, update=project.released.update(report.now, report.progress))


def begun_steps_of(project: Project) -> tuple[ScheduledOperation, ...]:
    """Return the operations that have begun. Raises InputError if the update does not fit the tables."""
    return tuple(begun_operations(project.shop, project.shop_type))


def when_words(when: When, units: Units) -> str:
    """Return a time as it was understood, such as "Thu 14 Jan" or "Thu 14 Jan 12:00"."""
    if isinstance(when, datetime) or not isinstance(when, date):
        return moment_words(when, units)
    return day_name(when, units.calendar.start.year if units.calendar else 0)


def check_breakdown(breakdown: Breakdown, units: Units) -> None:
    """Raise InputError if it does not end after it begins."""
    begin, end = breakdown.begin, breakdown.end
    if _is_over_by(end, begin):
        raise InputError(
            f"The breakdown must end after it begins. It is from {when_words(begin, units)} "
            f"until {when_words(end, units)}."
        )


def _with_breakdown(draft: Draft, breakdown: Breakdown, units: Units) -> Draft:
    check_breakdown(breakdown, units)
    machine, unit, begin, end = breakdown
    return with_downtime(draft, machine, begin, end, unit)


def _with_rush_order(draft: Draft, order: RushOrder, now: Moment, units: Units) -> Draft:
    taken = {name.casefold() for name in (*draft.names("orders"), *draft.products)}
    name = next(f"Rush {number}" for number in count(1) if f"rush {number}" not in taken)
    cells: dict[str, Entry] = {"order": name, "product": order.product, "quantity": order.quantity}
    if order.due is not None:
        if _is_over_by(order.due, now):
            raise InputError(
                f"The rush order must be due after the time now, {when_words(now, units)}. "
                f"It is due {when_words(order.due, units)}."
            )
        cells["due"] = _cell(order.due)
    return with_row(draft, "orders", cells)


def _is_over_by(end: When, moment: When) -> bool:
    """Return whether something that lasts until `end` is over by a moment. A day lasts until midnight."""
    if not isinstance(end, date) or not isinstance(moment, date):
        assert not isinstance(end, date) and not isinstance(moment, date)
        return end <= moment
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, datetime.min.time())
    if isinstance(end, datetime):
        return end <= moment
    return end < moment.date()


def _cell(when: When) -> Entry:
    if isinstance(when, datetime):
        return when.isoformat(sep=" ", timespec="minutes")
    if isinstance(when, date):
        return when.isoformat()
    return float(when)
