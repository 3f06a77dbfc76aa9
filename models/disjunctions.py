"""Bounds and cases for shops in which it is open, pair by pair, which of two operations goes first."""

import heapq
from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from models.plant.shop import Vector
from models.scheduling.network import PartialSelection, Timing, as_list
from models.sequenced_shop import SequencedShop
from models.shop_type import Precedence, Rule

# Of the operations that compete for one machine or lot, only the longest are worth a case.
MOST_RIVALS = 20


class Disjunctions(SequencedShop):
    routes: list[list[int]]
    # Whether a lot's operations may run in any order.
    is_open = False
    _last_sketch: tuple[Precedence, PartialSelection] | None = None

    @abstractmethod
    def _arcs(self, known: Precedence) -> Iterator[tuple[int, int]]:
        """Pairs of operations, of which the first must end before the second starts."""

    @abstractmethod
    def _with_first(self, known: Precedence, one: int, other: int) -> Precedence:
        """The case in which one of two operations goes first."""

    @cached_property
    def _lots(self) -> list[list[int]]:
        return [[k * self.product_count + j for k in route] for j, route in enumerate(self.routes)]

    @cached_property
    def _rivals(self) -> list[list[int]]:
        """Groups of operations of which no two can run at once."""
        machines = [k * self.product_count + np.flatnonzero(row) for k, row in enumerate(self.shop.times)]
        return [group.tolist() for group in machines] + (self._lots if self.is_open else [])

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        if not amounts.any():
            return 0.0
        timing = self._sketch(known).timing(as_list(self.shop.times * amounts))
        return max(*timing.ends, *(_with_interruptions(timing, group) for group in self._rivals))

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        return (
            self._long_paths(self._sketch(known).timing(self._durations(values)), values, slack)
            if known
            else []
        )

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """On the two operations whose better order costs the most, those that overlap before the others."""
        sketch = self._sketch(known)
        timing = sketch.timing(self._durations(values))
        ends, tails, lengths = timing.ends, timing.tails, timing.durations
        best: tuple[bool, float, int, int] | None = None
        for group in self._rivals:
            longest = heapq.nlargest(MOST_RIVALS, filter(lengths.__getitem__, group), lengths.__getitem__)
            for a, b in combinations(longest, 2):
                if sketch.is_open(a, b):
                    overlap = ends[a] - lengths[a] < ends[b] and ends[b] - lengths[b] < ends[a]
                    choice = overlap, *min((ends[a] + tails[b], a, b), (ends[b] + tails[a], b, a))
                    best = max(best or choice, choice)
        if not best:
            return []
        _, _, first, second = best
        return [self._with_first(known, second, first), self._with_first(known, first, second)]

    def _sketch(self, known: Precedence) -> PartialSelection:
        if not self._last_sketch or self._last_sketch[0] is not known:
            followers: dict[int, set[int]] = {operation: set() for lot in self._lots for operation in lot}
            along_routes = (arc for lot in self._lots for arc in pairwise(lot) if not self.is_open)
            for first, second in (*along_routes, *self._arcs(known)):
                followers[first].add(second)
            self._last_sketch = known, PartialSelection(followers)
        return self._last_sketch[1]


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
