"""A known plan is scored just as the Pyomo model scores it."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest

import goalprog
from goalprog.engine.frontiers.spans import NO_SPANS
from goalprog.engine.goals.goal_set import goal_set_of
from goalprog.engine.goals.targets import Targets
from models.plan import candidate_of
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as

SHOP = Shop(
    (Product("Table", 30, (2, 1), (5,), maximum=8), Product("Shelf", 10, (1, 1), (1,), maximum=6)),
    (Limit("Saw"), Limit("Paint")),
    (Limit("Wood"),),
)
NO_WOOD = goalprog.FurtherGoal("use:Wood", "<=", 0, weight=0.5)
EVERY_PLAN = [np.array(amounts, dtype=float) for amounts in itertools.product(range(9), range(7))]


@pytest.mark.parametrize("method", ["weighted", "minmax", "lexicographic"])
def test_with_a_target_of_zero_no_plan_ranks_above_the_solvers(method):
    """Known plans used to be ranked by a miss of that target over 1, and so making nothing came first."""
    targets = Targets(250, 30, method=method, goals=(NO_WOOD,))
    run = run_as(SHOP, "flow", whole_units=True)
    answer = goalprog.solve(SHOP, whole_units=True, **targets.as_stated())
    goal_set = goal_set_of(run, targets, NO_SPANS)
    assert answer.income > 0
    assert not any(goal_set.is_closer(candidate_of(run, amounts), answer.candidate) for amounts in EVERY_PLAN)


@pytest.mark.parametrize("method", ["weighted", "minmax"])
def test_the_exported_model_has_the_cost_that_the_goals_give_the_best_plan(method):
    targets = Targets(250, 12, method=method, goals=(NO_WOOD, goalprog.FurtherGoal("product:Shelf", "=", 2)))
    run = run_as(SHOP, "flow", whole_units=True)
    goal_set = goal_set_of(run, targets, NO_SPANS)
    misses = (goal_set.misses(goal_set.values(candidate_of(run, amounts))) for amounts in EVERY_PLAN)
    model = goalprog.build_model(SHOP, whole_units=True, **targets.as_stated())
    pyo.SolverFactory("highs").solve(model)
    assert pyo.value(model.least_miss) == pytest.approx(min(map(goal_set.levels[0].cost, misses)), abs=1e-6)
