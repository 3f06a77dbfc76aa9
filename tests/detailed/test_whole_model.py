"""The Pyomo model that `build_model` hands out, solved by HiGHS."""

from dataclasses import replace

import highspy
import pyomo.environ as pyo
import pytest

import goalprog
from tests.detailed.cases import AMPLE, divisible_plant, every_shop_type, reach_of, stepped_plant
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.questions import further_goals, question_about

METHODS = ("weighted", "minmax")


def least_miss(shop, shop_type, question):
    model = goalprog.build_model(shop, shop_type=shop_type, **vars(question))
    highspy.Highs.resetGlobalScheduler(True)
    options = {"mip_rel_gap": 1e-7, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-8, "threads": 1}
    pyo.SolverFactory("highs").solve(model, options=options)
    return pyo.value(model.least_miss)


@every_shop_type(2)
def test_its_optimum_is_that_of_brute_force(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    question = question_about(seed, *reach_of(outcomes), METHODS)
    if seed % 2:
        largest = {subject: max(one.totals[subject] for one in outcomes) for subject in outcomes[0].totals}
        goals = tuple(replace(goal, priority=1) for goal in further_goals(seed, largest))
        question = replace(question, goals=goals)
    (least,) = min(map(question.costs, outcomes))
    assert least_miss(shop, shop_type, question) == pytest.approx(least, rel=2e-4, abs=2e-4)


@every_shop_type(1)
def test_with_divisible_amounts_its_optimum_is_that_of_solve(shop_type, seed):
    shop, model, _ = divisible_plant(seed, shop_type)
    question = question_about(seed, model.most_income(model.horizon), model.horizon / 3, METHODS)
    plan = goalprog.solve(shop, shop_type=shop_type, **vars(question), **AMPLE)
    (cost,) = question.costs(assert_real_plan(shop, shop_type, plan))
    assert least_miss(shop, shop_type, question) == pytest.approx(cost, rel=2e-4, abs=2e-4)
