"""Small plants with steps, against a list of all their plans."""

import random
from dataclasses import replace

import pytest

import goalprog
from tests.detailed.cases import AMPLE, OPERATIONS, every_shop_type, near, reach_of, stepped_plant
from tests.reference.detailed.brute_force import efficient_points, every_outcome, most_income
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.plants import small_plant
from tests.reference.detailed.questions import further_goals, miss_of, participants, question_about


def proven_outcome(shop, shop_type, plan, outcomes):
    outcome = assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal" and plan.lateness == near(outcomes[0].lateness)
    return outcome


def assert_efficient(plan, outcomes):
    assert (plan.makespan, plan.income) in map(near, efficient_points(outcomes))


@every_shop_type(5)
def test_the_frontier_is_every_efficient_plan(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    frontier = goalprog.frontier(shop, shop_type=shop_type, **AMPLE)
    found = [(point.makespan, point.income) for piece in frontier.curve for point in piece]
    assert frontier.status == "optimal"
    assert list(dict.fromkeys(found)) == list(map(near, efficient_points(outcomes)))


@every_shop_type(5)
def test_the_plan_is_least_late_closest_and_efficient(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    question = question_about(seed, *reach_of(outcomes))
    plan = goalprog.solve(shop, shop_type=shop_type, **vars(question), **AMPLE)
    outcome = proven_outcome(shop, shop_type, plan, outcomes)
    assert question.costs(outcome) == pytest.approx(min(map(question.costs, outcomes)), abs=1e-4)
    assert_efficient(plan, outcomes)


@every_shop_type(1)
def test_as_much_and_as_soon_as_possible(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    makespan, income = random.Random(seed).choice(efficient_points(outcomes))
    for targets in (
        {"income": "max", "makespan": makespan + 1e-3},
        {"income": income - 1e-3, "makespan": "min"},
    ):
        plan = goalprog.solve(shop, shop_type=shop_type, **targets, **AMPLE)
        proven_outcome(shop, shop_type, plan, outcomes)
        assert (plan.makespan, plan.income) == near((makespan, income))


@every_shop_type(4)
def test_further_goals_are_met_stage_by_stage(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    largest = {subject: max(one.totals[subject] for one in outcomes) for subject in outcomes[0].totals}
    question = question_about(seed, *reach_of(outcomes), methods=("weighted", "minmax"))
    question = replace(question, priority=2, goals=further_goals(seed, largest))
    plan = goalprog.solve(shop, shop_type=shop_type, **vars(question), **AMPLE)
    outcome = proven_outcome(shop, shop_type, plan, outcomes)
    assert question.costs(outcome) == pytest.approx(min(map(question.costs, outcomes)), abs=1e-4)
    assert [told.value for told in plan.goals] == near([outcome.totals[goal.of] for goal in question.goals])


@every_shop_type(1)
def test_a_lateness_of_zero_can_come_before_the_targets(shop_type, seed):
    shop, outcomes = stepped_plant(
        seed, shop_type, lambda shop: any(order.late_cost for order in shop.orders)
    )
    least = min(outcome.totals["lateness:*"] for outcome in outcomes)
    punctual = [outcome for outcome in outcomes if outcome.totals["lateness:*"] <= least + 1e-6]
    goal, longest = goalprog.FurtherGoal("lateness:*", "<=", 0), reach_of(outcomes)[1] + 1
    targets = {"income": "max", "makespan": 10 * longest, "priority": 2, "goals": [goal]}
    plan = goalprog.solve(shop, shop_type=shop_type, **targets, **AMPLE)
    assert proven_outcome(shop, shop_type, plan, outcomes).totals["lateness:*"] == near(least)
    assert plan.makespan > 10 * longest or plan.income == near(most_income(punctual, 10 * longest))


@every_shop_type(2)
def test_the_compromise_has_the_least_miss(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    people, rule = participants(seed, *reach_of(outcomes)), ("minmax", "sum")[seed % 2]

    def costs(outcome):
        misses = [miss_of(person, outcome) for person in people]
        worst, total = round(max(misses), 7), round(sum(misses), 7)
        return (worst, total) if rule == "minmax" else (total, worst)

    plan = goalprog.compromise(shop, people, rule=rule, shop_type=shop_type, **AMPLE)
    outcome = proven_outcome(shop, shop_type, plan, outcomes)
    assert costs(outcome) == pytest.approx(min(map(costs, outcomes)), abs=1e-4)
    assert_efficient(plan, outcomes)


@every_shop_type(1)
def test_a_plant_without_a_plan_is_refused(shop_type, seed):
    plants = (
        small_plant(f"{seed}.{attempt}", shop_type, OPERATIONS[shop_type] - 2) for attempt in range(999)
    )
    shop = next(shop for shop in plants if not every_outcome(shop, shop_type))
    with pytest.raises(goalprog.NoPlanError):
        goalprog.solve(shop, income=100, makespan=100, shop_type=shop_type, **AMPLE)
    with pytest.raises(goalprog.NoPlanError):
        goalprog.frontier(shop, shop_type=shop_type, **AMPLE)
