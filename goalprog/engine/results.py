"""Parts of the results that users get: a status, what moved since an earlier plan, and a form in JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from models.tolerances import OPTIMAL_GAP

Status = Literal["optimal", "feasible"]
KindOfMove = Literal["added", "dropped", "machine", "amount", "start"]


@dataclass(frozen=True)
class Move:
    """How one step of a lot differs from the earlier plan.

    The fields that begin with `was_` are the earlier plan's, and None for a step that was added. Their
    partners are the new plan's, and None for a step that was dropped.
    """

    lot: str
    product: str
    step: int
    # The first kind that applies, in the order of `KindOfMove`. Another unit of a station is another machine.
    change: KindOfMove
    machine: str | None = None
    unit: int | None = None
    amount: float | None = None
    start: float | None = None
    starts_at: datetime | None = None
    was_machine: str | None = None
    was_unit: int | None = None
    was_amount: float | None = None
    # In the new plan's working time, so that it can be compared with `start`.
    was_start: float | None = None
    was_starts_at: datetime | None = None


@dataclass(frozen=True)
class ProgressReport:
    """How much of one step of a lot was done at the time of an update."""

    lot: str
    step: int
    done: float
    time: float
    reported_at: datetime | None = None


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
