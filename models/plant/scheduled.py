"""An entry of a schedule."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ScheduledOperation:
    """One step of a lot on one machine. It starts with its set-up."""

    product: str
    machine: str
    start: float
    end: float
    setup: float = 0.0
    # Which of the station's machines, from 1.
    unit: int = 1
    # The order's name, or else a name that no other lot has. A product's only lot is named after it.
    lot: str = ""
    amount: float = 0.0
    # Its place on the lot's route, from 1.
    step: int = 1
    # The length of the changeover that its machine needs first. That is over by `start`.
    changeover: float = 0.0
