"""Turning an update into the dicts and lists that are saved as JSON, and back."""

from datetime import datetime
from typing import Any

from goalprog.engine.results import ProgressReport, as_json
from goalprog.replanning.events import events_as_json, events_from_json
from goalprog.replanning.update import Moment, PlannedOperation, Progress, Update
from goalprog.saving.json_fields import checked_rows, damaged, moment, number, optional, required

_OPERATION_TYPES = {
    **{"lot": str, "product": str, "amount": float, "step": int, "machine": str, "unit": int},
    **{"start": float, "end": float, "changeover": float, "starts_at": datetime, "ends_at": datetime},
}
_PROGRESS_TYPES = {"lot": str, "step": int, "done": float}
_REPORT_TYPES = _PROGRESS_TYPES | {"time": float, "reported_at": datetime}
_LATENESS_TYPES = {"order": str, "late": float}
# A plant without a calendar has none of these.
_DATES = ("starts_at", "ends_at", "reported_at")
_LAST_REVISION = 1_000_000


def stored_update(update: Update) -> dict[str, Any]:
    """Return an update as it is stored."""
    times = as_json({"now": update.now, "earlier_now": update.earlier_now})
    return times | {
        "revision": update.revision,
        "progress": [progress._asdict() for progress in update.progress],
        "reports": [as_json(vars(report)) for report in update.reports],
        "lateness": [{"order": order, "late": late} for order, late in update.lateness],
        "schedule": [as_json(operation._asdict()) for operation in update.schedule],
        "events": events_as_json(update.events),
    }


def update_from(stored: dict[str, Any]) -> Update:
    """Return the update that `stored_update` stored. Raises InputError if it is damaged."""

    def rows(key: str, types: dict[str, type]) -> list[dict[str, Any]]:
        return checked_rows(stored, key, types, "the update", may_lack=_DATES)

    required(stored, "schedule", list, within="the update")
    earlier_now = None
    if stored.get("earlier_now") is not None:
        earlier_now = _time_or_date(stored, "earlier_now")
    return Update(
        schedule=tuple(PlannedOperation(**row) for row in rows("schedule", _OPERATION_TYPES)),
        now=_time_or_date(stored, "now"),
        progress=tuple(Progress(**row) for row in rows("progress", _PROGRESS_TYPES)),
        lateness=tuple((row["order"], row["late"]) for row in rows("lateness", _LATENESS_TYPES)),
        revision=revision_in(stored, "the update"),
        reports=tuple(ProgressReport(**row) for row in rows("reports", _REPORT_TYPES)),
        earlier_now=earlier_now,
        events=events_from_json(optional(stored, "events", list)),
    )


def revision_in(stored: dict[str, Any], within: str) -> int:
    """Return the number of a plan's revision."""
    revision = required(stored, "revision", int, within)
    if not 1 <= revision <= _LAST_REVISION:
        raise damaged(f"'revision' in {within} must be from 1 to {_LAST_REVISION:,}")
    return revision


def _time_or_date(stored: dict[str, Any], key: str) -> Moment:
    if isinstance(stored.get(key), str):
        return moment(stored, key, "the update")
    return number(stored, key, "the update")
