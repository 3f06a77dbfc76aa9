"""The plan that a planner would run without goalprog, as they have written it down."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from goalprog.engine.plan import Plan
from models.tolerances import ROUNDING_ERROR


class OwnStep(NamedTuple):
    """Where and when one step of a lot runs, in an own plan that was taken from a schedule."""

    machine: str
    # Which of the station's machines, from 1.
    unit: int
    # Its place among all operations of the plan, by their starts.
    place: int


@dataclass(frozen=True)
class OwnLot:
    """One row of a planner's own plan."""

    # The name of a product, or else of an order.
    product: str
    amount: float
    # Lots run by rising sequence. None leaves the lot's place open.
    sequence: float | None = None
    # The machine that it takes where its routing has a choice. Empty leaves that open.
    machine: str = ""
    # The order that it is for, if the row names one.
    order: str = ""
    # Along its route. While they fit the plant, they go before `sequence` and `machine`.
    steps: tuple[OwnStep, ...] = ()


@dataclass(frozen=True)
class OwnPlan:
    """A planner's own plan. It names products and machines, so it outlasts edits of the plant."""

    lots: tuple[OwnLot, ...]
    # Where it came from, in words for the page and the report, such as "Sheet 'Our plan'".
    source: str = ""


def steps_by_lot(plan: Plan) -> dict[str, tuple[OwnStep, ...]]:
    """Return the steps of each lot in a plan's schedule. The lots go by their first starts."""
    steps: dict[str, dict[int, OwnStep]] = defaultdict(dict)
    for place, run in enumerate(sorted(plan.schedule, key=lambda run: run.start)):
        steps[run.lot or run.product][run.step] = OwnStep(run.machine, run.unit, place)
    return {name: tuple(route[number] for number in sorted(route)) for name, route in steps.items()}


def own_plan_of(plan: Plan, source: str = "") -> OwnPlan:
    """Return a plan, such as a released one, as an own plan that keeps its machines and its sequences."""
    orders = {order.order for order in plan.orders}
    runs = {run.lot or run.product: run for run in plan.schedule}
    lots = []
    unscheduled = dict(plan.quantities)
    for sequence, (name, steps) in enumerate(steps_by_lot(plan).items(), 1):
        product = runs[name].product
        amount = runs[name].amount or plan.quantities[product]
        order = name if name in orders else ""
        lots.append(OwnLot(product, amount, float(sequence), order=order, steps=steps))
        unscheduled[product] -= amount
    # A product that needs no machine is not in the schedule.
    for product, amount in unscheduled.items():
        if amount > ROUNDING_ERROR * plan.quantities[product]:
            lots.append(OwnLot(product, amount))
    return OwnPlan(tuple(lots), source)
