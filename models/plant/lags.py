"""The least time from the start of one operation to the start of another, as a linear function of its lot.

Every row of a linear program that speaks of time is built from these lags: the rows between start times, in
the whole models and in the search alike, and the rules for whole paths.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from models.plant.lot_values import AMOUNT, MADE, REST
from models.plant.lots import NONE
from models.plant.shop import Vector

if TYPE_CHECKING:
    from models.plant.workload import Workload


class Lag(NamedTuple):
    """A time that depends on one lot's values. The fields follow the order of the blocks."""

    per_unit: float
    per_lot: float
    per_rest: float = 0.0


class Lags:
    """Works out the lags between a workload's operations."""

    def __init__(self, workload: "Workload") -> None:
        self._workload = workload

    def between(self, operation: int, successor: int) -> list[Lag]:
        """Return the least times from an operation's start to its successor's. All of them must be kept.

        The successor NONE stands for the end of the schedule.
        """
        if successor == NONE:
            return [self._until_rested[operation]]
        lots = self._workload.lot_numbers
        if lots[successor] == lots[operation]:
            return self._along_route[operation]
        return [self._on_machine[operation]]

    def path_terms(self, path: Sequence[int], values: Vector, with_last_wait: bool = True) -> Vector:
        """Return the length of a chain of operations, as coefficients over the values.

        It is exact at these values, and never more than the true length at any others.
        """
        workload = self._workload
        layout = workload.layout
        if not layout.has_choices:
            operations = np.array(path, dtype=np.intp)
            lengths = np.bincount(workload.lot_of[operations], workload.per_unit[operations], layout.width)
            return lengths.astype(float, copy=False)

        terms = np.zeros(layout.width)
        per_unit, per_lot, per_rest = (layout.block(terms, block) for block in (AMOUNT, MADE, REST))
        for operation, successor in pairwise([*path, NONE]):
            lot = workload.lot_numbers[operation]
            if successor == NONE and not with_last_wait:
                lag = self._on_machine[operation]
            else:
                lag = self._longest(self.between(operation, successor), lot, values)
            per_unit[lot] += lag.per_unit
            per_lot[lot] += lag.per_lot
            if lag.per_rest:
                per_rest[lot] += lag.per_rest
        return terms

    def _longest(self, lags: list[Lag], lot: int, values: Vector) -> Lag:
        if len(lags) == 1:
            return lags[0]
        layout = self._workload.layout
        made = values.item(layout.position(MADE, lot))
        rest = values.item(layout.position(REST, lot))
        # They differ only in these two terms.
        return max(lags, key=lambda lag: lag.per_lot * made + lag.per_rest * rest)

    @cached_property
    def _on_machine(self) -> list[Lag]:
        """For each operation, the time until its machine is free."""
        workload = self._workload
        return list(map(Lag, workload.per_unit.tolist(), workload.setups.tolist()))

    @cached_property
    def _until_rested(self) -> list[Lag]:
        """For each operation, the time until its whole lot has had its wait."""
        workload = self._workload
        if not workload.has_delays:
            return self._on_machine
        return list(map(Lag, workload.per_unit.tolist(), (workload.setups + workload.waits).tolist()))

    @cached_property
    def _along_route(self) -> list[list[Lag]]:
        """For each operation, the times until its lot's next operation may start."""
        lags = [[whole_lot] for whole_lot in self._until_rested]
        overlaps = self._workload.overlaps
        for operation in np.flatnonzero(overlaps.own_per_unit).tolist():
            own_per_unit, next_per_unit, next_setup = (times.item(operation) for times in overlaps)
            whole_lot = self._until_rested[operation]
            first_batch_has_arrived = whole_lot._replace(per_rest=-own_per_unit)
            lags[operation] = [first_batch_has_arrived]
            if next_per_unit < own_per_unit:
                # A quicker machine must start late enough not to end before its last batch has arrived.
                ends_after_last_batch = Lag(own_per_unit, whole_lot.per_lot - next_setup, -next_per_unit)
                lags[operation].append(ends_after_last_batch)
        return lags
