"""Good common sequences for fixed amounts, by putting one lot at a time in its best place.

The construction is that of Nawaz, Enscore and Ham (1983). All places for a lot are priced in one pass over
the heads and tails of the other lots, as Taillard (1990) showed.
"""

import numpy as np

from models.plant.shop import Vector
from models.plant.workload import Workload
from models.scheduling.network import Network
from models.tolerances import ROUNDING_ERROR


class Insertion:
    """Inserts lots of fixed amounts into a sequence that all machines keep."""

    def __init__(self, workload: Workload, amounts: Vector) -> None:
        self._workload = workload
        self._lengths = workload.lengths(workload.layout.values(amounts))
        self._is_made = (amounts > 0).tolist()

    def inserted(self, lots: list[int], sequence: list[int]) -> tuple[list[int], float]:
        """Return the sequence with these lots inserted in turn, each at its best place, and its makespan."""
        sequence = sequence.copy()
        makespan = np.inf
        for lot in lots:
            makespans = self._makespan_at_each_place(sequence, lot)
            place = int(makespans.argmin())
            sequence.insert(place, lot)
            makespan = makespans.item(place)
        return sequence, makespan

    def improved(self, sequence: list[int], makespan: float, lots: list[int]) -> list[int]:
        """Return the sequence after each of these lots has moved to its best place, where that helps."""
        for lot in lots:
            moved, new_makespan = self.inserted([lot], [other for other in sequence if other != lot])
            if new_makespan < makespan * (1 - ROUNDING_ERROR):
                sequence, makespan = moved, new_makespan
        return sequence

    def _makespan_at_each_place(self, sequence: list[int], lot: int) -> Vector:
        workload = self._workload
        order = workload.operations_of([other for other in sequence if self._is_made[other]])
        timing = Network(workload, order).timing(self._lengths)

        # For each station and place: when the lots before that place leave it, and how long the rest need.
        free = np.zeros((workload.station_count, len(sequence) + 1))
        needed = np.zeros_like(free)
        free[:, 1:] = workload.by_station(np.array(timing.ends[:-1]))[:, sequence]
        needed[:, :-1] = workload.by_station(np.array(timing.tails[:-1]))[:, sequence]
        free = np.maximum.accumulate(free, axis=1)
        needed = np.maximum.accumulate(needed[:, ::-1], axis=1)[:, ::-1]

        # The new makespan is the old one, or that of a path through the inserted lot.
        makespans = np.full(len(sequence) + 1, timing.makespan)
        arrivals = np.zeros(len(sequence) + 1)
        for operation in workload.routes[lot]:
            station = workload.station_of[operation]
            ends = np.maximum(arrivals, free[station]) + timing.durations[operation]
            makespans = np.maximum(makespans, ends + needed[station])
            arrivals = ends + timing.delays[operation]
        return np.maximum(makespans, arrivals)
