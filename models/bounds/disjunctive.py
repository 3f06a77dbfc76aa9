"""Bounds and cases for shops in which it is open, pair by pair, which of two operations goes first."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations

import numpy as np

from models.bounds.first_and_last import FirstAndLast
from models.bounds.interfaces import Arc, Bounds, Branching, Precedence
from models.bounds.longest_paths import long_paths
from models.bounds.machine_pairs import MachinePairs, StationPairs
from models.plant.configuration import Configuration
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector
from models.scheduling.dispatching import assigned
from models.scheduling.network import PartialSelection, Timing

# Of the operations that compete for one machine or lot, only the longest are worth a case.
MOST_RIVALS = 20


class Disjunctions(Bounds, Branching):
    _pairs: type[MachinePairs] = StationPairs

    def __init__(self, operations: Operations) -> None:
        super().__init__(operations)
        stations = [*zip(operations.queues, operations.shop.counts.tolist(), strict=True)]
        # Groups of operations of which no two can run at once, and those of which only so many can.
        self._rivals = [queue for queue, count in stations if count == 1]
        self._rivals += operations.lots if operations.is_open else []
        self._shared = [(queue, count) for queue, count in stations if 1 < count < len(queue)]
        shop = operations.shop
        self._families: list[FirstAndLast | MachinePairs] = [FirstAndLast(operations)]
        if not operations.is_open and (shop.minimums < shop.maximums).any():
            self._families.append(self._pairs(operations))
        self._last: tuple[Precedence, PartialSelection] | None = None

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        if not amounts.any():
            return 0.0
        timing = self._timing(self.operations.values(amounts), known)
        return max(
            timing.makespan,
            *(_with_interruptions(timing, group) for group in self._rivals),
            *(_shared_evenly(timing, *station) for station in self._shared),
            0.0,
        )

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        return [cut for family in self._families for cut in family.cuts(values, slack)]

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        if not known and not self.operations.batches.any():
            return []
        return long_paths(self.operations, self._timing(values, known), values, slack)

    def completion(self, amounts: Vector, known: Precedence) -> Configuration:
        order = np.array(self._selection(known).order, dtype=np.intp)
        timing = self._timing(self.operations.values(amounts), known)
        # At a station, taking lots as they come needs no more machines than run at once.
        times = timing.starts if self.operations.has_stations else timing.starts + timing.ends[:-1]
        # Lots that are not made go first, where they hold nothing up.
        times = np.where(timing.durations[:-1], times, -1)
        return assigned(self.operations, amounts, order[np.argsort(times[order], kind="stable")])

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """On the operations whose best order costs the most, those that overlap before the others."""
        selection, timing = self._selection(known), self._timing(values, known)
        ends, tails, count = timing.ends, timing.tails, self.operations.product_count
        best: tuple[bool, float, list[tuple[float, int, int]]] = False, -np.inf, []
        for overlap, group in self._conflicts(timing):
            orders = sorted(
                (ends[a] + tails[b] + (0 if (a - b) % count else timing.delays[a]), a, b)
                for a, b in permutations(group, 2)
                if selection.may_precede(a, b)
            )
            # With transfer batches, an order that follows from the others may still need an arc.
            if orders and (overlap or orders[1:]):
                best = max(best, (overlap, orders[0][0], orders))
        return [self._with_first(known, first, second) for _, first, second in reversed(best[2])]

    def _conflicts(self, timing: Timing) -> Iterator[tuple[bool, Sequence[int]]]:
        """Operations that cannot all run at once, and whether they do now."""
        lengths, starts, count = timing.durations, timing.starts.tolist(), self.operations.product_count
        ends = (np.array(timing.ends) - 1e-11 * timing.makespan).tolist()
        for group in self._rivals:
            longest = heapq.nlargest(MOST_RIVALS, filter(lengths.__getitem__, group), lengths.__getitem__)
            for a, b in combinations(longest, 2):
                rest_a, rest_b = (0, 0) if (a - b) % count else (timing.delays[a], timing.delays[b])
                yield starts[a] < ends[b] + rest_b and starts[b] < ends[a] + rest_a, (a, b)
        for queue, machines in self._shared:
            busy = sorted((it for it in queue if starts[it] < ends[it]), key=lambda it: -lengths[it])
            for moment in (starts[it] for it in busy[:MOST_RIVALS]):
                if len(running := [it for it in busy if starts[it] <= moment < ends[it]]) > machines:
                    yield True, running[: machines + 1]

    def _arcs(self, known: Precedence) -> Iterator[Arc]:
        return ((first, second) for first, later in known.items() for second in later)

    def _with_first(self, known: Precedence, one: int, other: int) -> Precedence:
        """The case in which one of two operations goes first."""
        return {**known, one: known.get(one, frozenset()) | {other}}

    def _timing(self, values: Vector, known: Precedence) -> Timing:
        return self._selection(known).timing(self.operations.lengths(values))

    def _selection(self, known: Precedence) -> PartialSelection:
        if not self._last or self._last[0] != known:
            lots, is_open = self.operations.lots, self.operations.is_open
            followers: dict[int, set[int]] = {operation: set() for lot in lots for operation in lot}
            along_routes = (arc for lot in lots for arc in pairwise(lot) if not is_open)
            for first, second in (*along_routes, *self._arcs(known)):
                followers[first].add(second)
            self._last = known, PartialSelection(followers, self.operations.product_count)
        return self._last[1]


def _shared_evenly(timing: Timing, queue: list[int], machines: int) -> float:
    """Each machine in use waits for a lot of its own, and leaves one to be finished (Carlier 1987)."""
    busy = [it for it in queue if timing.durations[it]]
    if len(busy) < machines:
        return 0.0
    before = heapq.nsmallest(machines, (timing.ends[it] - timing.durations[it] for it in busy))
    after = heapq.nsmallest(machines, (timing.tails[it] - timing.durations[it] for it in busy))
    return (sum(before) + sum(timing.durations[it] for it in busy) + sum(after)) / machines


def _with_interruptions(timing: Timing, group: list[int]) -> float:
    """Jackson's bound: the group alone, where an operation may give way to one with more to follow."""
    lengths = timing.durations
    arrivals = sorted(
        (timing.ends[it] - lengths[it], lengths[it] - timing.tails[it], lengths[it])
        for it in group
        if lengths[it]
    )
    waiting: list[tuple[float, float]] = []
    now = bound = 0.0
    for arrival, less_to_follow, length in (*arrivals, (np.inf, 0.0, 0.0)):
        while waiting and now < arrival:
            priority, left = heapq.heappop(waiting)
            if now + left > arrival:
                heapq.heappush(waiting, (priority, now + left - arrival))
                break
            now += left
            bound = max(bound, now - priority)
        now = arrival
        heapq.heappush(waiting, (less_to_follow, length))
    return bound
