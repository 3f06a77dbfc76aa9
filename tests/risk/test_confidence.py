"""With a confidence, the goals judge each plan by its safe makespan."""

import itertools
import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

import goalprog
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.safe import polishing
from models.errors import NoPlanError
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop
from tests.conftest import SOAK
from tests.detailed.cases import every_shop_type
from tests.detailed.clocked_cases import plant_of, question_for
from tests.reference import varying
from tests.reference.checks import assert_real_plan
from tests.reference.detailed.brute_force import most_income, no_later_than
from tests.reference.detailed.clock import never_closed
from tests.reference.detailed.clocked_checks import assert_real_clocked_plan
from tests.reference.shop_floor import floor_shop

SURE = {"spread": 0.2, "confidence": 0.9}
VARIANCE = math.log(1 + 0.2**2)
# One operation keeps this multiple of its time in 9 runs of 10.
STRETCH = math.exp(NormalDist(-VARIANCE / 2, math.sqrt(VARIANCE)).inv_cdf(0.9))
ONE_LOT = Shop((Product("A", 10, (1,), maximum=500),), (Limit("Saw"),))


def sure(shop, effort=0.05, **question):
    return goalprog.solve(shop, effort=effort, **(SURE | question))


@pytest.mark.parametrize(
    ("question", "amount"),
    [
        ({"income": "max", "makespan": 100}, 100 / STRETCH),
        ({"income": 1e9, "makespan": 100, "method": "lexicographic", "first": "makespan"}, 100 / STRETCH),
        ({"income": 1000, "makespan": 100, "method": "lexicographic"}, 100),
        ({"income": 1000, "makespan": "min"}, 100),
        ({"income": "max", "makespan": "min"}, 500),
        # By planned times these weights would choose the income, but each unit now takes longer.
        ({"income": 2000, "makespan": 100, "income_weight": 2.2}, 100 / STRETCH),
        ({"income": 1000, "makespan": 100, "method": "minmax"}, 200 / (1 + STRETCH)),
        # Both targets are beaten by the same share.
        ({"income": 500, "makespan": 100}, 200 / (2 + STRETCH)),
        ({"income": "max", "makespan": 100, "goals": [FurtherGoal("product:A", "<=", 60)]}, 60),
    ],
)
def test_each_method_judges_by_the_safe_makespan(question, amount):
    answer = sure(ONE_LOT, **question)
    assert answer.quantities["A"] == pytest.approx(amount, rel=0.008)
    assert answer.safe_makespan == pytest.approx(STRETCH * answer.makespan, rel=0.008)
    assert answer.status == "feasible"
    if question["makespan"] != "min":
        assert answer.makespan_overrun == pytest.approx(max(0, answer.safe_makespan - 100), abs=1e-5)
        assert (answer.risk.on_time >= 0.9) == (answer.makespan_overrun == 0)


def test_whole_units_stop_at_the_last_safe_one():
    assert sure(ONE_LOT, income="max", makespan=20, whole_units=True).quantities == {"A": int(20 / STRETCH)}


def test_good_luck_is_not_counted_on():
    answer = sure(ONE_LOT, income="max", makespan=100, confidence=0.5)
    assert answer.risk.p50 < answer.makespan == answer.safe_makespan == pytest.approx(100)


def test_without_a_spread_or_a_machine_nothing_is_given_up():
    assert sure(ONE_LOT, income="max", makespan=100, spread=0).income == pytest.approx(1000)
    assert sure(Shop((Product("A", 10, maximum=5),), ()), income="max").income == 50


def test_several_lots_are_safer_than_the_one_that_earns_most():
    shop = Shop((Product("A", 10, (1,)), Product("B", 9.8, (1,))), (Limit("Saw"),))
    multiples = np.random.default_rng(1).lognormal(-VARIANCE / 2, math.sqrt(VARIANCE), (2, 40_000))
    best = max(
        100 * (10 * share + 9.8 * (1 - share)) / np.quantile([share, 1 - share] @ multiples, 0.9)
        for share in np.linspace(0, 1, 21)
    )
    assert best > 1.04 * 1000 / STRETCH
    assert sure(shop, 0.2, income="max", makespan=100).income == pytest.approx(best, rel=0.007)


def test_a_quote_that_fits_only_as_planned_is_declined_and_promises_are_judged_as_planned():
    orders = (
        Order("Promised", "A", 50, due=50),
        Order("Large", "A", 48, is_firm=False),
        Order("Small", "A", 30, is_firm=False),
    )
    shop = Shop((Product("A", 10, (1,), maximum=0),), (Limit("Saw"),), orders=orders)
    answer = sure(shop, 0.2, income="max", makespan=100)
    assert [order.order for order in answer.orders if order.accepted] == ["Promised", "Small"]
    assert (answer.lateness, answer._ordinary.income) == (0, 980)
    assert answer.gap >= (980 - 800) / 800


@pytest.mark.parametrize("is_polished", [True, False])
@every_shop_type(1)
def test_a_safe_plan_is_real_and_holds_under_other_luck(shop_type, seed, is_polished, monkeypatch):
    if not is_polished:
        monkeypatch.setattr(polishing, "MOST_OPERATIONS", 0)
    for attempt in itertools.count():
        shop = floor_shop(f"{seed}.{attempt}", shop_type, 3)
        if not shop.minimums.any() and not np.isfinite(shop.required).any():
            break
    answer = sure(shop, income="max", makespan=120, shop_type=shop_type)
    assert_real_plan(shop, shop_type, answer)
    assert answer.risk.on_time >= 0.9 and answer.makespan_overrun == 0
    makespans = varying.makespans(never_closed(shop, shop_type), answer, 0.2, runs=250)
    assert np.mean(np.array(makespans) <= 120) == pytest.approx(answer.risk.on_time, abs=0.06)


@pytest.mark.parametrize(
    ("kind", "shop_type", "seed"),
    [
        (*case, seed)
        for case in [("hours", "job"), ("hours", "open"), ("update", "flow")]
        for seed in range(SOAK)
    ],
)
def test_the_gap_covers_every_plan_of_a_plant_with_hours_or_a_past(kind, shop_type, seed):
    plant, outcomes = plant_of(kind, shop_type, seed)
    question = question_for(outcomes, seed)
    answer = sure(plant.shop, shop_type=shop_type, **vars(question))
    outcome = assert_real_clocked_plan(plant, answer)
    rivals = no_later_than(outcomes, answer.lateness)
    [cost] = question.costs(outcome._replace(makespan=answer.safe_makespan))
    assert cost - min(question.costs(rival)[0] for rival in rivals) <= answer.gap * max(1, cost) + 1e-6
    more = most_income(rivals, answer.safe_makespan) - answer.income
    assert more <= answer.gap * abs(answer.income) + 1e-6 or answer.income == 0


def test_a_plant_without_a_plan_says_so():
    shop = replace(
        ONE_LOT, products=(replace(ONE_LOT.products[0], minimum=50),), machines=(Limit("Saw", 10),)
    )
    with pytest.raises(NoPlanError):
        sure(shop, income="max", makespan=100)
