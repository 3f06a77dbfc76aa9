"""Each bound and each proof by itself, since in a whole search another part may cover for it."""

import math
import random

import pytest

import goalprog
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.bounding import Relaxation
from models.detailed.extent import scale_of
from models.detailed.lateness_bound import least_lateness
from models.detailed.ranks import LEAST_LATE, RICHEST, Stage, within
from models.shop_types import run_as
from tests.detailed import handicaps
from tests.detailed.cases import AMPLE, every_shop_type, near, reach_of, stepped_plant
from tests.reference.detailed.brute_force import efficient_points
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.questions import question_about


@every_shop_type(5)
def test_no_plan_is_less_late_than_the_bound(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    assert least_lateness(run_as(shop, shop_type).detailed) <= outcomes[0].lateness + 1e-6


@every_shop_type(4)
def test_no_plan_earns_more_than_the_relaxation(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    plant, points = run_as(shop, shop_type).detailed, efficient_points(outcomes)
    for makespan, income in random.Random(seed).sample(points, min(3, len(points))):
        stage = Stage(
            (LEAST_LATE, within(makespan + 1e-4), RICHEST), (outcomes[0].lateness + 1e-4, 0, math.inf)
        )
        least_loss = Relaxation(plant).bound(stage, scale_of(plant, makespan + 1), Deadline(math.inf))
        assert income <= -least_loss + 1e-3


@every_shop_type(1)
@pytest.mark.parametrize("is_branched", [False, True])
def test_a_proof_finds_the_best_plan_unaided(shop_type, seed, is_branched, monkeypatch):
    handicaps.without_heuristics(monkeypatch)
    if is_branched:
        handicaps.without_listing(monkeypatch)
    shop, outcomes = stepped_plant(seed, shop_type)
    question = question_about(f"unaided {seed}", *reach_of(outcomes))
    plan = goalprog.solve(shop, shop_type=shop_type, **vars(question), **AMPLE)
    outcome = assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal" and plan.lateness == near(outcomes[0].lateness)
    assert question.costs(outcome) == pytest.approx(min(map(question.costs, outcomes)), abs=1e-4)
    assert (plan.makespan, plan.income) in map(near, efficient_points(outcomes))
