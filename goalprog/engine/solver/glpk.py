"""A persistent Pyomo solver for linear programs, running GLPK in this process.

It honours a `scaling_factor` suffix on variables, and scales rows and the objective itself. Integer
choices are left to `goalprog.engine.search`, because GLPK reports no bound for a search that it stops early.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.results import Results, SolutionStatus
from pyomo.contrib.solver.common.solution_loader import NoSolutionSolutionLoader, SolutionLoader
from pyomo.contrib.solver.common.util import NoOptimalSolutionError, get_objective
from pyomo.repn import generate_standard_repn

from goalprog.engine.solver.problem import OPTIMAL, VERSION, Columns, Problem
from models.plant.shop import Vector

# Pyomo's senses are 1 and -1, so multiplying an objective by its sense makes it one to minimise.
_MINIMISE = int(pyo.minimize)


def _numeric_bounds(lower: float | None, upper: float | None) -> tuple[float, float]:
    """Return Pyomo's bounds with an infinity in place of each None."""
    if lower is None:
        lower = -math.inf
    if upper is None:
        upper = math.inf
    return lower, upper


class _OptimalValues(SolutionLoader):
    """The variables' optimal values, in the form in which Pyomo loads them into a model."""

    def __init__(self, values: ComponentMap) -> None:
        self._values = values

    def get_number_of_solutions(self) -> int:
        """Return 1, since the simplex method gives a single solution."""
        return 1

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        """Return the values of the given variables, or else of all."""
        wanted = self._values if vars_to_load is None else vars_to_load
        return ComponentMap((variable, self._values[variable]) for variable in wanted)


class Glpk(PersistentSolverBase):
    """A solver that mirrors a Pyomo model in a GLPK `Problem`, and keeps that between solves.

    `solve` picks up every change to a model except an edit inside a constraint that it has seen.
    A search that solves thousands of times skips that scan of the model. It reports its changes
    through the other methods, and calls `problem.solve`.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._model: pyo.ConcreteModel | None = None

    def available(self) -> Availability:
        """Report that the solver can be used, which is always so once it has been imported."""
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        """Return GLPK's version."""
        return VERSION

    def set_instance(self, model: pyo.ConcreteModel) -> None:
        """Start afresh with this model's variables. Constraints follow through `add_constraints`."""
        self._model = model
        self.problem = Problem()
        # In the order of their columns.
        self._variables: list[Any] = []
        # Pyomo's variables cannot be hashed, so they are looked up by id.
        self._column_by_id: dict[int, int] = {}
        self._row_by_constraint: dict[Any, int] = {}
        self._sense = _MINIMISE
        self.add_variables(list(model.component_data_objects(pyo.Var)))

    def add_variables(self, variables: Sequence[Any]) -> None:
        """Add a column for each variable. Raise ValueError unless all are continuous."""
        if not all(variable.is_continuous() for variable in variables):
            raise ValueError("this interface solves linear programs only")
        scaling_factors = getattr(self._model, "scaling_factor", ComponentMap())
        sizes = [1 / scaling_factors.get(variable, 1) for variable in variables]
        columns = self.problem.add_columns(sizes)
        self._variables += variables
        self._column_by_id.update(zip(map(id, variables), columns, strict=True))
        self.update_variables(variables)

    def update_variables(self, variables: Iterable[Any]) -> None:
        """Pass the variables' present bounds, or their fixed values, on to GLPK."""
        for variable in variables:
            if variable.fixed:
                lower = upper = variable.value
            else:
                lower, upper = variable.bounds
            self.problem.set_bounds(self._column_by_id[id(variable)], *_numeric_bounds(lower, upper))

    def columns(self, variables: Sequence[Any]) -> Columns:
        """Return the variables' column numbers, after adding any variable that is new."""
        new_variables = [variable for variable in variables if id(variable) not in self._column_by_id]
        if new_variables:
            self.add_variables(new_variables)
        return np.array([self._column_by_id[id(variable)] for variable in variables], dtype=np.intp)

    def add_constraints(self, cons: Iterable[Any]) -> None:
        """Add a row for each constraint. Raise ValueError if one is not linear."""
        for constraint in cons:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, coefficients, constant = self._linear_terms(body)
            lower, upper = _numeric_bounds(lower, upper)
            order = columns.argsort()
            self._row_by_constraint[constraint] = self.problem.add_row(
                columns[order], coefficients[order], lower - constant, upper - constant
            )

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        """Remove the rows of constraints that were added earlier."""
        for constraint in cons:
            self.problem.remove_row(self._row_by_constraint.pop(constraint))

    def set_objective(self, obj: Any) -> None:
        """Replace the objective. With None, any feasible solution is optimal."""
        if obj is None:
            columns, coefficients, constant = self._linear_terms(0)
            self._sense = _MINIMISE
        else:
            columns, coefficients, constant = self._linear_terms(obj.expr)
            self._sense = int(obj.sense)
        costs = self._sense * coefficients
        cost_by_column = dict(zip(columns.tolist(), costs.tolist(), strict=True))
        self.problem.set_objective(cost_by_column, self._sense * constant)

    def solve(self, model: pyo.ConcreteModel, **options: Any) -> Results:
        """Solve the model as it now stands, and return Pyomo's results.

        The options are Pyomo's standard ones. By default the solution is loaded into the model, and
        NoOptimalSolutionError is raised if there is none.
        """
        config = self.config(value=options, preserve_implicit=True)
        self._pick_up_changes(model)
        seconds = math.inf if config.time_limit is None else config.time_limit

        results = Results()
        results.solver_name = "swiglpk"
        results.solver_version = VERSION
        results.solver_config = config
        results.termination_condition = self.problem.solve(seconds)
        if results.termination_condition is not OPTIMAL:
            if config.raise_exception_on_nonoptimal_result:
                raise NoOptimalSolutionError
            results.solution_loader = NoSolutionSolutionLoader(model, "GLPK found no optimal solution.")
            return results

        results.solution_status = SolutionStatus.optimal
        results.incumbent_objective = results.objective_bound = self._sense * self.problem.objective
        values = ComponentMap(zip(self._variables, self.problem.values.tolist(), strict=True))
        results.solution_loader = _OptimalValues(values)
        if config.load_solutions:
            results.solution_loader.load_vars()
        return results

    def _pick_up_changes(self, model: pyo.ConcreteModel) -> None:
        """Bring the problem's rows, bounds and objective into line with the model."""
        if model is not self._model:
            self.set_instance(model)
        # A dict serves as a set that keeps the model's order.
        active = dict.fromkeys(model.component_data_objects(pyo.Constraint, active=True))
        loaded = self._row_by_constraint
        self.remove_constraints([constraint for constraint in loaded if constraint not in active])
        self.add_constraints([constraint for constraint in active if constraint not in loaded])
        self.update_variables(self._variables)
        self.set_objective(get_objective(model))

    def _linear_terms(self, expression: Any) -> tuple[Columns, Vector, float]:
        """Return a linear expression's columns, their coefficients and its constant."""
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise ValueError(f"not linear: {expression}")
        return self.columns(terms.linear_vars), np.array(terms.linear_coefs, dtype=float), terms.constant
