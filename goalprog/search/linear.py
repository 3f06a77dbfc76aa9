"""A shop's Pyomo model, loaded in GLPK, with its limits added only when they are broken."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.contrib.solver.common.results import TerminationCondition

from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.domain import Box, Domain
from goalprog.search.links import Links
from goalprog.solver.glpk import OPTIMAL, Glpk
from models.errors import NoPlanError, SolverError, UnboundedError
from models.formulations.production import add_limit, bound, production_model, rule_variables, total
from models.plant.configuration import Configuration
from models.plant.magnitudes import Magnitudes, magnitudes_of, most_amounts
from models.plant.operations import MADE
from models.plant.precision import widest_spread
from models.plant.shop import Vector
from models.shop_types import ShopType

ROUNDING_ERROR = 1e-9
OPTIMAL_GAP = 1e-4
# A frontier's jumps leave slivers that would each take a search to close to rounding error.
EXACT_WITH_CHOICES = 1e-6
# Few of a large shop's limits ever bind, and each loaded one slows every solve.
LIMITS_LOADED_AT_ONCE = 6


def beyond_rounding(difference: float, size: float) -> float:
    return difference if difference > 10 * ROUNDING_ERROR * size else 0.0


class Lots(Protocol):
    """All that a plan is built from. The configuration is None where the shop type always finds the best."""

    @property
    def amounts(self) -> Vector: ...

    @property
    def configuration(self) -> Configuration | None: ...


@dataclass(frozen=True, eq=False)
class Solution:
    """The optimum of one linear program. Its amounts need not fit its makespan or be allowed ones."""

    cost: float
    amounts: Vector
    income: float
    makespan: float
    rule_values: Vector
    configuration: Configuration | None = None


class LinearProgram:
    def __init__(
        self,
        shop_type: ShopType,
        deadline: Deadline,
        sizes: Magnitudes | None = None,
    ) -> None:
        """`sizes` are those of the plans that will be asked about, and by default of the richest."""
        shop = shop_type.shop
        self.shop, self.shop_type, self.deadline = shop, shop_type, deadline
        self.operations, self.scheduler = shop_type.operations, shop_type.scheduler
        self.tuning, self.sizes = shop_type.tuning, sizes or magnitudes_of(shop)
        self.domain = Domain(shop_type, self.sizes)
        exactness = EXACT_WITH_CHOICES if self.domain.has_choices else ROUNDING_ERROR
        self.tolerance = exactness if self.tuning.is_small else OPTIMAL_GAP / 2
        self._loaded_box: Box = (shop.minimums, shop.maximums)
        self._loaded_values = self._loaded_box
        if self.domain.has_choices:
            self._loaded_values = (
                np.full(self.operations.width, np.nan),
                np.full(self.operations.width, np.nan),
            )
        lower, upper = self.domain.stated_box()
        self._implied = most_amounts(shop)
        # Against a limit of 0, even an amount within the solver's tolerance is too much.
        self.box: Box = lower, np.where(self._implied == 0, 0, upper)
        # More of a product never shortens a schedule, so the firm orders alone bound the makespan.
        self.least_makespan = shop_type.bounds.least_makespan(self.box[0], {})

        self.model = production_model(self.operations, self.sizes)
        shop_type.bounds.add_constraints(self.model)
        self.model.makespan.setlb(self.least_makespan)
        self.model.cost = pyo.Objective(expr=0)
        self.solver = Glpk()
        self.solver.set_instance(self.model)
        self.load(self.model)

        self._value_columns = self.solver.columns(self.model.lot_values)
        self._value_sizes = self.sizes.of_values(self.operations)
        self._links = Links(self.solver.problem, self._value_columns, self.operations, self._value_sizes)
        self._rule_columns = self.solver.columns(rule_variables(self.model))
        self._income_column, self._makespan_column = self.solver.columns(
            [self.model.income, self.model.makespan]
        ).tolist()
        self._makespans = self.least_makespan, math.inf
        self._totals: dict[int, Any] = {}
        self._is_waiting = np.array([limit.is_set for limit in shop.limits])

    def load(self, block: pyo.Block) -> None:
        """Hand the solver the constraints of a block that was added to the model."""
        for constraint in block.component_data_objects(pyo.Constraint):
            self.deadline.check()
            self.solver.add_constraints([constraint])

    def minimise(self, expression: Any) -> None:
        self.model.cost.set_value(expression)
        self.solver.set_objective(self.model.cost)

    def charge_for_time(self, price: float) -> None:
        """Seek the most income after paying `price` for each time unit."""
        # A frontier does this thousands of times, too often to go through an expression.
        self.solver.problem.set_objective({self._makespan_column: price, self._income_column: -1.0})

    def limit_makespan(self, shortest: float = 0.0, longest: float = math.inf) -> None:
        shortest = max(shortest, self.least_makespan)
        self._makespans = shortest, max(shortest, longest)
        self.solver.problem.set_bounds(self._makespan_column, *self._makespans)

    def expect_makespan(self, longest: float) -> None:
        """Say what the rows already imply from now on, since it bounds the size of each lot."""
        self._implied = np.minimum(
            self._implied, self.operations.largest_lots(longest * (1 + ROUNDING_ERROR))
        )

    @property
    def is_fixed(self) -> bool:
        """Whether all amounts are firm orders, so that only the schedule is open."""
        return bool(np.array_equal(*self.box))

    def limit_amount(self, j: int, least: float, most: float) -> None:
        """Raises NoPlanError if no allowed amount lies between the two."""
        lower, upper = (side.copy() for side in self.box)
        lower[j], upper[j] = least, most
        lower, upper = self.domain.above(lower), self.domain.below(upper)
        if lower[j] > upper[j]:
            raise NoPlanError
        self.box = lower, upper

    def forget_implied_limits(self) -> None:
        """Before any of the shop's limits is moved."""
        self.box, self._implied = self.domain.stated_box(), np.full(len(self._implied), np.inf)

    def limited_total(self, i: int) -> Any:
        """A variable for what one of the shop's limits bounds. `limit_total` then moves the limit."""
        model, shop = self.model, self.shop
        if i not in self._totals:
            if not self._is_waiting[i]:
                self.solver.remove_constraints([model.total_within_limit[i]])
            self._is_waiting[i] = False
            model.add_component(f"total_{i}", block := pyo.Block())
            self._totals[i] = block.total = pyo.Var(
                bounds=(bound(shop.required[i]), bound(shop.available[i]))
            )
            terms = self.operations.limit_terms(i)
            model.scaling_factor[block.total] = 1 / self.size_of(terms)
            block.adds_up = pyo.Constraint(expr=total(model, terms) == block.total)
            self.load(block)
        return self._totals[i]

    def limit_total(self, i: int, least: float, most: float) -> None:
        self._totals[i].bounds = bound(least), bound(most)
        self.solver.update_variables([self._totals[i]])

    def size_of(self, terms: Vector) -> float:
        """How large a total over the values, or over the amounts alone, can be expected to get."""
        return float((np.abs(terms) * self._value_sizes[: len(terms)]).max()) or 1.0

    def require_income(self, least: float = -math.inf) -> None:
        self.model.income.setlb(bound(least))
        self.solver.update_variables([self.model.income])

    def values(self, expressions: Iterable[Any], lots: Lots) -> list[float]:
        """What expressions over amounts, income and makespan come to in the real plan."""
        amounts = lots.amounts
        for variable, value in zip(
            self.model.lot_values, self.operations.values(amounts).tolist(), strict=True
        ):
            variable.set_value(value, skip_validation=True)
        self.model.income.set_value(self.shop.income_of(amounts), skip_validation=True)
        self.model.makespan.set_value(
            self.scheduler.makespan(amounts, lots.configuration), skip_validation=True
        )
        return [*map(pyo.value, expressions)]

    def worthwhile(self, size: float) -> Callable[[float], float]:
        """A search's tolerance, for an objective whose values are of this size."""
        return lambda cost: self.tolerance * abs(cost) + ROUNDING_ERROR * size

    @contextmanager
    def hurried(self, deadline: Deadline) -> Iterator[None]:
        """Give up what is being solved once this earlier deadline passes."""
        final, self.deadline = self.deadline, min(deadline, self.deadline, key=lambda it: it.remaining)
        try:
            yield
        except OutOfTime:
            final.check()
        finally:
            self.deadline = final

    def time_rounding(self, makespan: float) -> float:
        """The time difference below which two makespans count as equal."""
        return ROUNDING_ERROR * max(makespan, 1e-3 * self.sizes.makespan)

    def highest_income(self) -> Solution | None:
        """A bound on the income, with time no object; None if there is no plan."""
        self.charge_for_time(0)
        return self._solve(self.box)

    def quickest(self) -> Solution | None:
        """A bound on the makespan, by the rules loaded so far."""
        self.minimise(self.model.makespan)
        return self._solve(self.box)

    def _solve(
        self, box: Box, add_rows: Callable[[Vector, float], bool] | None = None, cutoff: float = math.inf
    ) -> Solution | None:
        """Add what a solution breaks, until it breaks nothing or its cost reaches the cutoff.

        `add_rows` is given the rule values and the time that counts as rounding, and says if it added any.
        """
        self._set_box(box)
        problem, has_choices = self.solver.problem, self.domain.has_choices
        if has_choices:
            self._links.allow(np.minimum(box[1], self._implied), self._makespans[1])
        while self._solve_as_loaded():
            columns = problem.values
            values, makespan = columns[self._rule_columns], columns.item(self._makespan_column)
            if problem.objective < cutoff:
                is_cut = self._load_broken_limits(values)
                if has_choices and self._links.add_broken(values):
                    is_cut = True
                # A rule that is already loaded can be broken only within GLPK's tolerance.
                if is_cut or (add_rows and add_rows(values, self.time_rounding(makespan))):
                    continue
            amounts = self.domain.snapped(values, box)
            return Solution(problem.objective, amounts, columns.item(self._income_column), makespan, values)
        return None

    def _load_broken_limits(self, values: Vector) -> bool:
        if not self._is_waiting.any():
            return False
        shop, operations = self.shop, self.operations
        totals = operations.totals(values[: operations.product_count], operations.block(values, MADE))
        excess = np.maximum(totals - shop.available, shop.required - totals)
        broken = ((excess > 0) & self._is_waiting).nonzero()[0]
        if len(broken):
            shares = excess[broken] / (excess[broken] + np.abs(totals[broken] - excess[broken]))
            self._load_limits(broken[np.argsort(-shares)[:LIMITS_LOADED_AT_ONCE]])
        return len(broken) > 0

    def _load_limits(self, limits: NDArray[np.intp]) -> None:
        for i in limits.tolist():
            self.deadline.check()
            self.solver.add_constraints([add_limit(self.model, self.operations, i)])
            self._is_waiting[i] = False

    def _solve_as_loaded(self) -> bool:
        """Whether there is a solution."""
        self.deadline.check()
        outcome = self.solver.problem.solve(self.deadline.spend())
        if outcome is TerminationCondition.maxTimeLimit:
            raise OutOfTime
        if outcome is TerminationCondition.unbounded:
            if not self._is_waiting.any():
                raise UnboundedError("There is no highest income.")
            self._load_limits(self._is_waiting.nonzero()[0])
            return self._solve_as_loaded()
        if outcome not in (OPTIMAL, TerminationCondition.provenInfeasible):
            raise SolverError(f"The solver failed on this table. {widest_spread(self.shop)}")
        return outcome is OPTIMAL

    def _set_box(self, box: Box) -> None:
        if box is not self._loaded_box:
            (lower, upper), (old_lower, old_upper) = self.domain.value_box(box), self._loaded_values
            for j in ((lower != old_lower) | (upper != old_upper)).nonzero()[0].tolist():
                self.solver.problem.set_bounds(self._value_columns.item(j), lower.item(j), upper.item(j))
            self._loaded_box, self._loaded_values = box, (lower, upper)
