"""Tiny plants with machines' own hours, and updates after some news, against a list of all their plans."""

import random

import highspy
import pyomo.environ as pyo
import pytest

import goalprog
from goalprog.engine.frontiers.anytime import FrontierSearch
from goalprog.engine.plan import plan_of
from goalprog.engine.search.deadline import counting_effort
from models.shop_types import run_as
from tests.detailed import handicaps
from tests.detailed.cases import AMPLE, every_shop_type, near
from tests.detailed.clocked_cases import every_kind, plant_of, question_for, solved
from tests.reference.checks import income_on
from tests.reference.detailed.books import order_book, with_shifts
from tests.reference.detailed.brute_force import efficient_points, least_late, most_income, no_later_than
from tests.reference.detailed.clock import in_other_unit, with_seeded_hours
from tests.reference.detailed.clocked_checks import assert_real_clocked_plan
from tests.reference.detailed.plants import Size, mixed_plant
from tests.reference.detailed.progress import going_on, with_seeded_news
from tests.reference.detailed.questions import question_about

both_kinds_of_amounts = pytest.mark.parametrize("is_divisible", [False, True])


def snapshot_of(plant, effort):
    with counting_effort():
        search = FrontierSearch(run_as(plant.shop, plant.shop_type, False, 0), effort)
        while not search.finished:
            search.advance(effort)
    return search.snapshot()


def hurried(search, seed, monkeypatch):
    """Return the result of a search with next to no effort, as if the plant were too large for more."""
    dice = random.Random(seed)
    with monkeypatch.context() as patch:
        handicaps.without_heuristics(patch)
        dice.choice([handicaps.without_proofs, handicaps.without_proofs, handicaps.without_listing])(patch)
        try:
            return search(dice.choice([0.001, 0.01, 0.1]))
        except goalprog.SolverError as error:
            assert "failed" not in str(error)
    # The first plan breaks a limit, and it takes a search to mend that.
    return search(0.1)


def assert_true_gap(plant, question, plan, outcomes):
    (cost,) = question.costs(assert_real_clocked_plan(plant, plan))
    rivals = no_later_than(outcomes, plan.lateness)
    assert all(cost - question.costs(rival)[0] <= plan.gap * max(1, cost) + 1e-5 for rival in rivals)
    assert most_income(rivals, plan.makespan) - plan.income <= plan.gap * max(1, abs(plan.income)) + 2e-3
    assert plan.status != "optimal" or plan.lateness <= least_late(outcomes)[0].lateness + 2e-3


def assert_true_frontier(plant, snapshot, outcomes):
    """Every plan on it can be made, and no plan passes what it calls proven."""
    shop_type = run_as(plant.shop, plant.shop_type, False, 0)
    for segment in snapshot.segments:
        for share in (0,) if segment.is_point else (0, 0.3, 0.8, 1):
            point = segment.within((1 - share) * segment.left.makespan + share * segment.right.makespan)
            made = assert_real_clocked_plan(plant, plan_of(shop_type, point))
            assert made.makespan <= point.makespan + 2e-3 and made.income >= point.income - 2e-3
            assert made.lateness <= snapshot.lateness + 2e-3

    assert snapshot.least_lateness <= least_late(outcomes)[0].lateness + 1e-4
    for makespan, income in efficient_points(no_later_than(outcomes, snapshot.lateness)):
        assert not snapshot.rules_out(income - 2e-3, makespan + 2e-3)
        if snapshot.ceiling and makespan <= snapshot.ceiling[-1].makespan:
            assert (
                income
                <= income_on([snapshot.ceiling], max(makespan + 2e-3, snapshot.quickest.makespan)) + 2e-3
            )


@every_kind(2)
def test_the_frontier_is_every_efficient_plan(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed)
    frontier = goalprog.frontier(plant.shop, shop_type=shop_type, **AMPLE)
    found = [(point.makespan, point.income) for piece in frontier.curve for point in piece]
    assert list(dict.fromkeys(found)) == list(map(near, efficient_points(least_late(outcomes))))
    assert frontier.status == "optimal"


@every_kind(1)
def test_rounding_does_not_decide_on_which_side_of_a_closure_work_ends(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed)
    factor = random.Random(f"{seed} {shop_type}").choice([1 / 60, 0.1, 1 / 7, 1000 / 3])
    frontier = goalprog.frontier(in_other_unit(plant, factor).shop, shop_type=shop_type, **AMPLE)
    found = [(point.makespan / factor, point.income) for piece in frontier.curve for point in piece]
    assert list(dict.fromkeys(found)) == list(map(near, efficient_points(least_late(outcomes))))


@every_kind(2)
def test_the_plan_is_least_late_closest_and_efficient(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed)
    outcomes = least_late(outcomes)
    question = question_for(outcomes, seed)
    plan = solved(plant, question)
    outcome = assert_real_clocked_plan(plant, plan)
    assert plan.lateness == near(outcomes[0].lateness)
    assert question.costs(outcome) == pytest.approx(min(map(question.costs, outcomes)), abs=1e-4)
    assert (plan.makespan, plan.income) in map(near, efficient_points(outcomes))
    assert plan.status == "optimal"


@every_kind(1)
def test_a_divisible_plan_is_as_good_as_any_sampled_one(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed, is_divisible=True)
    question = question_for(outcomes, seed)
    plan = solved(plant, question, {"effort": 0.5})
    assert_true_gap(plant, question, plan, outcomes)
    assert plan.lateness <= least_late(outcomes)[0].lateness + 2e-3
    (cost,) = question.costs(assert_real_clocked_plan(plant, plan))
    assert all(cost <= question.costs(rival)[0] + 1e-4 for rival in no_later_than(outcomes, plan.lateness))


@every_kind(1)
def test_every_point_of_a_divisible_frontier_can_be_made(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed, is_divisible=True)
    assert_true_frontier(plant, snapshot_of(plant, effort=0.2), outcomes)


@every_kind(1)
@both_kinds_of_amounts
def test_the_gap_of_a_hurried_plan_is_true(kind, shop_type, seed, is_divisible, monkeypatch):
    plant, outcomes = plant_of(kind, shop_type, seed, is_divisible)
    question = question_for(outcomes, seed)
    plan = hurried(lambda effort: solved(plant, question, {"effort": effort}), seed, monkeypatch)
    assert_true_gap(plant, question, plan, outcomes)


@every_kind(1)
@both_kinds_of_amounts
def test_the_ceiling_of_a_hurried_frontier_is_true(kind, shop_type, seed, is_divisible, monkeypatch):
    plant, outcomes = plant_of(kind, shop_type, seed, is_divisible)
    assert_true_frontier(
        plant, hurried(lambda effort: snapshot_of(plant, effort), seed, monkeypatch), outcomes
    )


@every_shop_type(1)
def test_a_plant_too_large_for_a_proof_gets_a_real_plan_and_a_real_update(shop_type, seed):
    shop = mixed_plant(seed, shop_type, Size(8, 4, 12), bool(seed % 2), without=("machine_limits", "stock"))
    plant = with_seeded_hours(shop, shop_type, seed)
    question = question_about(seed, most_income=3000, longest=900)
    plan = solved(plant, question, {"effort": 0.005})
    assert_real_clocked_plan(plant, plan)
    plant = with_seeded_news(going_on(plant, plan, round(plan.makespan / 4)), seed)
    assert_real_clocked_plan(plant, solved(plant, question, {"effort": 0.005}))


@every_kind(1)
def test_the_exported_model_has_the_optimum_of_brute_force(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed)
    question = question_for(least_late(outcomes), seed)
    model = goalprog.build_model(plant.shop, shop_type=shop_type, **vars(question))
    highspy.Highs.resetGlobalScheduler(True)
    options = {"mip_rel_gap": 1e-7, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-8, "threads": 1}
    # At this tolerance, its presolve now and then takes a model for infeasible.
    pyo.SolverFactory("highs").solve(model, options=options | {"presolve": "off"})
    (least,) = min(map(question.costs, least_late(outcomes)))
    assert pyo.value(model.least_miss) == pytest.approx(least, rel=2e-4, abs=2e-4)


def test_a_model_with_too_many_closures_is_refused():
    plant = with_shifts(order_book(2), spread=1)
    question = {"income": 100, "makespan": 1000, "shop_type": "job"}
    with pytest.raises(goalprog.InputError, match=r"closed time.*shorter horizon"):
        goalprog.build_model(plant.shop, **question, horizon=1e9)
