import random

import pytest

from goalprog.engine.frontiers.anytime import FrontierSearch
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.reach import reach_of
from goalprog.engine.goals.suggestions import aimed_at, opening_targets, spans_of
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline
from models.shop_types import run_as
from tests.conftest import seeds
from tests.reference.checks import income_on
from tests.reference.mixed_integer import compact_model, most_income
from tests.reference.shops import awkward_shop, plant


def find_frontier(shop, whole_units=False, seconds=60):
    search = FrontierSearch(run_as(shop, "flow", whole_units), 60)
    search.advance(seconds)
    return search.snapshot()


@pytest.mark.parametrize("whole_units", [False, True])
def test_reach_from_a_rough_frontier_agrees_with_highs(whole_units):
    shop = plant(5)
    snapshot, shop_type = find_frontier(shop, whole_units, 0), run_as(shop, "flow", whole_units)
    targets = Targets(0.8 * snapshot.richest.income, 0.3 * snapshot.richest.makespan)
    answer = closest_plan(shop_type, targets, 60)
    assert not reach_of(shop_type, targets, snapshot, answer, Deadline(0)).is_proven
    reach = reach_of(shop_type, targets, snapshot, answer, Deadline(60))
    assert reach.is_proven
    assert reach.income == pytest.approx(most_income(compact_model(shop), targets.makespan, whole_units))
    just_short, just_enough = (
        most_income(compact_model(shop), reach.makespan + step, whole_units) for step in (-0.01, 0.01)
    )
    assert just_short < targets.income <= just_enough


@seeds(30)
def test_a_rough_frontier_never_rules_out_what_can_be_made(seed):
    shop = awkward_shop(seed)
    rough, exact = find_frontier(shop, seconds=0), find_frontier(shop)
    for piece in exact.frontier.curve:
        for point in piece:
            assert not rough.rules_out(point.income - 1e-5, point.makespan + 1e-5)
    assert rough.rules_out(exact.richest.income + 1, exact.richest.makespan)


@seeds(30)
def test_opening_targets_show_a_trade_off_and_fit_the_sliders(seed):
    shop = awkward_shop(seed)
    snapshot = find_frontier(shop)
    targets = opening_targets(shop, snapshot)
    incomes, makespans = spans_of(snapshot)
    assert incomes.low <= targets.income <= incomes.high and targets.makespan <= makespans.high
    can_be_met = income_on(snapshot.frontier.curve, targets.makespan) >= targets.income - 1e-9
    assert can_be_met == (len(snapshot.frontier.supported) == 1)


@seeds(20)
def test_aiming_at_a_plan_gives_targets_that_it_just_meets(seed):
    dice = random.Random(seed)
    income, makespan = dice.uniform(-1, 1) * 10 ** dice.randint(-3, 12), 10 ** dice.uniform(-3, 9)
    aimed = aimed_at(income, makespan)
    assert aimed[0] <= income + 1e-10 * abs(income) and aimed[1] >= makespan * (1 - 1e-10)
    assert aimed == pytest.approx((income, makespan), rel=1e-6)
