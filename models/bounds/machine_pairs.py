"""Any two machines of a line are a two-machine flow shop, in which those between them delay each lot."""

import numpy as np

from models.bounds.johnson_side import JohnsonSide
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector

# Of many machines, only the busiest are paired.
MACHINES_PAIRED = 8
CUTS_PER_ROUND = 6


def busiest(operations: Operations, values: Vector) -> list[int]:
    return np.argsort(values[operations.width :], kind="stable")[:MACHINES_PAIRED].tolist()


class MachinePairs:
    def __init__(self, operations: Operations) -> None:
        self._operations = operations
        self._sides: dict[tuple[int, int], JohnsonSide] = {}

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        operations, waiting_machines = self._operations, busiest(self._operations, values)
        longest, idle = np.add(*operations.spans(values)).sum(axis=0).max(), values[operations.width :]
        found = [
            cut
            for waiting in waiting_machines
            for feeding in dict.fromkeys([0, operations.machine_count - 1, *waiting_machines])
            if feeding != waiting and idle[waiting] < longest
            if (cut := self._side(feeding, waiting).cut(values, slack)) is not None
        ]
        return sorted(found, key=lambda cut: -cut @ values)[:CUTS_PER_ROUND]

    def _side(self, feeding: int, waiting: int) -> JohnsonSide:
        if (feeding, waiting) not in self._sides:
            self._sides[feeding, waiting] = JohnsonSide(self._operations, feeding, waiting)
        return self._sides[feeding, waiting]
