import math

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from pyomo.contrib.solver.solvers.highs import Highs

from goalprog.engine.solver.glpk import Glpk
from goalprog.engine.solver.problem import Problem
from models.formulations.production import add_limit, production_model
from models.plant.magnitudes import magnitudes_of
from models.plant.workload import Workload
from tests.conftest import seeds
from tests.reference.shops import plant


def lenient():
    return Glpk(raise_exception_on_nonoptimal_result=False)


@pytest.fixture
def model():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 4)), pyo.Var(within=pyo.NonNegativeReals)
    model.first = pyo.Constraint(expr=2 * model.y <= 12)
    model.second = pyo.Constraint(expr=model.x + 2 * model.y + 2 * model.x + 1 <= 19)
    model.profit = pyo.Objective(expr=3 * model.x + 5 * model.y + 10, sense=pyo.maximize)
    return model


def test_changes_are_picked_up_between_solves(model):
    solver = Glpk()
    assert solver.solve(model).incumbent_objective == pytest.approx(46)
    assert (model.x.value, model.y.value) == pytest.approx((2, 6))
    model.first.deactivate()
    assert solver.solve(model).incumbent_objective == pytest.approx(55)
    model.z = pyo.Var(bounds=(3, 3))
    model.third = pyo.Constraint(expr=model.y == model.z)
    assert solver.solve(model).incumbent_objective == pytest.approx(37)
    model.x.fix(1)
    assert solver.solve(model).incumbent_objective == pytest.approx(28)


def test_infeasible_and_unbounded_are_told_apart(model):
    solver = lenient()
    model.y.setlb(7)
    assert solver.solve(model).termination_condition is TerminationCondition.provenInfeasible
    with pytest.raises(NoOptimalSolutionError):
        Glpk().solve(model)
    model.first.deactivate()
    model.second.deactivate()
    assert solver.solve(model).termination_condition is TerminationCondition.unbounded


def income_model(shop):
    model = production_model(Workload(shop), magnitudes_of(shop))
    for i in model.limits:
        add_limit(model, Workload(shop), i)
    model.objective = pyo.Objective(expr=model.income - model.makespan, sense=pyo.maximize)
    return model


@seeds(3)
def test_highs_agrees(seed):
    model = income_model(plant(40, seed))
    assert Glpk().solve(model).incumbent_objective == pytest.approx(Highs().solve(model).incumbent_objective)


def test_the_basis_is_kept():
    model, solver = income_model(plant(60)), Glpk()
    solver.solve(model)
    cold = solver.problem.iterations
    model.makespan.setub(0.99 * model.makespan.value)
    solver.solve(model)
    assert solver.problem.iterations - cold < cold / 5


def test_the_name_glpk_still_means_glpsol():
    assert type(pyo.SolverFactory("glpk")).__module__.startswith("pyomo.")


@pytest.mark.parametrize("relation", [lambda m: math.nan * m.x <= 1, lambda m: m.x * m.y <= 1])
def test_nan_and_products_of_variables_are_refused(model, relation):
    model.bad = pyo.Constraint(expr=relation(model))
    with pytest.raises(ValueError, match=r"finite|not linear"):
        Glpk().solve(model)


def test_integers_are_refused_rather_than_relaxed(model):
    model.x.domain = pyo.Integers
    with pytest.raises(ValueError, match="linear programs only"):
        Glpk().solve(model)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda problem: problem.add_row(np.array([1, 1]), np.ones(2), 0, 1),
        lambda problem: problem.add_row(np.array([0, 2]), np.ones(2), 0, 1),
        lambda problem: problem.set_bounds(0, 2, 1),
        lambda problem: problem.set_bounds(0, math.nan, 1),
        lambda problem: problem.set_objective({0: math.inf}),
        lambda problem: (problem.close(), problem.solve()),
    ],
)
def test_what_would_abort_glpk_is_an_exception(misuse):
    problem = Problem()
    problem.add_columns([])
    problem.add_columns([1.0, 1.0])
    with pytest.raises((ValueError, IndexError)):
        misuse(problem)
