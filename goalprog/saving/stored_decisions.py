"""What a user gives to judge a plan by, as JSON: their own plan, how times vary, and what changes cost."""

from typing import Any

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.engine.risk.variability import Variability
from goalprog.project import ChangeCost, Project
from goalprog.saving.json_fields import checked_rows, damaged, dataclass_from, one_of, optional, required

_FIRST_VERSION = 6
_LOT_FIELDS = {"product": str, "amount": float, "sequence": float, "machine": str}
_COST_FIELDS = {"kind": str, "name": str, "amount": float, "per": str}
_WAYS_TO_PAY = ("plan", "hour", "purchase")


def stored_decision_inputs(project: Project) -> dict[str, Any]:
    """Return the keys of a document for those of these inputs that the project has."""
    stored: dict[str, Any] = {}
    if project.own_plan:
        lots = [_stored_lot(lot) for lot in project.own_plan.lots]
        stored["own_plan"] = {"source": project.own_plan.source, "lots": lots}
    if project.variability:
        stored["variability"] = {
            "spread": project.variability.spread,
            "confidence": project.variability.confidence,
        }
    if project.change_costs:
        stored["change_costs"] = [cost._asdict() for cost in project.change_costs]
    return stored


def decision_inputs_from(document: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a project that these keys give. Earlier versions passed over such keys."""
    if document["version"] < _FIRST_VERSION:
        return {}
    fields: dict[str, Any] = {"change_costs": _change_costs(document)}
    if document.get("own_plan") is not None:
        fields["own_plan"] = _own_plan(required(document, "own_plan", dict))
    if document.get("variability") is not None:
        fields["variability"] = dataclass_from(Variability, required(document, "variability", dict))
    return fields


def _stored_lot(lot: OwnLot) -> dict[str, Any]:
    return {name: value for name, value in vars(lot).items() if value not in (None, "")}


def _own_plan(stored: dict[str, Any]) -> OwnPlan:
    lots = []
    for row in checked_rows(stored, "lots", _LOT_FIELDS, "own_plan", may_lack=("sequence", "machine")):
        if row["amount"] < 0:
            raise damaged("an amount in own_plan is negative")
        lots.append(OwnLot(row["product"], row["amount"], row["sequence"], row["machine"] or ""))
    return OwnPlan(tuple(lots), optional(stored, "source", str))


def _change_costs(document: dict[str, Any]) -> tuple[ChangeCost, ...]:
    rows = checked_rows(document, "change_costs", _COST_FIELDS, "the project")
    return tuple(
        ChangeCost(row["kind"], row["name"], row["amount"], one_of(row, "per", _WAYS_TO_PAY)) for row in rows
    )
