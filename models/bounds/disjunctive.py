"""Bounds and cases for shops in which it is open, pair by pair, which of two operations goes first."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from models.bounds.first_and_last import FirstAndLast
from models.bounds.interfaces import PartialOrder, Rule
from models.bounds.longest_paths import NetworkBounds
from models.bounds.one_station import carlier_bound, jackson_bound
from models.bounds.station_ramps import CUTS_PER_ROUND, OvertakingRamps
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.scheduling.dispatching import with_machines
from models.scheduling.network import Arc, PartialNetwork, Timing
from models.scheduling.scheduler import NetworkScheduler
from models.tolerances import OVERLAP_TOLERANCE

# Of the operations that compete for one machine or lot, only the longest are worth a case.
MOST_RIVALS = 20


class _Conflict(NamedTuple):
    """Operations that cannot all run at once, and whether they do so now."""

    operations: Sequence[int]
    is_overlapping: bool


class _Resolution(NamedTuple):
    """One way out of a conflict, with the length of the longest path that it makes."""

    path_length: float
    first: int
    second: int


class Disjunctions(NetworkBounds):
    """A case names, for some operations, others that follow them."""

    def __init__(self, scheduler: NetworkScheduler) -> None:
        super().__init__(scheduler)
        workload = self.workload
        shop = workload.shop
        stations = list(zip(workload.queues, shop.counts.tolist(), strict=True))
        # Groups of operations of which no two can run at once.
        self._exclusive_groups = [queue for queue, machines in stations if machines == 1]
        if workload.is_open:
            self._exclusive_groups += workload.routes
        # Groups of which only as many can run at once as their station has machines.
        self._shared_queues = [(queue, machines) for queue, machines in stations if 1 < machines < len(queue)]

        self._first_and_last = FirstAndLast(workload)
        self._ramps = None
        if not workload.is_open and (shop.minimums < shop.maximums).any():
            self._ramps = OvertakingRamps(workload)
        # A search asks about one partial order many times in a row.
        self._last_network: tuple[PartialOrder, PartialNetwork] | None = None

    def least_makespan(self, amounts: Vector, known: PartialOrder) -> float:
        if not amounts.any():
            return 0.0
        timing = self._timing(self.workload.layout.values(amounts), known)
        bounds = [timing.makespan]
        bounds += [jackson_bound(timing, group) for group in self._exclusive_groups]
        bounds += [carlier_bound(timing, queue, machines) for queue, machines in self._shared_queues]
        return max(bounds)

    def order_rules(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        if known.is_empty and not self.workload.layout.has_batches:
            # The only paths are the routes, which the model holds already.
            return []
        return self._long_paths(solution, self._timing(solution, known), slack)

    def cuts(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        rules = self._first_and_last.cuts(solution, slack)
        table = self._ramps.for_solution(solution) if self._ramps else None
        if table is not None:
            rules += [cut.rule for cut in table.cuts.most_broken(solution, slack, CUTS_PER_ROUND)]
        return rules

    def completion(self, amounts: Vector, known: PartialOrder) -> Configuration:
        """Order the operations by the times that the partial order gives them."""
        workload = self.workload
        timing = self._timing(workload.layout.values(amounts), known)
        if workload.has_stations:
            # Taking lots as they come needs no more machines than run at once.
            times = np.array(timing.starts)
        else:
            times = np.add(timing.starts, timing.ends)
        # Lots that are not made go first, where they hold nothing up.
        times[np.equal(timing.durations, 0)] = -1
        order = np.array(self._network(known).order, dtype=np.intp)
        return with_machines(workload, amounts, order[np.argsort(times[order], kind="stable")])

    def branches(self, solution: Vector, known: PartialOrder) -> list[PartialOrder]:
        """Split on the conflict whose cheapest way out costs the most. Those that overlap come first."""
        network = self._network(known)
        timing = self._timing(solution, known)
        chosen: list[_Resolution] = []
        chosen_rank = (False, -np.inf)
        for conflict in self._conflicts(timing):
            resolutions = sorted(
                _Resolution(
                    timing.ends[first] + self._pause(timing, first, second) + timing.tails[second],
                    first,
                    second,
                )
                for first, second in permutations(conflict.operations, 2)
                if network.may_precede(first, second)
            )
            # With transfer batches, an order that follows from the others may still need an arc of its own.
            is_open = len(resolutions) > 1 or (len(resolutions) == 1 and conflict.is_overlapping)
            if is_open and (conflict.is_overlapping, resolutions[0].path_length) >= chosen_rank:
                chosen = resolutions
                chosen_rank = (conflict.is_overlapping, resolutions[0].path_length)
        return [self._with_arc(known, first, second) for _, first, second in reversed(chosen)]

    def _pause(self, timing: Timing, first: int, second: int) -> float:
        """Return the time that must pass between the two if they run in this order."""
        lots = self.workload.lot_numbers
        return timing.delays[first] if lots[first] == lots[second] else 0.0

    def _conflicts(self, timing: Timing) -> Iterator[_Conflict]:
        durations = timing.durations
        starts = timing.starts
        ends = (np.array(timing.ends) - OVERLAP_TOLERANCE * timing.makespan).tolist()
        for group in self._exclusive_groups:
            running = [operation for operation in group if durations[operation] > 0]
            for one, other in combinations(heapq.nlargest(MOST_RIVALS, running, durations.__getitem__), 2):
                one_is_in_time = ends[one] + self._pause(timing, one, other) <= starts[other]
                other_is_in_time = ends[other] + self._pause(timing, other, one) <= starts[one]
                yield _Conflict((one, other), not (one_is_in_time or other_is_in_time))

        for queue, machines in self._shared_queues:
            running = [operation for operation in queue if starts[operation] < ends[operation]]
            running.sort(key=durations.__getitem__, reverse=True)
            for starting in running[:MOST_RIVALS]:
                moment = starts[starting]
                at_once = [
                    operation for operation in running if starts[operation] <= moment < ends[operation]
                ]
                if len(at_once) > machines:
                    yield _Conflict(at_once[: machines + 1], is_overlapping=True)

    def _arcs(self, known: PartialOrder) -> Iterator[Arc]:
        for first, later in known.followers.items():
            for second in later:
                yield first, second

    def _with_arc(self, known: PartialOrder, first: int, second: int) -> PartialOrder:
        return PartialOrder({**known.followers, first: known.followers_of(first) | {second}})

    def _timing(self, values: Vector, known: PartialOrder) -> Timing:
        return self._network(known).timing(self.workload.lengths(values))

    def _network(self, known: PartialOrder) -> PartialNetwork:
        if self._last_network is None or self._last_network[0] != known:
            self._last_network = known, PartialNetwork(self.workload, self._arcs(known))
        return self._last_network[1]
