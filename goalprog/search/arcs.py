"""A configuration as rows over start times. A nearby configuration changes few of them."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from goalprog.search.deadline import Deadline
from goalprog.solver.glpk import Glpk
from models.bounds.interfaces import Arc
from models.formulations.production import add_start_times
from models.plant.operations import Operations


class Arcs:
    def __init__(self, solver: Glpk, model: Any, operations: Operations) -> None:
        self._solver, self._model, self._operations = solver, model, operations
        self._rows: dict[Arc, list[int]] = {}

    @cached_property
    def _columns(self) -> tuple[list[int], list[int]]:
        """Of the values, and of the start times followed by the makespan."""
        model, columns = self._model, self._solver.columns
        add_start_times(model)
        starts = columns([*model.start.values(), model.makespan])
        return columns(model.lot_values).tolist(), starts.tolist()

    def keep_only(self, arcs: set[Arc]) -> None:
        for arc in sorted(self._rows.keys() - arcs):
            for row in self._rows.pop(arc):
                self._solver.problem.remove_row(row)

    def load(self, arcs: set[Arc], deadline: Deadline) -> None:
        problem, new = self._solver.problem, sorted(arcs - self._rows.keys())
        self.keep_only(arcs)
        if self._rows and new:
            # Loosening and tightening at once would leave a basis from which neither simplex can start.
            problem.solve(deadline.spend(), is_loosened=True)
        for arc in new:
            deadline.check()
            self._rows[arc] = [self._row(*arc, lag) for lag in self._operations.arc_terms(*arc)]

    def _row(self, first: int, second: int, lag: tuple[float, ...]) -> int:
        (values, starts), count = self._columns, self._operations.product_count
        terms = {starts[first]: 1.0, starts[second]: -1.0}
        terms |= {values[block * count + first % count]: term for block, term in enumerate(lag) if term}
        columns, coefficients = zip(*sorted(terms.items()), strict=True)
        return self._solver.problem.add_row(np.array(columns), np.array(coefficients), -math.inf, 0)
