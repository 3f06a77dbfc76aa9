"""The best plan that a search has found so far."""

import math
from collections.abc import Callable
from dataclasses import replace

from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.program import Program
from models.plan import Candidate
from models.tolerances import CLEAR_OF_ROUNDING


class Incumbent:
    """Keeps the cheapest plan that it is offered, if that costs less than a first cutoff."""

    def __init__(self, program: Program, tolerance: Callable[[float], float], cutoff: float) -> None:
        """`tolerance` says, for a given best cost, how much lower a cost must be to be worth finding."""
        self._program = program
        self.tolerance = tolerance
        self.plan: Candidate | None = None
        # The plan's cost, or the cutoff while there is none.
        self.cost = cutoff

    @property
    def worthwhile(self) -> float:
        """The cost below which a plan is worth looking for."""
        if math.isinf(self.cost):
            return math.inf
        return self.cost - self.tolerance(self.cost)

    def offer(self, optimum: Optimum | None) -> None:
        """Keep a plan if it is better. Its amounts must be allowed ones, and fit its makespan."""
        if optimum is not None and optimum.cost < self.cost:
            optimum = self._without_crumbs(optimum)
            self.plan = self._program.plan_of(optimum)
            self.cost = optimum.cost

    def _without_crumbs(self, optimum: Optimum) -> Optimum:
        """Drop the lots that are started for nothing, unless a required total needs their set-ups."""
        program = self._program
        amounts = program.domain.without_crumbs(optimum.amounts)
        if amounts is optimum.amounts:
            return optimum
        tidy = program.cost_of(amounts, optimum.configuration)
        if tidy is None or tidy.cost > optimum.cost + CLEAR_OF_ROUNDING * program.solver.problem.cost_size:
            return optimum
        return replace(tidy, cost=min(tidy.cost, optimum.cost))
