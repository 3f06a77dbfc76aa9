"""Turning a plan's schedule and orders into the dicts and lists that the store saves as JSON, and back."""

from collections import Counter
from dataclasses import replace
from typing import Any

from goalprog.engine.plan import OrderResult, Plan
from models.plan import ScheduledOperation

# The cells of a stored operation. Up to version 4, the store had none from "lot" on.
_OPERATION_FIELDS = (
    *("product", "machine", "start", "end", "setup", "unit"),
    *("lot", "amount", "step", "changeover"),
)
_ORDER_FIELDS = ("order", "accepted", "ready", "late")


def stored_schedule(plan: Plan) -> list[list[Any]]:
    """Return a plan's schedule as a row of cells for each operation."""
    return [[getattr(operation, name) for name in _OPERATION_FIELDS] for operation in plan.schedule]


def schedule_from(stored: list[Any], quantities: dict[str, float]) -> tuple[ScheduledOperation, ...]:
    """Return the schedule that any version stored for a plan with these quantities."""
    schedule = [_operation_from(row) for row in stored]
    if all(operation.lot for operation in schedule):
        return tuple(schedule)
    return _with_one_lot_of_each_product(schedule, quantities)


def _operation_from(stored: list[Any] | dict[str, Any]) -> ScheduledOperation:
    # Up to version 4, a workshop room named each cell.
    if isinstance(stored, dict):
        return ScheduledOperation(**stored)
    return ScheduledOperation(**dict(zip(_OPERATION_FIELDS, stored, strict=False)))


def _with_one_lot_of_each_product(
    schedule: list[ScheduledOperation], quantities: dict[str, float]
) -> tuple[ScheduledOperation, ...]:
    """Return a schedule from before lots had names, with each operation's lot, amount and step filled in."""
    filled = list(schedule)
    steps_done: Counter[str] = Counter()
    for place, operation in sorted(enumerate(schedule), key=lambda entry: (entry[1].start, entry[1].end)):
        product = operation.product
        steps_done[product] += 1
        filled[place] = replace(operation, lot=product, amount=quantities[product], step=steps_done[product])
    return tuple(filled)


def stored_orders(plan: Plan) -> dict[str, Any]:
    """Return the keys that say what becomes of a plan's orders. A plan without orders has none."""
    if not plan.orders and not plan.lateness:
        return {}
    rows = [[getattr(order, name) for name in _ORDER_FIELDS] for order in plan.orders]
    return {"lateness": plan.lateness, "orders": rows}


def orders_from(stored: dict[str, Any]) -> dict[str, Any]:
    """Return the fields `lateness` and `orders` of a plan, from the keys that `stored_orders` gave it."""
    orders = (OrderResult(**dict(zip(_ORDER_FIELDS, row, strict=True))) for row in stored.get("orders", ()))
    return {"lateness": stored.get("lateness", 0.0), "orders": tuple(orders)}
