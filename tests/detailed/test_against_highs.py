"""Small plants with divisible amounts, against the plain mixed-integer model in HiGHS."""

import random
from dataclasses import replace

import pytest

import goalprog
from tests.detailed.cases import AMPLE, divisible_plant, every_shop_type, near, stepped_plant
from tests.reference.checks import income_on
from tests.reference.detailed.brute_force import efficient_points
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.mixed_integer import DetailedModel
from tests.reference.detailed.questions import further_goals, question_about


def reach_of(model):
    """Return the highest income, and the makespan in which it can be earned."""
    income = model.most_income(model.horizon)
    return income, model.least(model.makespan, model.income >= income - 1e-5)


def least_costs(model, question):
    costs, held = [], []
    for misses in question.misses(model, model.excess):
        cost = model.largest(misses) if question.method == "minmax" else sum(misses)
        costs.append(model.least(cost, *held))
        held.append(cost <= costs[-1] + 1e-7)
    return costs


@every_shop_type(1)
def test_the_two_references_agree(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    model = DetailedModel(shop, shop_type)
    makespan, income = random.Random(seed).choice(efficient_points(outcomes))
    assert model.keep_promises() == near(outcomes[0].lateness)
    assert model.most_income(makespan) == near(income)


@every_shop_type(2)
def test_the_plan_is_least_late_closest_and_efficient(shop_type, seed):
    shop, model, lateness = divisible_plant(seed, shop_type)
    question = question_about(seed, *reach_of(model))
    plan = goalprog.solve(shop, shop_type=shop_type, **vars(question), **AMPLE)
    outcome = assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal" and plan.lateness == near(lateness)
    assert question.costs(outcome) == pytest.approx(least_costs(model, question), rel=2e-4, abs=2e-4)
    assert plan.income == near(model.most_income(plan.makespan))
    assert plan.makespan == near(model.least(model.makespan, model.income >= plan.income - 1e-5))


@every_shop_type(1)
def test_further_goals_are_met_stage_by_stage(shop_type, seed):
    shop, model, lateness = divisible_plant(seed, shop_type)
    income, makespan = reach_of(model)
    sizes = {"product": 10, "use": 20, "time": makespan, "lateness": makespan / 4}
    largest = {subject: sizes[subject.partition(":")[0]] for subject in model.totals}
    question = question_about(seed, income, makespan, methods=("weighted", "minmax"))
    question = replace(question, priority=2, goals=further_goals(seed, largest))
    plan = goalprog.solve(shop, shop_type=shop_type, **vars(question), **AMPLE)
    outcome = assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal" and plan.lateness == near(lateness)
    assert question.costs(outcome) == pytest.approx(least_costs(model, question), rel=2e-4, abs=2e-4)


@every_shop_type(1)
def test_the_frontier_is_the_most_income_at_each_makespan(shop_type, seed):
    shop, model, _ = divisible_plant(seed, shop_type)
    frontier = goalprog.frontier(shop, shop_type=shop_type, **AMPLE)
    quickest, richest = frontier.supported[0], frontier.supported[-1]
    assert frontier.status == "optimal" and quickest.makespan == near(model.least(model.makespan))
    allowed_lack = frontier.gap * max(abs(richest.income), abs(quickest.income))
    for share in (0.11, 0.37, 0.73, 3):
        within = quickest.makespan + share * (richest.makespan - quickest.makespan) + 1e-3
        assert -2e-3 <= model.most_income(within) - income_on(frontier.curve, within) <= allowed_lack + 2e-3


@every_shop_type(1)
def test_lots_without_a_minimum_are_no_crumbs(shop_type, seed):
    """The model may flush a machine with a lot of 0, which no plan does."""
    shop, _, _ = divisible_plant(seed, shop_type)
    shop = replace(
        shop, orders=tuple(replace(order, late_cost=order.late_cost or 1) for order in shop.orders)
    )
    unbounded = replace(shop, products=tuple(replace(product, min_lot=0) for product in shop.products))
    model = DetailedModel(unbounded, shop_type)
    within = DetailedModel(shop, shop_type).horizon
    plan = goalprog.solve(unbounded, income="max", makespan=within, shop_type=shop_type, **AMPLE)
    assert_real_plan(unbounded, shop_type, plan)
    assert plan.income <= model.most_income(within) + 2e-3
    assert all(run.amount > 1e-6 for run in plan.schedule)
