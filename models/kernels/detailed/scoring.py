"""A timed plan's figures, and what they cost in each rank."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.detailed.figures import DISTURBANCE, EXCESS, FIRST_TOTAL, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.detailed.ranks import Rank
from models.kernels.detailed.layout import NOTHING, Layout, records
from models.kernels.detailed.timing import Floor
from models.kernels.kernel import Floats, Records, kernel, record_type
from models.plant.shop import Vector
from models.tolerances import CHECK_TOLERANCE, CLEAR_OF_ROUNDING

TERM = record_type("slope offset floor", "ends_group", "figure")
# `held` is the cost to keep or to beat. An annealing's energy counts the rank `weight` times.
RANK = record_type("ceiling noise held weight usual_weight", "first_term term_count")

# What it weighs to add or drop an operation, or to give it another machine or amount.
ANOTHER_JOB = 2.0
# What it weighs to move its start, and up to twice as much if that is far. One that could start earlier
# weighs least, since it can usually wait for its time.
LATER = 1.0
EARLIER = 0.25


class Judge(NamedTuple):
    """The ranks, as arrays."""

    ranks: Records
    terms: Records


def judge_of(ranks: Sequence[Rank], held: Sequence[float], sizes: Vector) -> Judge:
    """Return the arrays for these ranks, in plans whose figures have about these sizes."""
    rank_rows = []
    term_rows: list[dict[str, float]] = []
    for rank, cost in zip(ranks, held, strict=True):
        first_term = len(term_rows)
        for group in rank.groups:
            for place, term in enumerate(group, 1):
                term_rows.append(term._asdict() | {"ends_group": place == len(group)})
        terms = {"first_term": first_term, "term_count": len(term_rows) - first_term}
        costs = {"ceiling": rank.ceiling, "noise": rank.noise(sizes), "held": cost}
        rank_rows.append(terms | costs | {"weight": 0.0, "usual_weight": 0.0})
    return Judge(records(RANK, rank_rows), records(TERM, term_rows))


@kernel
def cost_in(judge: Judge, number: int, figures: Floats, are_totals_known: bool) -> float:
    """Return a rank's cost. Without the totals, each term about one counts as low as it can be."""
    rank = judge.ranks[number]
    worst = -np.inf
    total = 0.0
    for place in range(rank.first_term, rank.first_term + rank.term_count):
        term = judge.terms[place]
        if are_totals_known or term.figure < FIRST_TOTAL:
            total += max(term.floor, term.offset + term.slope * figures[term.figure])
        else:
            total += term.floor
        if term.ends_group:
            worst = max(worst, total)
            total = 0.0
    return min(worst, rank.ceiling)


@kernel
def lateness_of(ready: float, due: float) -> float:
    """Return how late a lot is, or 0 if that may be only rounding."""
    late = ready - due
    return late if late > CLEAR_OF_ROUNDING * ready else 0.0


@kernel
def disturbance_of(layout: Layout, floor: Floor, operation: int) -> float:
    """Return how much one operation of a timed plan disturbs a floor that is running an earlier one."""
    facts = layout.facts[0]
    step = layout.operations[operation]
    amount = floor.lots[step.lot].amount
    if amount == 0:
        return facts.move_size * ANOTHER_JOB * (step.planned_option != NOTHING)
    run = floor.runs[operation]
    is_same_amount = abs(amount - layout.lots[step.lot].planned_amount) <= CHECK_TOLERANCE * amount
    if run.option != step.planned_option or not is_same_amount:
        return facts.move_size * ANOTHER_JOB
    shift = abs(run.start - step.planned_start)
    if shift <= facts.precision + CHECK_TOLERANCE * run.start:
        return 0.0
    weight = LATER if run.start > step.planned_start else EARLIER
    return facts.move_size * weight * (1 + shift / (shift + facts.move_size))


@kernel
def _excess(total: float, lower: float, upper: float, size: float) -> float:
    beyond = max(total - upper, lower - total)
    return beyond / size if beyond > CLEAR_OF_ROUNDING * size else 0.0


@kernel
def add_up_amounts(layout: Layout, floor: Floor) -> tuple[float, float]:
    """Write the totals that follow from the amounts alone. Returns their part of income and excess."""
    facts = layout.facts[0]
    figures = floor.figures
    resource_count = facts.orders - facts.resources
    for number in range(len(layout.products)):
        figures[facts.products + number] = 0.0
        floor.stock[number] = 0.0
    for resource in range(resource_count):
        figures[facts.resources + resource] = 0.0

    income = 0.0
    for number in range(len(layout.lots)):
        lot = layout.lots[number]
        amount = floor.lots[number].amount
        income += lot.margin * amount
        figures[facts.products + lot.product] += amount
        if lot.is_free:
            floor.stock[lot.product] += amount

    excess = 0.0
    for number in range(len(layout.products)):
        product = layout.products[number]
        amount = figures[facts.products + number]
        stock = floor.stock[number]
        if amount > 0:
            income -= product.setup_cost
            for resource in range(resource_count):
                figures[facts.resources + resource] += (
                    amount * layout.uses[number * resource_count + resource]
                )
        if stock < product.minimum or stock > product.maximum:
            excess += _excess(stock, product.minimum, product.maximum, max(stock, product.minimum))
    return income, excess


@kernel
def add_up_times(layout: Layout, floor: Floor, income: float, excess: float) -> None:
    """Write the other figures of a timed plan, given what `add_up_amounts` returned."""
    facts = layout.facts[0]
    figures = floor.figures
    makespan = 0.0
    promised = 0.0
    all_orders = 0.0
    for number in range(len(layout.lots)):
        lot = layout.lots[number]
        late = 0.0
        if floor.lots[number].amount > 0:
            ready = floor.lots[number].ready
            if lot.takes_time:
                makespan = max(makespan, ready)
            late = lateness_of(ready, lot.due)
            if facts.waits_by_clock and (
                late > 0 or lateness_of(floor.lots[number].rested, lot.due_by_clock) > 0
            ):
                late = max(late, facts.least_lateness)
            promised += late * lot.is_promise
            all_orders += late
            income -= late * lot.late_cost
        if lot.is_order:
            figures[facts.orders + number] = late
            figures[facts.taken + number] = 1.0 if floor.lots[number].amount > 0 else 0.0

    flow_time = 0.0
    for number in range(len(layout.machines)):
        machine = layout.machines[number]
        work = floor.machines[number].work
        income -= machine.rate * work
        flow_time += floor.machines[number].ends
        if machine.is_first_of_station:
            figures[facts.limits + machine.station] = work
        else:
            figures[facts.limits + machine.station] += work
    for number in range(len(layout.limits)):
        limit = layout.limits[number]
        excess += _excess(figures[limit.figure], limit.required, limit.available, limit.size)

    figures[INCOME] = income
    figures[MAKESPAN] = makespan
    figures[LATENESS] = promised
    figures[EXCESS] = excess
    figures[FLOW_TIME] = flow_time
    figures[facts.all_orders] = all_orders
    if facts.move_size > 0:
        figures[DISTURBANCE] = 0.0
        for operation in range(len(layout.operations)):
            figures[DISTURBANCE] += disturbance_of(layout, floor, operation)
