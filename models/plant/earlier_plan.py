"""The plan that a floor has been running, and what is known of its progress. Its times are working times."""

from typing import NamedTuple


class Report(NamedTuple):
    """How much of one step of a lot was done at some time."""

    time: float
    # In the product's units. 0 means that it had not begun.
    done: float


class EarlierOperation(NamedTuple):
    """One entry of the earlier plan's schedule."""

    lot: str
    product: str
    amount: float
    # Its place on the lot's route, and its machine's number in the station. Both count from 1.
    step: int
    machine: str
    unit: int
    start: float
    # By rising time. Those of earlier updates are among them, since they set the operation's length.
    reports: tuple[Report, ...] = ()


class EarlierPlan(NamedTuple):
    """What a new plan goes on from."""

    operations: tuple[EarlierOperation, ...]
    # Nothing new begins before this.
    now: float
    # Two starts that are no further apart are the same. A start that was read from a date is rounded.
    precision: float = 0.0

    def reported_as_begun(self) -> set[tuple[str, int]]:
        """Return the lot and the step of each operation whose latest report says that it has begun."""
        return {(run.lot, run.step) for run in self.operations if run.reports and run.reports[-1].done > 0}
