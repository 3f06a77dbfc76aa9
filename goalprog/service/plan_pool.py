"""Keep every good plan that any search has found for a plant, in any of its versions.

Each plan gets a number on arrival, and the numbers only rise. A reader remembers the number up to which it
has taken the pool in, which is called `seen` throughout the service, and asks only for what has come since.
"""

import threading
from collections.abc import Hashable, Sequence
from itertools import count
from typing import NamedTuple

from cachetools import FIFOCache, LRUCache

from goalprog.engine.frontiers.segments import Segment
from models.plant.shop import Shop

MOST_PLANTS = 64
MOST_FRONTIERS_PER_PLANT = 6
# A plant keeps as many answers as hold MOST_OPERATIONS in all, within these bounds.
LEAST_ANSWERS_PER_PLANT = 16
MOST_ANSWERS_PER_PLANT = 600
MOST_OPERATIONS = 500_000

# Answers that are shown together pass their plans to one another through the pool, at most this often.
MOST_SHARING_ROUNDS = 5

_arrival_numbers = count(1)


class Arrival(NamedTuple):
    """A plan in the pool, with the number that it got when it arrived."""

    number: int
    warm_start: Segment


class PlanPool:
    """Holds one plant's plans: those of single answers, and those along its frontiers.

    Any thread may use it. `newest` is the number of its latest plan, and `newest_answer` that of the latest
    one which came from an answer.
    """

    def __init__(self, operations: int) -> None:
        """Make an empty pool for a plant that has this many operations."""
        answers_kept = max(
            LEAST_ANSWERS_PER_PLANT, min(MOST_ANSWERS_PER_PLANT, MOST_OPERATIONS // operations)
        )
        self._lock = threading.Lock()
        # An arrival is stored under the key of its warm start.
        self._answers: FIFOCache[bytes, Arrival] = FIFOCache(answers_kept)
        self._frontiers: LRUCache[Hashable, dict[bytes, Arrival]] = LRUCache(MOST_FRONTIERS_PER_PLANT)
        self.newest = 0
        self.newest_answer = 0

    def add(self, warm_starts: Sequence[Segment], seen: int = 0) -> int:
        """Add the plans of answers, and return the caller's new `seen`.

        A caller that was up to date still is, since it knows its own plans. Any other keeps its old number.
        """
        with self._lock:
            was_up_to_date = seen == self.newest
            for warm_start in warm_starts:
                if warm_start.key not in self._answers:
                    self._answers[warm_start.key] = self._new_arrival(warm_start)
                    self.newest_answer = self.newest
            return self.newest if was_up_to_date else seen

    def add_frontier(self, version: Hashable, warm_starts: Sequence[Segment], seen: int) -> int:
        """Replace the plans along the frontier of one version of the plant. Return `seen`, as `add` does."""
        with self._lock:
            was_up_to_date = seen == self.newest
            # A plan that is already in the pool keeps its number, so that nobody is offered it twice.
            known = dict(self._answers)
            for frontier in self._frontiers.values():
                known.update(frontier)

            arrivals = {}
            for warm_start in warm_starts:
                if warm_start.key in known:
                    arrivals[warm_start.key] = known[warm_start.key]
                else:
                    arrivals[warm_start.key] = self._new_arrival(warm_start)
            self._frontiers[version] = arrivals
            return self.newest if was_up_to_date else seen

    def along(self, version: Hashable) -> list[Segment]:
        """Return the plans along the frontier of one version of the plant, if the pool has them."""
        with self._lock:
            return [arrival.warm_start for arrival in self._frontiers.get(version, {}).values()]

    def since(self, seen: int, with_frontiers: bool = True) -> tuple[list[Segment], int]:
        """Return the plans that arrived after number `seen`, and the number up to which that reaches.

        Those of answers come before those of frontiers, and within each kind the newest comes first.
        """
        with self._lock:
            from_answers = list(self._answers.values())
            from_frontiers = [
                arrival for frontier in self._frontiers.values() for arrival in frontier.values()
            ]
            newest = self.newest

        arrivals = _newest_first(from_answers, seen)
        if with_frontiers:
            arrivals += _newest_first(from_frontiers, seen)
        # A plan can be held in several places under one number. It is returned once.
        warm_starts_by_number = {arrival.number: arrival.warm_start for arrival in arrivals}
        return list(warm_starts_by_number.values()), newest

    def _new_arrival(self, warm_start: Segment) -> Arrival:
        """Give the warm start the next number. The caller holds the lock."""
        self.newest = next(_arrival_numbers)
        return Arrival(self.newest, warm_start)


def _newest_first(arrivals: Sequence[Arrival], seen: int) -> list[Arrival]:
    """Return the arrivals after number `seen`, with the newest first."""
    unseen = [arrival for arrival in arrivals if arrival.number > seen]
    return sorted(unseen, key=lambda arrival: arrival.number, reverse=True)


class PlanPools:
    """Holds a pool for each of the plants that were used most recently. Any thread may use it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pools: LRUCache[Hashable, PlanPool] = LRUCache(MOST_PLANTS)

    def of(self, shop: Shop) -> PlanPool:
        """Return the shop's pool. Shops with the same products and machines are versions of one plant."""
        machine_names = tuple(machine.name for machine in shop.machines)
        key = (shop.names, machine_names)
        with self._lock:
            if key not in self._pools:
                self._pools[key] = PlanPool(shop.size)
            return self._pools[key]
