"""What a plan is judged by, as JSON: an own plan, how times vary, what changes cost, and what is assumed."""

from typing import Any

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan, OwnStep
from goalprog.engine.risk.variability import Variability
from goalprog.project import ChangeCost, ImportNotes, Outlay, Project
from goalprog.saving.json_fields import (
    checked_fields,
    checked_rows,
    damaged,
    dataclass_from,
    one_of,
    optional,
    required,
)

_FIRST_VERSION = 6
_LOT_FIELDS = {"product": str, "amount": float, "sequence": float, "machine": str, "order": str}
_STEP_FIELDS = {"machine": str, "unit": int, "place": int}
_OUTLAY_FIELDS = {"each_plan": float, "purchase": float}
_COST_FIELDS = {"kind": str, "name": str, "amount": float, "per": str}
_WAYS_TO_PAY = ("plan", "hour", "unit", "purchase")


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
    if project.outlay is not None:
        stored["outlay"] = project.outlay._asdict()
    if project.assumptions:
        stored["assumptions"] = list(project.assumptions)
    if notes := {kind: list(lines) for kind, lines in vars(project.import_notes).items() if lines}:
        stored["import_notes"] = notes
    return stored


def decision_inputs_from(document: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a project that these keys give. Earlier versions passed over such keys."""
    if document["version"] < _FIRST_VERSION:
        return {}
    fields: dict[str, Any] = {
        "change_costs": _change_costs(document),
        "assumptions": _texts(document, "assumptions"),
        "import_notes": _import_notes(optional(document, "import_notes", dict)),
    }
    if document.get("own_plan") is not None:
        fields["own_plan"] = _own_plan(required(document, "own_plan", dict))
    if document.get("variability") is not None:
        fields["variability"] = dataclass_from(Variability, required(document, "variability", dict))
    if document.get("outlay") is not None:
        fields["outlay"] = Outlay(**checked_fields(document["outlay"], _OUTLAY_FIELDS, "outlay"))
    return fields


def _import_notes(stored: dict[str, Any]) -> ImportNotes:
    return ImportNotes(**{kind: _texts(stored, kind) for kind in vars(ImportNotes())})


def _texts(parent: dict[str, Any], key: str) -> tuple[str, ...]:
    texts = optional(parent, key, list)
    if not all(isinstance(text, str) for text in texts):
        raise damaged(f"'{key}' must be a list of texts")
    return tuple(texts)


def _stored_lot(lot: OwnLot) -> dict[str, Any]:
    stored = {name: value for name, value in vars(lot).items() if value not in (None, "", ())}
    if lot.steps:
        stored["steps"] = [step._asdict() for step in lot.steps]
    return stored


def _own_plan(stored: dict[str, Any]) -> OwnPlan:
    stored_lots = optional(stored, "lots", list)
    lots = (_own_lot(lot, f"lot {place} of own_plan") for place, lot in enumerate(stored_lots, start=1))
    return OwnPlan(tuple(lots), optional(stored, "source", str))


def _own_lot(stored: Any, within: str) -> OwnLot:
    given = checked_fields(stored, _LOT_FIELDS, within, may_lack=("sequence", "machine", "order"))
    if given["amount"] < 0:
        raise damaged(f"'amount' in {within} is negative")
    steps = tuple(OwnStep(**step) for step in checked_rows(stored, "steps", _STEP_FIELDS, within))
    return OwnLot(**{name: value for name, value in given.items() if value is not None}, steps=steps)


def _change_costs(document: dict[str, Any]) -> tuple[ChangeCost, ...]:
    rows = checked_rows(document, "change_costs", _COST_FIELDS, "the project")
    return tuple(
        ChangeCost(row["kind"], row["name"], row["amount"], one_of(row, "per", _WAYS_TO_PAY)) for row in rows
    )
