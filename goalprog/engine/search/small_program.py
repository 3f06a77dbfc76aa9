"""A small linear program that is built once, and minimised for several objectives in turn."""

import math
from collections.abc import Sequence

import numpy as np
from pyomo.contrib.solver.common.results import TerminationCondition

from goalprog.engine.solver.problem import Problem
from models.plant.shop import Vector
from models.tolerances import ROUNDING_ERROR

# Coefficients by column.
Terms = dict[int, float]
# A solve takes microseconds. This only ends one that cycles.
MOST_SECONDS = 1.0


class SmallProgram:
    """Use it in a `with` block, which frees the solver's memory."""

    def __init__(self) -> None:
        self._problem = Problem()

    def __enter__(self) -> "SmallProgram":
        return self

    def __exit__(self, *error: object) -> None:
        self._problem.close()

    def column(self, size: float, lower: float = -math.inf, upper: float = math.inf) -> int:
        """Add a variable whose values have about this size, and return its column."""
        [column] = self._problem.add_columns([size])
        self._problem.set_bounds(column, lower, upper)
        return column

    def row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Add a constraint."""
        columns = sorted(column for column, coefficient in terms.items() if coefficient)
        coefficients = np.array([terms[column] for column in columns], dtype=float)
        self._problem.add_row(np.array(columns, dtype=np.intp), coefficients, lower, upper, is_cut=True)

    def minimise_in_turn(self, objectives: Sequence[Terms]) -> Vector | None:
        """Return the values that minimise each objective with the earlier ones held, or None if none fit."""
        problem = self._problem
        values = None
        for objective in objectives:
            problem.set_objective(objective)
            if problem.solve(MOST_SECONDS) is not TerminationCondition.convergenceCriteriaSatisfied:
                break
            values = problem.values
            self.row(objective, upper=problem.objective + ROUNDING_ERROR * problem.cost_size)
        return values
