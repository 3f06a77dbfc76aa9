"""Only a started lot has an amount, and only a full batch a rest. Each row is loaded once it is broken.

Its big-M is the most that the lot can be in the case at hand, so a row goes again when that grows.
"""

import math

import numpy as np

from goalprog.solver.problem import FAR, Columns, Problem
from models.plant.operations import Operations
from models.plant.shop import Vector


class Links:
    def __init__(self, problem: Problem, columns: Columns, operations: Operations, sizes: Vector) -> None:
        """`columns` and `sizes` are those of the values."""
        self._problem, self._operations = problem, operations
        count = operations.product_count
        charged, batched = np.flatnonzero(operations.is_charged), np.flatnonzero(operations.batches)
        self._products = np.concatenate([charged, batched])
        self._amounts = np.concatenate([charged, batched + 2 * count])
        self._choices = self._amounts + count
        self._columns = np.column_stack([columns[self._amounts], columns[self._choices]])
        self._batches = np.concatenate([np.zeros(len(charged)), operations.batches[batched]])
        self._noise, self._far = 1e-6 * sizes[self._amounts], FAR * sizes[self._amounts]
        self._loaded, self._most = np.full((2, len(self._products)), np.inf)
        self._missing = self._products[:0]
        self._rows: dict[int, int] = {}

    def allow(self, most: Vector, makespan: float) -> None:
        """Keep only the rows that hold for amounts up to these, within this makespan."""
        if makespan < math.inf:
            most = np.minimum(most, self._operations.largest_lots(makespan))
        # A row that is all but parallel to the minimum lot's can make the solver deny every plan.
        least = self._operations.shop.column("min_lot")
        most = np.where(most > least, np.maximum(most, 1.001 * least), least * (most > (1 - 1e-9) * least))
        self._most = np.maximum(most[self._products] - self._batches, 0)
        for link in (self._loaded < self._most).nonzero()[0].tolist():
            self._problem.remove_row(self._rows.pop(link))
            self._loaded[link] = np.inf
        self._missing = ((self._most < self._far) & (self._most < self._loaded)).nonzero()[0]

    def add_broken(self, values: Vector) -> bool:
        missing = self._missing
        if not len(missing):
            return False
        excess = values[self._amounts[missing]] - self._most[missing] * values[self._choices[missing]]
        is_broken = excess > self._noise[missing]
        broken, self._missing = missing[is_broken].tolist(), missing[~is_broken]
        for link in broken:
            if link in self._rows:
                self._problem.remove_row(self._rows[link])
            terms = np.array([1, -self._most[link]])
            self._rows[link] = self._problem.add_row(self._columns[link], terms, -math.inf, 0, is_cut=True)
            self._loaded[link] = self._most[link]
        return len(broken) > 0
