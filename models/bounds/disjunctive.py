"""Bounds and cases for shops in which it is open, pair by pair, which of two operations goes first."""

import heapq
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from models.bounds.interfaces import Arc, Bounds, Branching, Precedence
from models.bounds.longest_paths import long_paths
from models.plant.configuration import Configuration
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector
from models.scheduling.network import PartialSelection, Timing

# Of the operations that compete for one machine or lot, only the longest are worth a case.
MOST_RIVALS = 20


class Disjunctions(Bounds, Branching):
    def __init__(self, operations: Operations) -> None:
        super().__init__(operations)
        # Groups of operations of which no two can run at once.
        self._rivals = operations.queues + (operations.lots if operations.is_open else [])
        self._last: tuple[Precedence, PartialSelection] | None = None

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        if not amounts.any():
            return 0.0
        timing = self._timing(amounts, known)
        return max(*timing.ends, *(_with_interruptions(timing, group) for group in self._rivals))

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        return long_paths(self.operations, self._timing(values, known), values, slack) if known else []

    def completion(self, amounts: Vector, known: Precedence) -> Configuration:
        order, timing = np.array(self._selection(known).order, dtype=np.intp), self._timing(amounts, known)
        # Lots that are not made go first, where they hold nothing up.
        middles = np.where(timing.durations[:-1], timing.starts + timing.ends[:-1], 0)
        return Configuration(order[np.argsort(middles[order], kind="stable")])

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """On the two operations whose better order costs the most, those that overlap before the others."""
        selection, timing = self._selection(known), self._timing(values, known)
        ends, tails, lengths = timing.ends, timing.tails, timing.durations
        best: tuple[bool, float, int, int] | None = None
        for group in self._rivals:
            longest = heapq.nlargest(MOST_RIVALS, filter(lengths.__getitem__, group), lengths.__getitem__)
            for a, b in combinations(longest, 2):
                if selection.is_open(a, b):
                    overlap = ends[a] - lengths[a] < ends[b] and ends[b] - lengths[b] < ends[a]
                    choice = overlap, *min((ends[a] + tails[b], a, b), (ends[b] + tails[a], b, a))
                    best = max(best or choice, choice)
        if not best:
            return []
        _, _, first, second = best
        return [self._with_first(known, second, first), self._with_first(known, first, second)]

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
            self._last = known, PartialSelection(followers)
        return self._last[1]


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
