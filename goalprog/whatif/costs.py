"""What the changes of a what-if cost, by the figures that the user has given for their inputs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from goalprog.checks import check_number
from goalprog.dates.hours import HOUR
from goalprog.figures import tidy
from goalprog.project import Change, ChangeCost, Outlay, Project
from goalprog.tables.units import MINUTES, Units
from goalprog.whatif.changes import SATURDAY, changed, changes_calendar
from goalprog.whatif.hour_edits import EXTRA_HOURS, SATURDAY_HOURS, hours_added
from goalprog.whatif.levers import Lever
from goalprog.whatif.overruling import is_overruling

# The ways to pay, which are the values of `ChangeCost.per`.
PER_PLAN = "plan"
PER_HOUR = "hour"
PER_UNIT = "unit"
PURCHASE = "purchase"

# A cost of one of these inputs is for more of it, or for less. A change the other way is free.
PAID_WHEN_RAISED = ("speed", "use", "time", "machines", "max", "makespan-target", EXTRA_HOURS, SATURDAY.kind)
PAID_WHEN_LOWERED = ("setups", "changeovers")
_HOURLY_KINDS = (EXTRA_HOURS, SATURDAY.kind, "time", "makespan-target")


class Charge(NamedTuple):
    """One cost, and how many times it is paid: once, or for each hour, unit or machine added."""

    cost: ChangeCost
    times: float


def _input_of(change: Change) -> tuple[str, str]:
    """Return the kind and the name under which a change's cost is kept."""
    return SATURDAY.kind if change.kind == SATURDAY_HOURS else change.kind, change.name


def cost_for(project: Project, change: Change) -> ChangeCost | None:
    """Return the cost that the user has given for the input of this change, if any."""
    return next((cost for cost in project.change_costs if (cost.kind, cost.name) == _input_of(change)), None)


def with_cost(project: Project, change: Change, amount: float, per: str) -> Project:
    """Return the project with a cost for the input of this change. An amount of 0 takes the cost away."""
    check_number("cost", amount, least=0)
    others = tuple(cost for cost in project.change_costs if cost is not cost_for(project, change))
    own = (ChangeCost(*_input_of(change), amount, per),) if amount else ()
    return replace(project, change_costs=others + own)


def costable(project: Project, changes: Sequence[Change]) -> list[Change]:
    """Return the changes that can have a cost, one for each input. Raises InputError if one does not fit."""
    by_input: dict[tuple[str, str], Change] = {}
    for change in changes:
        is_free = is_overruling(change) or change.kind.endswith(("-weight", "income-target"))
        if not is_free and _growth(project, change) > 0:
            by_input.setdefault(_input_of(change), change)
        project = changed(project, [change])
    return list(by_input.values())


def ways_to_pay(change: Change) -> tuple[str, ...]:
    """Return the ways in which a change can be paid for, the likeliest first."""
    kind, _ = _input_of(change)
    if kind in _HOURLY_KINDS:
        return PER_HOUR, PER_PLAN
    if kind == "use":
        return PER_UNIT, PER_PLAN
    if kind == "machines":
        return PURCHASE, PER_PLAN, PER_HOUR
    if kind in ("speed", *PAID_WHEN_LOWERED):
        return PURCHASE, PER_PLAN
    return PER_PLAN, PURCHASE


def is_paid_by_the_hour(units: Units) -> bool:
    """Return whether time is paid in hours. A plant that counts in shifts, say, pays for each of those."""
    return units.reads_in_hours or units.calendar is not None


def charges_for(project: Project, changes: Sequence[Change], makespan: float) -> list[Charge]:
    """Return what is paid for these changes to the project. `makespan` is that of the plan with them."""
    if not any(cost_for(project, change) for change in changes):
        return []
    end = changed(project, changes).units.moment(makespan)
    added: dict[ChangeCost, float] = defaultdict(float)
    before = project
    for change in changes:
        after = changed(before, [change])
        cost = cost_for(project, change)
        if cost and cost.per == PER_HOUR and changes_calendar(change):
            if _growth(before, change) > 0:
                added[cost] += hours_added(before, after, end)
        elif cost:
            added[cost] += _growth(before, change)
        before = after
    return [
        Charge(cost, tidy(_times_paid(cost, amount, project.units, makespan)))
        for cost, amount in added.items()
        if amount > 0
    ]


def _growth(project: Project, change: Change) -> float:
    """Return how far a change moves its input in the direction that is paid for, or 1 if either is."""
    if change.kind == SATURDAY_HOURS:
        return change.amount
    if change.kind == SATURDAY.kind or change.kind not in (*PAID_WHEN_RAISED, *PAID_WHEN_LOWERED):
        return 1.0
    lever = Lever(change.kind, change.name)
    if lever.is_in_percent or lever.is_about_hours:
        rise = change.amount - lever.value(project) if change.how == "=" else change.amount
    else:
        rise = lever.value(changed(project, [change])) - lever.value(project)
    # A limit where there was none is no rise.
    if not math.isfinite(rise):
        return 0.0
    return -rise if change.kind in PAID_WHEN_LOWERED else rise


def _times_paid(cost: ChangeCost, added: float, units: Units, makespan: float) -> float:
    """Return how many times a cost is paid for so much more of its input."""
    hours_per_time_unit = MINUTES[units.time] / HOUR if is_paid_by_the_hour(units) else 1.0
    if cost.per != PER_HOUR:
        return added if cost.per == PER_UNIT or cost.kind == "machines" else 1.0
    if cost.kind == "machines":
        return added * makespan * hours_per_time_unit
    if cost.kind in (EXTRA_HOURS, SATURDAY.kind):
        return added
    return added * hours_per_time_unit


def outlay_of(charges: Sequence[Charge]) -> Outlay:
    """Return the sum that is paid for each plan, and the sum that is paid once."""
    each_plan = sum(cost.amount * times for cost, times in charges if cost.per != PURCHASE)
    purchase = sum(cost.amount * times for cost, times in charges if cost.per == PURCHASE)
    return Outlay(tidy(each_plan), tidy(purchase))


def plans_to_pay_back(purchase: float, left: float) -> int | None:
    """Return after how many plans, each of which leaves so much, a purchase is paid. None means never."""
    return math.ceil(tidy(purchase / left)) if left > 0 else None
