"""What is settled when a plan goes on from an earlier one. `models/replay.py` works it out.

The settled operations are no longer among the plant's. They leave each lot and each machine in some state,
from which the rest is planned.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from models.plant.scheduled import ScheduledOperation


class LotUnderway(NamedTuple):
    """A lot that has a settled operation, and so keeps its amount."""

    product: int
    amount: float
    # The places on its route, from 0, of the steps that are still to be planned.
    steps_left: tuple[int, ...]
    # Its state in the timing function after its last settled operation. `LOT_STATE` describes the fields.
    last: int
    ready: float
    rested: float
    lead: float


class MachineUnderway(NamedTuple):
    """One machine after its settled operations."""

    free: float = 0.0
    # Their changeovers, set-ups and work together.
    work: float = 0.0
    # The options of its last settled operation, and of the one that the earlier plan had next.
    last: int | None = None
    next: int | None = None


class PlannedRun(NamedTuple):
    """What the earlier plan had for an operation that is not settled."""

    lot: str
    product: int
    # Its place on the route, from 0.
    step: int
    option: int
    amount: float
    start: float


@dataclass(frozen=True)
class Underway:
    """The state of the floor at the time from which a plan goes on."""

    now: float = 0.0
    # Two starts that are no further apart are the same.
    precision: float = 0.0
    settled: tuple[ScheduledOperation, ...] = ()
    # By the lot's name, and by the machine's number.
    lots: Mapping[str, LotUnderway] = field(default_factory=dict)
    machines: Mapping[int, MachineUnderway] = field(default_factory=dict)
    # In an order that times them as the earlier plan did.
    planned: tuple[PlannedRun, ...] = ()

    def machine(self, number: int) -> MachineUnderway:
        """Return the state of a machine."""
        return self.machines.get(number, MachineUnderway())


def is_name_of_free_lot(name: str, product: str) -> bool:
    """Return whether a lot is named as a product's free lots are, and so was not an order."""
    return re.fullmatch(rf"{re.escape(product)}( #\d+)?( \(stock\))*", name) is not None
