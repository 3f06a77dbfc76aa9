"""The job shop in which all machines keep one order of the lots, as in Kuchta's model (1) to (3)."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from models.bounds.disjunctive import Disjunctions
from models.bounds.interfaces import PartialOrder
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.scheduling.network import Arc


class CommonDisjunctions(Disjunctions):
    """A case names, for some lots, all lots that follow them."""

    def completion(self, amounts: Vector, known: PartialOrder) -> Configuration:
        """Sort by the number of followers, since a lot has more than any of them. Unmade lots go in front."""
        workload = self.workload
        starts = self._timing(workload.layout.values(amounts), known).starts
        last_starts = workload.by_station(np.array(starts[:-1])).max(axis=0)
        follower_counts = np.array([len(known.followers_of(lot)) for lot in range(workload.lot_count)])
        return Configuration(np.lexsort((last_starts, -follower_counts, amounts > 0)))

    def branches(self, solution: Vector, known: PartialOrder) -> list[PartialOrder]:
        """Lots that share no machine are ordered last, so that in the end the completion is the only one."""
        cases = super().branches(solution, known)
        if cases:
            return cases
        made = np.flatnonzero(solution[: self.workload.lot_count] > 0).tolist()
        for one, other in combinations(made, 2):
            if other not in known.followers_of(one) and one not in known.followers_of(other):
                return [_with_lots_in_order(known, one, other), _with_lots_in_order(known, other, one)]
        return []

    def _arcs(self, known: PartialOrder) -> Iterator[Arc]:
        operation_at = self.workload.operation_at
        for first, later in known.followers.items():
            for station in range(self.workload.station_count):
                for second in later:
                    if (first, station) in operation_at and (second, station) in operation_at:
                        yield operation_at[first, station], operation_at[second, station]

    def _with_arc(self, known: PartialOrder, first: int, second: int) -> PartialOrder:
        lots = self.workload.lot_numbers
        return _with_lots_in_order(known, lots[first], lots[second])


def _with_lots_in_order(known: PartialOrder, first: int, second: int) -> PartialOrder:
    return known.with_followers(first, known.followers_of(second) | {second})
