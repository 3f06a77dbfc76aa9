"""The plan that shadow prices are measured from, and the program in which one limit at a time is moved."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pyomo.core as pyo

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.program import Program
from goalprog.engine.search.tree import minimised
from goalprog.whatif.shadow_prices.result import ShadowPrice
from models.errors import NoPlanError
from models.plan import Candidate, candidate_of
from models.tolerances import CLEAR_OF_ROUNDING, NOISES_IN_A_PROOF

# The time is shared among at most this many limits, so that each search has enough to be of use.
MOST_LIMITS_SHARING_TIME = 30


class Baseline:
    """The plan that earns the most within a makespan, with every limit as the plant has it."""

    def __init__(self, program: Program, plan: Candidate, longest_makespan: float, limit_count: int) -> None:
        """Start from the given plan and maximise its income, since it may have aimed at a lower target."""
        self.program = program
        self.longest_makespan = longest_makespan
        self._configuration = program.configuration_of(plan)
        # One search is for the baseline itself.
        searches = 1 + min(limit_count, MOST_LIMITS_SHARING_TIME)
        self.seconds_per_search = program.deadline.remaining / searches
        self.income_noise = CLEAR_OF_ROUNDING * program.sizes.income

        program.forget_implied_limits()
        program.limit_makespan(longest=longest_makespan)
        # Finding the range of a rate adds a row to this list for a while.
        program.model.on_the_tangent = pyo.ConstraintList()

        self.plan = plan
        self.is_proven = True
        if program.domain.has_steps:
            self.plan, self.is_proven = self.search(-program.model.income, plan)
        else:
            solution = self.solve_in_configuration(-program.model.income)
            if solution:
                self.plan = candidate_of(program.shop_type, solution.amounts, self._configuration)
        self.income = program.shop.income_of(self.plan.amounts)

    def solve_in_configuration(self, objective: Any) -> Optimum | None:
        """Minimise the objective in the given plan's configuration. Return None if no amounts fit it."""
        self.program.minimise(objective)
        return self.program.best_amounts(self._configuration)

    def search(self, objective: Any, start: Candidate | None) -> tuple[Candidate, bool]:
        """Minimise the objective over all configurations. Return the best plan and whether it is proven."""
        program = self.program
        deadline = Deadline(self.seconds_per_search)
        plan, bound = minimised(program, objective, program.sizes.income, start, deadline)
        gap = program.value_of(objective, plan) - bound
        return plan, gap <= NOISES_IN_A_PROOF * self.income_noise

    def usage_and_scale(self, price: ShadowPrice) -> tuple[float, float]:
        """Return the baseline's value of what the limit bounds, and the typical size of such values."""
        program = self.program
        if price.kind == "makespan":
            return self.plan.makespan, program.sizes.makespan
        if price.is_on_product:
            return self.plan.amounts.item(price.index), program.sizes.amounts.item(price.index)

        terms = program.workload.limit_terms(price.index)
        values = program.layout.values(self.plan.amounts)
        # Terms of opposite sign can cancel, so the scale goes by their absolute values.
        gross_usage = max(float(np.abs(terms) @ values), abs(price.limit))
        return float(terms @ values), min(gross_usage or math.inf, program.size_of(terms))

    @contextmanager
    def limit_moved(self, price: ShadowPrice, new_limit: float) -> Iterator[Any]:
        """Move a limit for the length of a `with` block, and yield the variable that it bounds.

        Raises NoPlanError if a lower limit would pass the variable's upper one.
        """
        program = self.program
        shop = program.shop
        index = price.index
        set_bounds: Callable[[float, float], None]
        if price.kind == "makespan":
            variable = program.model.makespan
            set_bounds = program.limit_makespan
            lower, upper = 0.0, self.longest_makespan
        elif price.is_on_product:
            variable = program.model.amount[index]
            set_bounds = partial(program.limit_amount, index)
            lower, upper = shop.minimums.item(index), shop.maximums.item(index)
        else:
            variable = program.limited_total(index)
            set_bounds = partial(program.limit_total, index)
            lower, upper = shop.required.item(index), shop.available.item(index)

        if price.is_upper:
            set_bounds(lower, new_limit)
        elif new_limit > upper:
            raise NoPlanError
        else:
            set_bounds(new_limit, upper)
        try:
            yield variable
        finally:
            set_bounds(lower, upper)
