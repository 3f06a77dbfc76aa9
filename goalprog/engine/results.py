"""What plans and frontiers share as users get them: a status, and a form in JSON."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal

from models.tolerances import OPTIMAL_GAP

Status = Literal["optimal", "feasible"]


def status_of(gap: float) -> Status:
    """Return what a result with this proven gap may be called."""
    return "optimal" if gap <= OPTIMAL_GAP else "feasible"


def as_json(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields with their dates as text. Without a calendar there are no keys for dates."""
    document = {}
    for name, value in fields.items():
        is_date_field = name.endswith("_at")
        if isinstance(value, datetime):
            document[name] = value.isoformat(timespec="minutes")
        elif value is not None or not is_date_field:
            document[name] = value
    return document
