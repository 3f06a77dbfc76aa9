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
        self._rows: dict[Arc, int] = {}

    @cached_property
    def _columns(self) -> tuple[list[int], list[int]]:
        """Of the amounts, and of the start times followed by the makespan."""
        model, columns = self._model, self._solver.columns
        add_start_times(model)
        starts = columns([*model.start.values(), model.makespan])
        return columns([*model.amount.values()]).tolist(), starts.tolist()

    def keep_only(self, arcs: set[Arc]) -> None:
        for arc in sorted(self._rows.keys() - arcs):
            self._solver.problem.remove_row(self._rows.pop(arc))

    def load(self, arcs: set[Arc], deadline: Deadline) -> None:
        problem, new = self._solver.problem, sorted(arcs - self._rows.keys())
        self.keep_only(arcs)
        if self._rows and new:
            # Loosening and tightening at once would leave a basis from which neither simplex can start.
            problem.solve(deadline.spend(), is_loosened=True)
        for first, second in new:
            deadline.check()
            amounts, starts = self._columns
            terms = {starts[first]: 1.0, starts[second]: -1.0}
            if time := self._operations.per_unit.item(first):
                terms[amounts[first % len(amounts)]] = time
            columns, coefficients = zip(*sorted(terms.items()), strict=True)
            self._rows[first, second] = problem.add_row(
                np.array(columns), np.array(coefficients), -math.inf, 0
            )
