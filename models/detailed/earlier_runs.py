"""Finds the operations of an earlier plan in the present tables, and refuses begun work that has no place."""

from dataclasses import replace
from typing import NamedTuple

from models.detailed.plant import DetailedPlant
from models.errors import InputError
from models.plant.earlier_plan import EarlierOperation, EarlierPlan, Report
from models.plant.orders import Order
from models.plant.scheduled import ScheduledOperation
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE

_WAYS_OUT = "Undo that change to the tables, or report the step as not begun."


class EarlierRun(NamedTuple):
    """An operation of an earlier plan, by the numbers of a plant."""

    operation: int
    option: int
    start: float
    reports: tuple[Report, ...]


def lots_as_orders(shop: Shop) -> Shop:
    """Return a shop that makes just the lots of its earlier plan, as far as their products still exist."""
    assert shop.earlier is not None
    lots = {run.lot: run for run in shop.earlier.operations if run.product in shop.product_numbers}
    return replace(
        shop,
        products=tuple(replace(product, minimum=0.0, maximum=0.0) for product in shop.products),
        orders=tuple(Order(run.lot, run.product, run.amount) for run in lots.values()),
        earlier=None,
    )


def earlier_runs(earlier: EarlierPlan, plant: DetailedPlant) -> list[EarlierRun]:
    """Return an earlier plan's operations by their starts, in the plant of its `lots_as_orders`.

    Those that the tables no longer allow are left out. Raises InputError if one of them has begun.
    """
    lots = {name: number for number, name in enumerate(plant.lot_names)}
    runs = {}
    # Operations that start together keep the schedule's order, which is right for those that take no time.
    for run in sorted(earlier.operations, key=lambda run: run.start):
        place = _place_of(run, plant, lots[run.lot]) if run.lot in lots else None
        if place is not None and place[0] not in runs:
            runs[place[0]] = EarlierRun(*place, run.start, _with_whole_amounts(run))
        elif _is_said_to_have_begun(run, earlier.now):
            raise InputError(
                f"{run.lot} has begun on {run.machine}, but {_what_is_missing(run, plant)}. {_WAYS_OUT}"
            )
    if plant.is_open:
        return list(runs.values())
    # Starts that were rounded to the minute may tie, so each lot fills its places along its route.
    routes = [iter(number for number in plant.operations_of(lot) if number in runs) for lot in lots.values()]
    return [runs[next(routes[plant.operations[number].lot])] for number in runs]


def _place_of(run: EarlierOperation, plant: DetailedPlant, lot: int) -> tuple[int, int] | None:
    """Return the numbers of the operation and the option that an earlier operation has now, if any."""
    places = {
        plant.operations[operation].step + 1: (operation, number)
        for operation in plant.operations_of(lot)
        for number in plant.operations[operation].options
        if plant.shop.machines[plant.options[number].mode.station].name == run.machine
        and plant.options[number].unit + 1 == run.unit
    }
    if len(places) == 1:
        # Steps may have been added or removed, but only one can be meant.
        return next(iter(places.values()))
    return places.get(run.step)


def _with_whole_amounts(run: EarlierOperation) -> tuple[Report, ...]:
    """Return an operation's reports. One that is within rounding of the whole lot is for the whole lot."""
    return tuple(
        report._replace(done=run.amount)
        if abs(report.done - run.amount) <= CHECK_TOLERANCE * run.amount
        else report
        for report in run.reports
    )


def _is_said_to_have_begun(run: EarlierOperation, now: float) -> bool:
    if run.reports:
        return run.reports[-1].done > 0
    return run.start < now * (1 - CHECK_TOLERANCE)


def _what_is_missing(run: EarlierOperation, plant: DetailedPlant) -> str:
    counts = {machine.name: machine.count for machine in plant.shop.machines}
    if run.product not in plant.shop.product_numbers:
        return f"the plant no longer has the product {run.product}"
    if run.machine not in counts:
        return "the plant no longer has that machine"
    if run.unit > counts[run.machine]:
        return f"that station no longer has a machine {run.unit}"
    return f"step {run.step} of {run.product} is no longer done there"


def is_as_ordered(order: Order, product: str, amount: float) -> bool:
    """Return whether a lot of this product and amount is what an order asks for."""
    return order.product == product and abs(order.quantity - amount) <= CHECK_TOLERANCE * amount


def check_begun_lot(shop: Shop, run: ScheduledOperation) -> None:
    """Raise InputError if an operation has begun for an order that now asks for something else."""
    order = shop.orders_by_name.get(run.lot)
    if order is not None and not is_as_ordered(order, run.product, run.amount):
        raise InputError(
            f"{run.lot} has begun as {run.amount:,.10g} {run.product}, but the order is now for "
            f"{order.quantity:,.10g} {order.product}. A lot that has begun keeps its amount, so put the "
            "order back as it was, and enter any more as an order of its own."
        )
