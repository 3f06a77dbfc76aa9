"""A persistent Pyomo solver for linear programs, running GLPK in this process.

It honours a `scaling_factor` suffix on variables, and scales rows and the objective itself. Integer
choices are left to `goalprog.search`, because GLPK reports no bound for a search that it stops early.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import NoSolutionSolutionLoader, SolutionLoader
from pyomo.contrib.solver.common.util import NoOptimalSolutionError, get_objective
from pyomo.repn import generate_standard_repn

from goalprog.solver.problem import VERSION, Columns, Problem
from models.plant.shop import Vector

OPTIMAL = TerminationCondition.convergenceCriteriaSatisfied


def _range(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


class _Solution(SolutionLoader):
    def __init__(self, values: ComponentMap) -> None:
        self._values = values

    def get_number_of_solutions(self) -> int:
        return 1

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        wanted = self._values if vars_to_load is None else vars_to_load
        return ComponentMap((variable, self._values[variable]) for variable in wanted)


class Glpk(PersistentSolverBase):
    """`solve` picks up every change to a model except an edit inside a constraint that it has seen.

    A search that solves thousands of times names its changes instead, and calls `problem.solve`.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._model: pyo.ConcreteModel | None = None

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return VERSION

    def set_instance(self, model: pyo.ConcreteModel) -> None:
        """Start afresh with this model's variables. Constraints follow through `add_constraints`."""
        self._model = model
        self.problem = Problem()
        self._variables: list[Any] = []
        self._columns: dict[int, int] = {}
        self._rows: dict[Any, int] = {}
        self._sense = 1
        self.add_variables(list(model.component_data_objects(pyo.Var)))

    def add_variables(self, variables: Sequence[Any]) -> None:
        if not all(variable.is_continuous() for variable in variables):
            raise ValueError("this interface solves linear programs only")
        factors = getattr(self._model, "scaling_factor", ComponentMap())
        columns = self.problem.add_columns([1 / factors.get(variable, 1) for variable in variables])
        self._variables += variables
        self._columns.update(zip(map(id, variables), columns, strict=True))
        self.update_variables(variables)

    def update_variables(self, variables: Iterable[Any]) -> None:
        for variable in variables:
            bounds = (variable.value, variable.value) if variable.fixed else variable.bounds
            self.problem.set_bounds(self._columns[id(variable)], *_range(*bounds))

    def columns(self, variables: Sequence[Any]) -> Columns:
        if new := [variable for variable in variables if id(variable) not in self._columns]:
            self.add_variables(new)
        return np.array([self._columns[id(variable)] for variable in variables], dtype=np.intp)

    def add_constraints(self, cons: Iterable[Any]) -> None:
        for constraint in cons:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, coefficients, constant = self._linear(body)
            lower, upper = _range(lower, upper)
            order = columns.argsort()
            self._rows[constraint] = self.problem.add_row(
                columns[order], coefficients[order], lower - constant, upper - constant
            )

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        for constraint in cons:
            self.problem.remove_row(self._rows.pop(constraint))

    def set_objective(self, obj: Any) -> None:
        columns, costs, constant = self._linear(obj.expr if obj is not None else 0)
        self._sense = int(obj.sense) if obj is not None else 1
        self.problem.set_objective(
            dict(zip(columns.tolist(), (self._sense * costs).tolist(), strict=True)), self._sense * constant
        )

    def solve(self, model: pyo.ConcreteModel, **options: Any) -> Results:
        config = self.config(value=options, preserve_implicit=True)
        if model is not self._model:
            self.set_instance(model)
        active = dict.fromkeys(model.component_data_objects(pyo.Constraint, active=True))
        self.remove_constraints([constraint for constraint in self._rows if constraint not in active])
        self.add_constraints([constraint for constraint in active if constraint not in self._rows])
        self.update_variables(self._variables)
        self.set_objective(get_objective(model))

        results = Results()
        results.solver_name, results.solver_version, results.solver_config = "swiglpk", VERSION, config
        results.termination_condition = self.problem.solve(_range(0, config.time_limit)[1])
        results.solution_loader = NoSolutionSolutionLoader(model, "GLPK found no optimal solution.")
        if results.termination_condition is OPTIMAL:
            results.solution_status = SolutionStatus.optimal
            results.incumbent_objective = results.objective_bound = self._sense * self.problem.objective
            values = ComponentMap(zip(self._variables, self.problem.values.tolist(), strict=True))
            results.solution_loader = _Solution(values)
            if config.load_solutions:
                results.solution_loader.load_vars()
        elif config.raise_exception_on_nonoptimal_result:
            raise NoOptimalSolutionError
        return results

    def _linear(self, expression: Any) -> tuple[Columns, Vector, float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise ValueError(f"not linear: {expression}")
        return self.columns(terms.linear_vars), np.array(terms.linear_coefs, dtype=float), terms.constant
