"""Good common sequences for fixed amounts, by putting one lot at a time in its best place.

The construction is that of Nawaz, Enscore and Ham, the search Ruiz and Stützle's iterated greedy.
All places for a lot are tried in one pass, as Taillard showed.
"""

import numpy as np

from models.plant.operations import Operations
from models.plant.shop import Vector


class Insertion:
    def __init__(self, operations: Operations, amounts: Vector) -> None:
        self._durations, self._delays = operations.spans(operations.values(amounts))
        self._by_product, self._delays_by_product = self._durations.T.tolist(), self._delays.T.tolist()
        self._routes, line = operations.routes, [*range(operations.machine_count)]
        self._is_flow = all(route == line for route in self._routes)

    def built(self, lots: list[int], onto: list[int]) -> tuple[list[int], float]:
        """The sequence with these lots inserted in turn, and its makespan."""
        sequence, makespan = onto.copy(), np.inf
        for lot in lots:
            makespans = self._makespans(sequence, lot)
            place = int(makespans.argmin())
            sequence.insert(place, lot)
            makespan = makespans.item(place)
        return sequence, makespan

    def improved(self, sequence: list[int], makespan: float, lots: list[int]) -> tuple[list[int], float]:
        """Move each of these lots to its best place, if that shortens the schedule."""
        for lot in lots:
            moved, shorter = self.built([lot], [other for other in sequence if other != lot])
            if shorter < makespan * (1 - 1e-9):
                sequence, makespan = moved, shorter
        return sequence, makespan

    def _makespans(self, sequence: list[int], lot: int) -> Vector:
        """For each place that the lot could take. It leaves out the last waits of the lots before it."""
        free, needed = self._free_times(sequence, 1), self._free_times(sequence[::-1], -1)[:, ::-1]
        arrival: Vector | float = 0.0
        for machine in self._routes[lot]:
            free[machine] = np.maximum(arrival, free[machine]) + self._by_product[lot][machine]
            arrival = free[machine] + self._delays_by_product[lot][machine]
        return np.maximum((free + needed).max(axis=0), arrival)

    def _free_times(self, sequence: list[int], way: int) -> Vector:
        """When each machine is free after 0, 1, 2... lots. With `way` -1, time runs backwards."""
        if self._is_flow:
            worked = np.zeros((len(self._durations), len(sequence) + 1))
            self._durations[::way, sequence].cumsum(axis=1, out=worked[:, 1:])
            free, delays = worked.copy(), self._delays[::way, sequence]
            if way < 0:
                free[0, 1:] += np.maximum.accumulate(delays[0] - worked[0, :-1])
            for k in range(1, len(free)):
                arrivals = free[k - 1, 1:] + delays[k - 1 if way > 0 else k]
                free[k, 1:] += np.maximum.accumulate(arrivals - worked[k, :-1])
            return free[::way]
        columns = [[0.0] * len(self._durations)]
        for lot in sequence:
            column, arrival, delays = columns[-1].copy(), 0.0, self._delays_by_product[lot]
            for machine in self._routes[lot][::way]:
                before, after = (0.0, delays[machine]) if way > 0 else (delays[machine], 0.0)
                column[machine] = max(arrival + before, column[machine]) + self._by_product[lot][machine]
                arrival = column[machine] + after
            columns.append(column)
        return np.array(columns).T
