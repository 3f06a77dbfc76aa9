"""Best-first branch and bound on the whole numbers of a detailed plant's model."""

import heapq
import itertools
import math
from collections.abc import Callable

import numpy as np

from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.detailed.stage_program import StageProgram

# A variable this close to a whole number counts as one. A big-M row multiplies the difference.
WHOLE_WITHIN = 1e-8
MOST_OPEN_NODES = 100_000
# However short a spell is, one linear program may take this long.
SECONDS_FOR_A_NODE = 1.0

# The bounds that a node puts on some columns.
Bounds = dict[int, tuple[float, float]]


class Tree:
    """Looks for a solution that costs less than `cutoff`, which anyone may lower meanwhile."""

    def __init__(
        self, program: StageProgram, cutoff: float, tolerance: float, at_leaf: Callable[[], None]
    ) -> None:
        """`at_leaf` is called while the program holds a solution whose whole numbers are whole."""
        self._program = program
        self.cutoff = cutoff
        self._tolerance = tolerance
        self._at_leaf = at_leaf
        families = program.model.whole_numbers
        self._columns = [program.solver.columns(family) for family in families]
        self._own_bounds: Bounds = {
            column: (variable.lb, math.inf if variable.ub is None else variable.ub)
            for family, columns in zip(families, self._columns, strict=True)
            for variable, column in zip(family, columns.tolist(), strict=True)
        }
        self._applied: Bounds = {}
        # Of nodes with equal bounds the newest comes first, which leads to a leaf soonest.
        self._numbers = itertools.count(0, -1)
        self._open: list[tuple[float, int, Bounds]] = [(-math.inf, next(self._numbers), {})]
        self._least_closed = math.inf

    @property
    def bound(self) -> float:
        """No solution costs less."""
        return min(self.cutoff, self._least_closed, self._open[0][0] if self._open else math.inf)

    @property
    def is_done(self) -> bool:
        """Whether more work would not raise the bound."""
        if not self._open or len(self._open) > MOST_OPEN_NODES:
            return True
        return self._open[0][0] >= min(self.cutoff, self._least_closed) - self._tolerance

    def advance(self, deadline: Deadline) -> None:
        """Solve nodes until the deadline, but at least one."""
        while not self.is_done:
            self._solve_node()
            if deadline.passed:
                return

    def restore(self) -> None:
        """Give the program its own bounds back."""
        self._apply({})

    def _solve_node(self) -> None:
        inherited, _, bounds = heapq.heappop(self._open)
        self._apply(bounds)
        try:
            cost = self._program.solve(Deadline(SECONDS_FOR_A_NODE))
        except OutOfTime:
            self._least_closed = min(self._least_closed, inherited)
            return
        if cost >= self.cutoff - self._tolerance:
            self._least_closed = min(self._least_closed, cost)
            return
        values = self._program.solver.problem.values
        for columns in self._columns:
            distances = np.abs(values[columns] - values[columns].round())
            for place in np.argsort(-distances, kind="stable")[: np.count_nonzero(distances > WHOLE_WITHIN)]:
                column = columns.item(place)
                lower, upper = bounds.get(column, self._own_bounds[column])
                # A value that the solver has let stray beyond its bounds stands for the bound.
                if lower < values[column] < upper:
                    self._split(bounds, column, values.item(column), cost)
                    return
        self._least_closed = min(self._least_closed, cost)
        self._at_leaf()

    def _split(self, bounds: Bounds, column: int, value: float, cost: float) -> None:
        lower, upper = bounds.get(column, self._own_bounds[column])
        parts = [(lower, math.floor(value)), (math.ceil(value), upper)]
        for part in parts if value % 1 >= 0.5 else reversed(parts):
            heapq.heappush(self._open, (cost, next(self._numbers), bounds | {column: part}))

    def _apply(self, bounds: Bounds) -> None:
        problem = self._program.solver.problem
        for column in self._applied.keys() - bounds.keys():
            problem.set_bounds(column, *self._own_bounds[column])
        for column, pair in bounds.items():
            if self._applied.get(column) != pair:
                problem.set_bounds(column, *pair)
        self._applied = bounds
