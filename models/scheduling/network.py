"""The disjunctive graph: operations that wait for one another, and the longest paths through them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import pairwise
from operator import add
from typing import NamedTuple

import numpy as np

from models.plant.lots import NONE
from models.plant.shop import Indices
from models.plant.workload import Lengths, Workload
from models.scheduling.timing import Leader, Times, time_operations

# An operation, and one that must follow it. NONE stands for the end of the schedule.
Arc = tuple[int, int]


@dataclass(frozen=True)
class Timing:
    """A network timed from both ends, so that the longest path through any operation can be read off."""

    durations: list[float]
    delays: list[float]
    # The earliest start and end of each operation.
    starts: list[float]
    ends: list[float]
    # The least time from each operation's start until all is done.
    tails: list[float]
    # Each operation's neighbours on the longest path through it.
    previous_on_path: list[int]
    next_on_path: list[int]

    @classmethod
    def of(cls, lengths: Lengths, forwards: Times, backwards: Times) -> "Timing":
        """Put the two passes of the timing function together."""
        return cls(
            *lengths, forwards.starts, forwards.ends, backwards.ends, forwards.causes, backwards.causes
        )

    @property
    def makespan(self) -> float:
        """The length of the longest path."""
        return max(self.tails)

    def path_to(self, operation: int) -> list[int]:
        """Return the longest path that ends with this operation."""
        return _walk(self.previous_on_path, operation)[::-1]

    def path_from(self, operation: int) -> list[int]:
        """Return the longest path that begins with this operation."""
        return _walk(self.next_on_path, operation)

    def paths_longer_than(self, length: float, most: int) -> Iterator[list[int]]:
        """Yield the longest path, and then the longest through an operation that is not on one yet."""
        longest_through = np.add(self.starts, self.tails)
        longest_through[NONE] = -np.inf
        for _ in range(most):
            operation = int(longest_through.argmax())
            if longest_through[operation] <= length:
                return
            path = self.path_to(operation) + self.path_from(self.next_on_path[operation])
            longest_through[path] = -np.inf
            yield path


def _walk(neighbours: list[int], operation: int) -> list[int]:
    path = []
    while operation != NONE:
        path.append(operation)
        operation = neighbours[operation]
    return path


class Neighbours(NamedTuple):
    """For each operation, the one beside it on its machine and the one beside it in its lot, or NONE."""

    on_machine: list[int]
    in_lot: list[int]


class Network:
    """A whole schedule: each operation follows the last one listed of its lot, and of its machine."""

    def __init__(self, workload: Workload, order: list[int], units: Indices | None = None) -> None:
        self._workload = workload
        self.order = order
        self._machines = workload.machines_of(units)

    def times(self, lengths: Lengths) -> Times:
        """Return the earliest start and end of each operation."""
        return time_operations(self.order, self._workload.lot_numbers, self._machines, lengths)

    def makespan(self, lengths: Lengths) -> float:
        """Return the latest end, with the wait after it."""
        ends = self.times(lengths).ends
        if self._workload.has_delays:
            return max(map(add, ends, lengths.delays))
        return max(ends)

    def timing(self, lengths: Lengths) -> Timing:
        """Return the schedule timed from both ends."""
        lots = self._workload.lot_numbers
        backwards = time_operations(reversed(self.order), lots, self._machines, lengths, backwards=True)
        return Timing.of(lengths, self.times(lengths), backwards)

    @cached_property
    def predecessors(self) -> Neighbours:
        """The operations directly before each one."""
        return self._neighbours(self.order)

    @cached_property
    def successors(self) -> Neighbours:
        """The operations directly after each one."""
        return self._neighbours(self.order[::-1])

    def arcs(self) -> set[Arc]:
        """Return all that the schedule demands of the start times and the makespan."""
        on_machine, in_lot = self.successors
        waits = self._workload.waits.tolist()
        arcs = set()
        for operation in self.order:
            arcs.add((operation, on_machine[operation]))
            # A lot's last operation ends before its machine's last one does, unless a wait follows it.
            if in_lot[operation] != NONE or waits[operation] > 0:
                arcs.add((operation, in_lot[operation]))
        return arcs

    def _neighbours(self, order: list[int]) -> Neighbours:
        lots = self._workload.lot_numbers
        on_machine = [NONE] * (len(lots) + 1)
        in_lot = [NONE] * (len(lots) + 1)
        last_on_machine: dict[int, int] = {}
        last_of_lot: dict[int, int] = {}
        for operation in order:
            machine = self._machines[operation]
            lot = lots[operation]
            on_machine[operation] = last_on_machine.get(machine, NONE)
            in_lot[operation] = last_of_lot.get(lot, NONE)
            last_on_machine[machine] = last_of_lot[lot] = operation
        return Neighbours(on_machine, in_lot)


class PartialNetwork:
    """Part of a schedule: the routes and some further arcs, which must form no cycle.

    Operations that no arc orders may run at the same time, even on one machine. So its times are bounds.
    """

    def __init__(self, workload: Workload, arcs: Iterable[Arc]) -> None:
        operations = range(workload.operation_count)
        lots = workload.lot_numbers
        # The timing function is told that no two operations share a machine, nor a lot in an open shop.
        self._machines = list(operations)
        self._lots: Sequence[int] = operations if workload.is_open else lots

        self._followers: dict[int, set[int]] = {operation: set() for operation in operations}
        if not workload.is_open:
            for route in workload.routes:
                for operation, successor in pairwise(route):
                    self._followers[operation].add(successor)
        self._leaders_forwards: dict[int, list[Leader]] = defaultdict(list)
        self._leaders_backwards: dict[int, list[Leader]] = defaultdict(list)
        for operation, successor in arcs:
            is_same_lot = lots[operation] == lots[successor]
            self._followers[operation].add(successor)
            self._leaders_forwards[successor].append(Leader(operation, is_same_lot))
            self._leaders_backwards[operation].append(Leader(successor, is_same_lot))
        # The sorter puts an operation after those that it is given, which here are its followers.
        self.order = list(TopologicalSorter(self._followers).static_order())[::-1]

    def timing(self, lengths: Lengths) -> Timing:
        """Return the partial schedule timed from both ends."""
        resources = (self._lots, self._machines, lengths)
        forwards = time_operations(self.order, *resources, leaders=self._leaders_forwards)
        backwards = time_operations(
            reversed(self.order), *resources, backwards=True, leaders=self._leaders_backwards
        )
        return Timing.of(lengths, forwards, backwards)

    def may_precede(self, operation: int, other: int) -> bool:
        """Return whether an arc from the operation to the other would leave the graph without a cycle."""
        return not self._later_operations[other] & (1 << operation)

    @cached_property
    def _later_operations(self) -> dict[int, int]:
        """For each operation, a number with a bit set for each one that must come after it."""
        later: dict[int, int] = {}
        for operation in reversed(self.order):
            later[operation] = 0
            for follower in self._followers[operation]:
                later[operation] |= later[follower] | (1 << follower)
        return later
