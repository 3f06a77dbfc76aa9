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
        self._sizes = sizes[self._amounts]
        self._loaded = self._most = np.full(len(self._products), np.inf)
        self._rows: dict[int, int] = {}

    def allow(self, most: Vector, makespan: float) -> None:
        """Keep only the rows that hold for amounts up to these, within this makespan."""
        most = np.minimum(most, self._operations.largest_lots(makespan))
        self._most = np.maximum(most[self._products] - self._batches, 0)
        is_stale = np.isfinite(self._loaded) & (self._loaded < self._most)
        for link in np.flatnonzero(is_stale).tolist():
            self._problem.remove_row(self._rows.pop(link))
        self._loaded = np.where(is_stale, np.inf, self._loaded)

    def add_broken(self, values: Vector) -> bool:
        is_useful = (self._most < FAR * self._sizes) & (self._most < self._loaded)
        excess = values[self._amounts] - np.where(is_useful, self._most, 0) * values[self._choices]
        broken = np.flatnonzero(is_useful & (excess > 1e-6 * self._sizes))
        for link in broken.tolist():
            if link in self._rows:
                self._problem.remove_row(self._rows[link])
            terms = np.array([1, -self._most[link]])
            self._rows[link] = self._problem.add_row(self._columns[link], terms, -math.inf, 0, is_cut=True)
        self._loaded[broken] = self._most[broken]
        return len(broken) > 0
