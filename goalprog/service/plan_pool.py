"""Every good plan that any search has found for a plant, in any of its versions."""

import threading
from collections.abc import Hashable, Sequence
from itertools import count

from cachetools import FIFOCache, LRUCache

from goalprog.frontiers.seeds import Seed
from models.plant.shop import Shop

MOST_PLANTS, MOST_FRONTIERS = 64, 6
# A plant's answers may hold this many operations in all.
MOST_ANSWERS, MOST_OPERATIONS = 600, 500_000
# Each seed has the number of its arrival, so that a reader can ask for what is new.
Numbered = dict[int, tuple[int, Seed]]
_arrivals = count(1)


class PlanPool:
    def __init__(self, operations: int) -> None:
        self._lock = threading.Lock()
        self._answers: FIFOCache[int, tuple[int, Seed]] = FIFOCache(
            max(16, min(MOST_ANSWERS, MOST_OPERATIONS // operations))
        )
        self._frontiers: LRUCache[Hashable, Numbered] = LRUCache(MOST_FRONTIERS)
        self.newest = self.newest_answer = 0

    def add(self, seeds: Sequence[Seed], seen: int = 0) -> int:
        """Returns how far one who had seen this far, and these, has now seen."""
        with self._lock:
            was_current = seen == self.newest
            for seed in seeds:
                if seed.key not in self._answers:
                    self._answers[seed.key] = self._arrival(seed)
                    self.newest_answer = self.newest
            return self.newest if was_current else seen

    def add_frontier(self, version: Hashable, seeds: Sequence[Seed], seen: int) -> int:
        """In place of that version's earlier one."""
        with self._lock:
            was_current = seen == self.newest
            known = {key: it for its in (self._answers, *self._frontiers.values()) for key, it in its.items()}
            self._frontiers[version] = {it.key: known.get(it.key) or self._arrival(it) for it in seeds}
            return self.newest if was_current else seen

    def since(self, seen: int, with_frontiers: bool = True) -> tuple[list[Seed], int]:
        """Answers first, and of each kind the newest first. And how far that reaches."""
        with self._lock:
            groups = [
                [*self._answers.values()],
                [it for its in self._frontiers.values() for it in its.values()],
            ]
            newest = self.newest
        found = {
            number: seed
            for group in (groups if with_frontiers else groups[:1])
            for number, seed in sorted((it for it in group if it[0] > seen), key=lambda it: -it[0])
        }
        return [*found.values()], newest

    def _arrival(self, seed: Seed) -> tuple[int, Seed]:
        self.newest = next(_arrivals)
        return self.newest, seed


class PlanPools:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pools: LRUCache[Hashable, PlanPool] = LRUCache(MOST_PLANTS)

    def of(self, shop: Shop) -> PlanPool:
        """Versions of a plant have the same products and machines."""
        key = shop.names, tuple(machine.name for machine in shop.machines)
        with self._lock:
            if key not in self._pools:
                self._pools[key] = PlanPool(shop.times.size)
            return self._pools[key]
