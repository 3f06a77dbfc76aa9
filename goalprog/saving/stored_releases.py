"""Turning a released plan into the dicts and lists that are saved as JSON, and back.

A project file holds it too, and may have been edited by hand. Unlike the store's kept plans it cannot be
found again, so a damaged one is refused, and never passed over.
"""

from datetime import datetime
from typing import Any

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import GoalResult
from goalprog.engine.plan import OrderResult
from goalprog.project import Project
from goalprog.replanning.events import events_as_json, events_from_json
from goalprog.replanning.release import Release
from goalprog.saving.json_fields import checked_fields, checked_rows, damaged, number, optional, required
from goalprog.saving.stored_plans import ANSWER_FIGURES
from goalprog.saving.stored_updates import revision_in
from models.errors import InputError
from models.plan import ScheduledOperation
from models.plant.shop import Shop

_PLACE = "the released plan"
_FIGURE_TYPES = dict.fromkeys((*ANSWER_FIGURES, "lateness"), float)
_OPERATION_TYPES = {
    **{"lot": str, "product": str, "amount": float, "step": int, "machine": str, "unit": int},
    **{"start": float, "end": float, "setup": float, "changeover": float},
}
_ORDER_TYPES = {"order": str, "accepted": bool, "ready": float, "late": float}
_GOAL_TYPES = {"of": str, "value": float, "miss": float}


def stored_release(release: Release) -> dict[str, Any]:
    """Return a release as it is stored, without its project."""
    answer = release.answer
    return {
        "revision": release.revision,
        "released_at": release.released_at.isoformat(),
        **_named(answer, _FIGURE_TYPES),
        "quantities": answer.quantities,
        "schedule": [_named(operation, _OPERATION_TYPES) for operation in answer.schedule],
        "orders": [_named(order, _ORDER_TYPES) for order in answer.orders],
        "goals": [_named(goal, _GOAL_TYPES) for goal in answer.goals],
        "events": events_as_json(release.events),
    }


def _named(record: object, names: dict[str, Any]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def release_from(stored: dict[str, Any], project: Project) -> Release:
    """Return the release that `stored_release` stored for a project. Raises InputError if it is damaged."""
    try:
        shop = project.shop
    except InputError as error:
        raise InputError(f"The project file is damaged in the tables of {_PLACE}. {error}") from None
    answer = _answer_from(stored, shop)
    _check_fit(answer, shop)
    return Release(
        project,
        answer,
        revision_in(stored, _PLACE),
        checked_fields(stored, {"released_at": datetime}, _PLACE)["released_at"],
        events=events_from_json(optional(stored, "events", list)),
    )


def _answer_from(stored: dict[str, Any], shop: Shop) -> Answer:
    quantities = required(stored, "quantities", dict, _PLACE)
    required(stored, "schedule", list, _PLACE)
    schedule = checked_rows(stored, "schedule", _OPERATION_TYPES, _PLACE)
    orders = checked_rows(stored, "orders", _ORDER_TYPES, _PLACE, may_lack=("ready", "late"))
    return Answer(
        **checked_fields(stored, _FIGURE_TYPES, _PLACE),
        quantities={name: number(quantities, name, f"the quantities of {_PLACE}") for name in shop.names},
        schedule=tuple(ScheduledOperation(**row) for row in schedule),
        orders=tuple(OrderResult(**row) for row in orders),
        goals=tuple(GoalResult(**row) for row in checked_rows(stored, "goals", _GOAL_TYPES, _PLACE)),
    )


def _check_fit(answer: Answer, shop: Shop) -> None:
    """Raise InputError if the plan names something that its own tables lack, so that it has no sheets."""
    if [order.order for order in answer.orders] != [order.name for order in shop.orders]:
        raise damaged(f"the orders of {_PLACE} are not those of its tables")
    for order in answer.orders:
        if order.accepted and None in (order.ready, order.late):
            raise damaged(f"order {order.order} of {_PLACE} must have 'ready' and 'late'")
    stations = {machine.name: station for station, machine in enumerate(shop.machines)}
    for place, operation in enumerate(answer.schedule, start=1):
        if not _is_possible(operation, stations.get(operation.machine), shop):
            raise damaged(f"entry {place} of 'schedule' in {_PLACE} does not fit its tables")


def _is_possible(operation: ScheduledOperation, station: int | None, shop: Shop) -> bool:
    if station is None or operation.product not in shop.product_numbers:
        return False
    if operation.step < 1 or not 1 <= operation.unit <= shop.machines[station].count:
        return False
    routing = shop.products[shop.product_numbers[operation.product]].routing
    if not routing:
        return True
    if operation.step > len(routing):
        return False
    return any(mode.station == station for mode in routing[operation.step - 1])
