"""Good common sequences for fixed amounts, by putting one lot at a time in its best place.

The construction is that of Nawaz, Enscore and Ham, the search Ruiz and Stützle's iterated greedy.
All places for a lot are tried in one pass, as Taillard showed.
"""

import numpy as np

from models.plant.shop import Vector


class Insertion:
    def __init__(self, durations: Vector, routes: list[list[int]]) -> None:
        self._durations, self._routes = durations, routes
        self._by_product = durations.T.tolist()
        self._is_flow = all(route == routes[0] for route in routes) and routes[0] == [*range(len(durations))]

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
        """For each place that the lot could take."""
        free, needed = self._free_times(sequence, 1), self._free_times(sequence[::-1], -1)[:, ::-1]
        arrival: Vector | float = 0.0
        for machine in self._routes[lot]:
            arrival = free[machine] = np.maximum(arrival, free[machine]) + self._by_product[lot][machine]
        return (free + needed).max(axis=0)

    def _free_times(self, sequence: list[int], way: int) -> Vector:
        """When each machine is free after 0, 1, 2... lots. With `way` -1, time runs backwards."""
        if self._is_flow:
            worked = np.zeros((len(self._durations), len(sequence) + 1))
            self._durations[::way, sequence].cumsum(axis=1, out=worked[:, 1:])
            free = worked.copy()
            for k in range(1, len(free)):
                free[k, 1:] += np.maximum.accumulate(free[k - 1, 1:] - worked[k, :-1])
            return free[::way]
        columns = [[0.0] * len(self._durations)]
        for lot in sequence:
            column, arrival = columns[-1].copy(), 0.0
            for machine in self._routes[lot][::way]:
                arrival = column[machine] = max(arrival, column[machine]) + self._by_product[lot][machine]
            columns.append(column)
        return np.array(columns).T
