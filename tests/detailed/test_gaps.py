"""A search that is cut short gives a real plan, and never understates how much better one could be."""

import random

import pytest

import goalprog
from tests.detailed import handicaps
from tests.detailed.cases import divisible_plant, every_shop_type, near, reach_of, stepped_plant
from tests.reference.checks import income_on
from tests.reference.detailed.books import order_book
from tests.reference.detailed.brute_force import efficient_points, every_outcome, most_income, no_later_than
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.mixed_integer import DetailedModel
from tests.reference.detailed.plants import Size, mixed_plant
from tests.reference.detailed.questions import question_about


def hurried(search, shop, shop_type, seed, monkeypatch, **arguments):
    """Return the result of a search that has next to no effort, and no heuristics to make up for it."""
    dice = random.Random(f"{shop_type} {seed}")
    with monkeypatch.context() as patch:
        handicaps.without_heuristics(patch)
        dice.choice([handicaps.without_proofs, handicaps.without_listing])(patch)
        try:
            return search(shop, shop_type=shop_type, effort=dice.choice([0.001, 0.01, 0.1]), **arguments)
        except goalprog.SolverError as error:
            assert "failed" not in str(error)
    # The first plan breaks a limit, and it takes a search to mend that.
    return search(shop, shop_type=shop_type, effort=0.1, **arguments)


@every_shop_type(5)
def test_the_gap_of_a_plan_with_steps(shop_type, seed, monkeypatch):
    shop, least_late = stepped_plant(seed, shop_type)
    question = question_about(seed, *reach_of(least_late), methods=("weighted", "minmax"))
    plan = hurried(goalprog.solve, shop, shop_type, seed, monkeypatch, **vars(question))
    (cost,) = question.costs(assert_real_plan(shop, shop_type, plan))
    rivals = no_later_than(every_outcome(shop, shop_type), plan.lateness)
    (least_cost,) = min(map(question.costs, rivals))
    assert cost - least_cost <= plan.gap * max(1, cost) + 1e-6
    assert most_income(rivals, plan.makespan) - plan.income <= plan.gap * max(1, abs(plan.income)) + 1e-4
    assert plan.status != "optimal" or plan.lateness == near(least_late[0].lateness)


@every_shop_type(1)
def test_the_gap_of_a_divisible_plan(shop_type, seed, monkeypatch):
    shop, least_late, lateness = divisible_plant(seed, shop_type)
    within = least_late.least(least_late.makespan) + random.Random(seed).uniform(1, 60)
    plan = hurried(goalprog.solve, shop, shop_type, seed, monkeypatch, income="max", makespan=within)
    assert_real_plan(shop, shop_type, plan)
    model = DetailedModel(shop, shop_type)
    best = -model.least(
        -model.income, model.makespan <= plan.makespan + 1e-6, model.lateness <= plan.lateness + 1e-6
    )
    assert best - plan.income <= plan.gap * max(1, abs(plan.income)) + 2e-3
    assert plan.status != "optimal" or plan.lateness == near(lateness)


@every_shop_type(3)
def test_the_gap_of_a_frontier(shop_type, seed, monkeypatch):
    shop, least_late = stepped_plant(seed, shop_type)
    frontier = hurried(goalprog.frontier, shop, shop_type, seed, monkeypatch)
    all_outcomes = every_outcome(shop, shop_type)
    found = [point for piece in frontier.curve for point in piece]
    assert all(point.income <= most_income(all_outcomes, point.makespan) + 1e-4 for point in found)
    points = efficient_points(least_late)
    yardstick = max(1, *(abs(point.income) for point in found), *(abs(income) for _, income in points))
    for makespan, income in points:
        if makespan >= found[0].makespan:
            assert income - income_on(frontier.curve, makespan) <= frontier.gap * yardstick + 1e-4
    if frontier.status == "optimal":
        assert (found[0].makespan, found[-1].income) == near((points[0][0], points[-1][1]))


@every_shop_type(1)
@pytest.mark.parametrize("is_divisible", [False, True])
def test_a_plant_too_large_for_a_proof_gets_a_real_plan(shop_type, seed, is_divisible):
    shop = mixed_plant(seed, shop_type, Size(8, 4, 12), is_divisible, without=("machine_limits", "stock"))
    question = question_about(seed, most_income=3000, longest=600)
    assert_real_plan(shop, shop_type, goalprog.solve(shop, shop_type=shop_type, **vars(question), effort=0.1))


def test_an_overloaded_order_book_gets_the_same_real_plan_each_time():
    shop = order_book(40, has_setups=True, quote_share=0.05)
    question = {"income": "max", "makespan": 1e5, "shop_type": "job", "effort": 0.1}
    plan, again = (goalprog.solve(shop, **question) for _ in range(2))
    assert assert_real_plan(shop, "job", plan).lateness > 0
    assert plan.schedule == again.schedule
