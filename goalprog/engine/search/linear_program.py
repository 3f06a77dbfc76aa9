"""A shop's Pyomo model, loaded in GLPK. It knows amounts and limits, but nothing yet of sequences."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.contrib.solver.common.results import TerminationCondition

from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.direct_rows import LinkRows
from goalprog.engine.search.strategies import strategy_for
from goalprog.engine.solver.glpk import OPTIMAL, Glpk
from goalprog.figures import plain
from models.bounds.interfaces import UNORDERED
from models.errors import NoPlanError, SolverError, UnboundedError
from models.formulations.production import add_limit, bound, production_model, total
from models.plan import Candidate
from models.plant.configuration import Configuration
from models.plant.domain import Box, Domain
from models.plant.lot_values import MADE
from models.plant.magnitudes import Magnitudes, magnitudes_of, most_amounts
from models.plant.precision import widest_spread
from models.plant.shop import Indices, Product, Vector
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR, SMALLEST_SCALE

# A limit is loaded only once a solution breaks it, and only this many at a time. Few of a large shop's limits
# ever bind, and each loaded one slows every solve.
LIMITS_LOADED_AT_ONCE = 6

# Given a relaxed solution and the time that counts as rounding, it adds rows that are broken, and returns
# whether there were any.
AddRows = Callable[[Vector, float], bool]


@dataclass(frozen=True, eq=False)
class Optimum:
    """The optimum of one linear program. Its amounts need not be allowed ones, nor fit its makespan."""

    # The value of the objective, which is always minimised.
    cost: float
    amounts: Vector
    income: float
    makespan: float
    # The lots' values and then each station's idle time, as `models/bounds` takes them.
    solution: Vector
    # The one that it was solved for, if any.
    configuration: Configuration | None = None


class LinearProgram:
    """One model that is solved again and again, each time with other bounds, rows or objective."""

    def __init__(self, shop_type: ShopType, deadline: Deadline, sizes: Magnitudes | None = None) -> None:
        """`sizes` are those of the plans that will be asked about, and by default those of the richest."""
        self.shop_type = shop_type
        self.shop = shop_type.shop
        self.workload = shop_type.workload
        self.layout = shop_type.workload.layout
        self.scheduler = shop_type.scheduler
        self.deadline = deadline
        self.strategy = strategy_for(shop_type)
        self.sizes = sizes or magnitudes_of(self.shop)
        self._value_sizes = self.layout.sizes(self.sizes.amounts)
        self.domain = Domain(self.workload, shop_type.steps, self.sizes)

        # The most of each product that the limits imply. It gives the links their big-M.
        self._implied_amounts = most_amounts(self.shop)
        lower, upper = self._stated_box()
        # Against a limit of 0, even an amount within the solver's tolerance is too much.
        self.box = Box(lower, np.where(self._implied_amounts == 0, 0, upper))
        # More of a product never shortens a schedule, so the firm orders alone bound the makespan.
        self.least_makespan = shop_type.bounds.least_makespan(lower, UNORDERED)
        self._makespan_range = (self.least_makespan, math.inf)

        self.model = production_model(self.workload, self.sizes)
        shop_type.bounds.add_constraints(self.model)
        self.model.makespan.setlb(self.least_makespan)
        self.model.cost = pyo.Objective(expr=0)
        self.solver = Glpk()
        self.solver.set_instance(self.model)
        self.load(*self.model.component_data_objects(pyo.Constraint))

        self._value_columns = self.solver.columns(self.model.lot_values)
        self._solution_columns = self.solver.columns([*self.model.lot_values, *self.model.idle.values()])
        self._income_column = self.solver.columns([self.model.income]).item()
        self._makespan_column = self.solver.columns([self.model.makespan]).item()
        self._links = LinkRows(self.solver, self.model, self.workload, self._value_sizes)
        self._is_limit_waiting = np.array([limit.is_set for limit in self.shop.limits])
        self._total_variables: dict[int, Any] = {}
        # The box that GLPK was last given, and the bounds on the values that came of it.
        self._loaded_box: Box | None = None
        self._loaded_bounds = (np.full(self.layout.width, np.nan), np.full(self.layout.width, np.nan))

    def _stated_box(self) -> Box:
        box = self.domain.stated_box()
        if box.is_empty:
            product = int((box.lower > box.upper).argmax())
            raise NoPlanError(_why_no_amount(self.shop.products[product], self.domain.steps.item(product)))
        return box

    # Changing the question.

    def load(self, *constraints: Any) -> None:
        """Hand the solver constraints that were added to the model."""
        for constraint in constraints:
            self.deadline.check()
            self.solver.add_constraints([constraint])

    def minimise(self, expression: Any) -> None:
        """Make an expression over the model's variables the objective."""
        self.model.cost.set_value(expression)
        self.solver.set_objective(self.model.cost)

    def charge_for_time(self, price: float) -> None:
        """Seek the most income after paying `price` for each unit of makespan."""
        # A frontier does this thousands of times, too often to go through an expression.
        self.solver.problem.set_objective({self._makespan_column: price, self._income_column: -1.0})

    def limit_makespan(self, shortest: float = 0.0, longest: float = math.inf) -> None:
        """Keep the makespan within a range, in place of any earlier one."""
        shortest = max(shortest, self.least_makespan)
        self._makespan_range = (shortest, max(shortest, longest))
        self.solver.problem.set_bounds(self._makespan_column, *self._makespan_range)

    def expect_makespan(self, longest: float) -> None:
        """Note a limit on the makespan that the rows imply from now on, since it bounds each lot's size."""
        largest_lots = self.workload.largest_lots(longest * (1 + ROUNDING_ERROR))
        self._implied_amounts = np.minimum(self._implied_amounts, largest_lots)

    def require_income(self, least: float = -math.inf) -> None:
        """Allow only plans that earn this much, in place of any earlier demand."""
        self.model.income.setlb(bound(least))
        self.solver.update_variables([self.model.income])

    def limit_amount(self, lot: int, least: float, most: float) -> None:
        """Replace a lot's min and max. Raises NoPlanError if no allowed amount lies between the two."""
        lower = self.box.lower.copy()
        upper = self.box.upper.copy()
        lower[lot] = least
        upper[lot] = most
        box = Box(self.domain.above(lower), self.domain.below(upper))
        if box.lower[lot] > box.upper[lot]:
            raise NoPlanError
        self.box = box

    def forget_implied_limits(self) -> None:
        """Drop what was concluded from the shop's limits. This must come before any of them is moved."""
        self.box = self._stated_box()
        self._implied_amounts = np.full(self.workload.lot_count, np.inf)

    def limited_total(self, limit: int) -> Any:
        """Return a variable for what one of the shop's limits bounds.

        `limit_total` can then move the limit.
        """
        if limit not in self._total_variables:
            model = self.model
            if not self._is_limit_waiting[limit]:
                self.solver.remove_constraints([model.total_within_limit[limit]])
            self._is_limit_waiting[limit] = False
            terms = self.workload.limit_terms(limit)
            block = pyo.Block()
            model.add_component(f"total_{limit}", block)
            block.total = pyo.Var(
                bounds=(bound(self.shop.required[limit]), bound(self.shop.available[limit]))
            )
            model.scaling_factor[block.total] = 1 / self.size_of(terms)
            block.adds_up = pyo.Constraint(expr=total(model, terms) == block.total)
            self.load(block.adds_up)
            self._total_variables[limit] = block.total
        return self._total_variables[limit]

    def limit_total(self, limit: int, least: float, most: float) -> None:
        """Move the bounds of a limit that `limited_total` has made a variable of."""
        variable = self._total_variables[limit]
        variable.bounds = (bound(least), bound(most))
        self.solver.update_variables([variable])

    @contextmanager
    def hurried(self, deadline: Deadline) -> Iterator[None]:
        """Leave the block, without an error, if this earlier deadline passes while it is solving."""
        final_deadline = self.deadline
        if deadline.remaining <= final_deadline.remaining:
            self.deadline = deadline
        try:
            yield
        except OutOfTime:
            final_deadline.check()
        finally:
            self.deadline = final_deadline

    # Sizes and tolerances.

    def size_of(self, terms: Vector) -> float:
        """Return how large a total over the values, or over the amounts alone, can be expected to get."""
        return self.layout.size_of(terms, self.sizes.amounts)

    def tolerance_for(self, size: float) -> Callable[[float], float]:
        """Return a search's tolerance, as a function of the best cost, for an objective of this size."""
        return lambda cost: self.strategy.tolerance * abs(cost) + ROUNDING_ERROR * size

    def time_rounding(self, makespan: float) -> float:
        """Return the difference below which two makespans of this size count as equal."""
        return ROUNDING_ERROR * max(makespan, SMALLEST_SCALE * self.sizes.makespan)

    def value_of(self, expression: Any, plan: Candidate) -> float:
        """Return what an expression over amounts, income and makespan comes to in a plan."""
        for variable, value in zip(
            self.model.lot_values, self.layout.values(plan.amounts).tolist(), strict=True
        ):
            variable.set_value(value, skip_validation=True)
        self.model.income.set_value(plan.income, skip_validation=True)
        self.model.makespan.set_value(plan.makespan, skip_validation=True)
        return pyo.value(expression)

    # Solving.

    def highest_income(self) -> Optimum | None:
        """Return a bound on the income, with time no object, or None if there is no plan."""
        self.charge_for_time(0)
        return self._solve(self.box)

    def shortest_makespan(self) -> Optimum | None:
        """Return a bound on the makespan by the rules loaded so far, or None if there is no plan."""
        self.minimise(self.model.makespan)
        return self._solve(self.box)

    def _solve(self, box: Box, add_rows: AddRows | None = None, cutoff: float = math.inf) -> Optimum | None:
        """Solve, and add the rows that the solution breaks, until none is or the cost reaches the cutoff."""
        problem = self.solver.problem
        self._load_box(box)
        if self.layout.has_choices:
            self._links.allow(np.minimum(box.upper, self._implied_amounts), self._makespan_range[1])
        while self._solve_as_loaded():
            columns = problem.values
            solution = columns[self._solution_columns]
            makespan = columns.item(self._makespan_column)
            if problem.objective < cutoff:
                has_broken_limits = self._load_broken_limits(solution)
                has_broken_links = self._links.add_broken(solution)
                if has_broken_limits or has_broken_links:
                    continue
                if add_rows is not None and add_rows(solution, self.time_rounding(makespan)):
                    continue
            amounts = self.domain.snapped(solution, box)
            return Optimum(problem.objective, amounts, columns.item(self._income_column), makespan, solution)
        return None

    def _solve_as_loaded(self) -> bool:
        """Run the simplex method, and return whether there is a solution."""
        self.deadline.check()
        outcome = self.solver.problem.solve(self.deadline.spend())
        if outcome is TerminationCondition.maxTimeLimit:
            raise OutOfTime
        if outcome is TerminationCondition.unbounded:
            if not self._is_limit_waiting.any():
                raise UnboundedError("There is no highest income.")
            self._load_limits(np.flatnonzero(self._is_limit_waiting))
            return self._solve_as_loaded()
        if outcome not in (OPTIMAL, TerminationCondition.provenInfeasible):
            raise SolverError(f"The solver failed on this table. {widest_spread(self.shop)}")
        return outcome is OPTIMAL

    def _load_broken_limits(self, solution: Vector) -> bool:
        """Load the limits that the solution breaks the most, and return whether it breaks any."""
        if not self._is_limit_waiting.any():
            return False
        shop = self.shop
        totals = shop.totals(solution[: self.workload.lot_count], self.layout.block(solution, MADE))
        excess = np.maximum(totals - shop.available, shop.required - totals)
        broken = np.flatnonzero((excess > 0) & self._is_limit_waiting)
        if len(broken) == 0:
            return False
        shares = excess[broken] / (excess[broken] + np.abs(totals[broken] - excess[broken]))
        self._load_limits(broken[np.argsort(-shares)[:LIMITS_LOADED_AT_ONCE]])
        return True

    def _load_limits(self, limits: Indices) -> None:
        for limit in limits.tolist():
            self.deadline.check()
            self.solver.add_constraints([add_limit(self.model, self.workload, limit)])
            self._is_limit_waiting[limit] = False

    def _load_box(self, box: Box) -> None:
        """Hand GLPK the bounds that differ from the last box's."""
        if box is self._loaded_box:
            return
        lower, upper = self.domain.value_bounds(box)
        old_lower, old_upper = self._loaded_bounds
        for position in np.flatnonzero((lower != old_lower) | (upper != old_upper)).tolist():
            column = self._value_columns.item(position)
            self.solver.problem.set_bounds(column, lower.item(position), upper.item(position))
        self._loaded_box = box
        self._loaded_bounds = (lower, upper)


def _why_no_amount(product: Product, step: float) -> str:
    least = max(product.minimum, product.min_lot)
    heading = "min" if least == product.minimum else "min lot"
    between = f"{product.name}'s {heading} of {plain(least, 6)} and its max of {plain(product.maximum, 6)}"
    if least > product.maximum:
        return f"There is no plan: {product.name} has a firm order, but no amount lies between {between}."
    if product.step == 0:
        return f"There is no plan in whole units: no whole number lies between {between}."
    return f"There is no plan: no multiple of the step of {plain(step, 6)} lies between {between}."
