"""A limit that the answer does not reach, such as a max of 999999999, changes nothing."""

import math
import random
from dataclasses import replace

import pytest

import goalprog
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.horizon import horizon_for
from goalprog.engine.goals.reach import reach_of
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline
from goalprog.importing.intake import take_in
from models.shop_types import run_as
from tests.conftest import every_kind
from tests.reference.checks import assert_real_plan, income_on
from tests.reference.shops import tiny_shop

LOOSE = (999_999, 999_999_999, 1e12, math.inf)
DEADLINE = {"method": "lexicographic", "first": "makespan"}
TWO = "product,income,time:Saw,time:Paint,min,max"
ENDLESS = (TWO, "P,4,1,2,,", "Q,3,2,1,,")


def shop_of(*rows):
    return take_in("", "\n".join(rows).encode()).project.shop


@pytest.mark.parametrize(
    ("rows", "question", "income", "makespan"),
    [
        (("Table,85,7,11,,4", "Shelf,31,1,18,,999999999"), (1690, 723, "flow"), 1461.166667, 723),
        (("A,20,4,0,,30", "B,25,4,2,13,999999999"), (733, 78, "open"), 455, 78),
        (
            ("A,27,7,12,,999999999", "B,27,7,12,,33", "required,,,125,,"),
            (953, 100, "flow"),
            281.25,
            151.86404,
        ),
        (ENDLESS[1:], (50, 20, "flow"), 35, 20),
    ],
)
def test_the_most_income_by_a_deadline(rows, question, income, makespan):
    target, deadline, shop_type = question
    plan = goalprog.solve(
        shop_of(TWO, *rows), income=target, makespan=deadline, shop_type=shop_type, **DEADLINE
    )
    assert plan.status == "optimal"
    assert (plan.income, plan.makespan) == pytest.approx((income, makespan))
    assert plan.income_shortfall == pytest.approx(target - income)


def test_no_useless_lot_is_made():
    shop = shop_of(TWO, "Sample,5,2,2,,1", "Main,25,3,3,,3000000", "Side,20,0,1,6,40", "Scrap,0,4,1,,3000000")
    plan = goalprog.solve(shop, income=9e7, makespan=3e7)
    assert (plan.makespan, plan.quantities["Scrap"]) == (pytest.approx(18_000_002, abs=0.1), 0)


def test_a_tiny_supply_beside_a_huge_max():
    rows = "P0,0.2,0.09,40000,10000000", "P1,0.0003,0,-2,60", "P2,0.008,5000,30,", "available,,,0,"
    plan = goalprog.solve(shop_of("product,income,time:M0,use:R0,max", *rows), income=0.6, makespan=4e5)
    # All 120 of R0 that P1 gives go to P2.
    assert plan.quantities == pytest.approx({"P0": 0, "P1": 60, "P2": 4})


@pytest.mark.parametrize(
    ("rows", "income", "makespan", "worth"),
    [
        (("A,10,10,-9,10000000", "B,20,10,0,20", "available,,,-200,"), 867, 287, 10 / 9),
        (("A,20,4,,999999", "B,5,5,,30", "required,,100,,"), 500, 103, 0),
    ],
)
def test_shadow_prices(rows, income, makespan, worth):
    shop = shop_of("product,income,time:Saw,use:Scrap,max", *rows)
    [limit] = goalprog.solve(shop, income=income, makespan=makespan).limits
    assert limit.income_per_unit == pytest.approx(worth)


def test_a_frontier_starts_with_making_nothing():
    headings = "product,income,time:M0,time:M1,time:M2,use:R0,max"
    shop = shop_of(
        headings, "P0,320,6,400000,0,0.002,10000000", "P2,475,13,7.8,0,-120,24", "available,,,,,0,"
    )
    curve = goalprog.frontier(shop).curve
    assert (curve[0][0].makespan, curve[0][0].income) == (0, 0)
    assert income_on(curve, 24 * 20.8) == pytest.approx(24 * 475, rel=1e-4)


def test_a_compromise_between_targets_seven_digits_apart():
    people = [goalprog.Participant("A", 10_200, 4_680_000, 1, 0), goalprog.Participant("B", 1.02e11, 6.74e10)]
    plan = goalprog.compromise(shop_of("product,income,time:Saw,max", "A,30,13,5800000"), people)
    assert (plan.status, plan.quantities["A"]) == ("optimal", pytest.approx(5_800_000))


@every_kind(5)
def test_a_max_that_is_not_reached_changes_no_answer(shop_type, machines, seed):
    dice, shop = random.Random(seed), tiny_shop(seed, shop_type, machines)
    timed = [product for product in shop.products if any(product.times)]
    loosened = dice.sample(timed, min(len(timed), dice.randint(1, 2)))
    income, makespan = dice.randint(50, 600), dice.randint(20, 400)
    options = {"shop_type": shop_type, "whole_units": seed % 3 == 2}
    goals = [goalprog.FurtherGoal(f"product:{shop.names[0]}", ">=", 7)] if seed % 4 == 3 else []
    people = [
        goalprog.Participant("A", income, makespan),
        goalprog.Participant("B", 2 * income, makespan / 2),
    ]

    def answers(most):
        products = tuple(replace(it, maximum=most) if it in loosened else it for it in shop.products)
        changed = replace(shop, products=products)
        plans = [
            goalprog.solve(changed, income=income, makespan=makespan, method=method, goals=goals, **options)
            for method in ("weighted", "minmax", "lexicographic")
        ]
        for plan in (plans := [*plans, goalprog.compromise(changed, people, **options)]):
            assert_real_plan(changed, shop_type, plan, options["whole_units"])
            assert plan.status == "optimal"
        return plans

    tight = answers(2000)
    for most in LOOSE:
        for expected, plan in zip(tight, answers(most), strict=True):
            if all(amount < 1999 for amount in (*expected.quantities.values(), *plan.quantities.values())):
                assert (plan.income, plan.makespan) == pytest.approx(
                    (expected.income, expected.makespan), rel=1e-6, abs=1e-6
                )


@pytest.mark.parametrize("most", ["9999", "999999", "1000000", "999999999", ""])
def test_the_horizon_follows_the_targets_and_not_a_placeholder(most):
    shop = shop_of(TWO, "Table,85,7,11,,4", f"Shelf,31,1,18,,{most}")
    assert horizon_for(shop, None) == 200
    assert horizon_for(shop, Targets(1690, 723)) == 1000
    assert horizon_for(shop, Targets(1000, 400), last=2000) == 2000
    assert horizon_for(shop, Targets(100, 50), last=2000) == 100


def test_a_plant_with_real_limits_has_no_horizon(kuchta):
    assert horizon_for(kuchta, None) == horizon_for(kuchta, Targets(5000, 2000)) == math.inf


@pytest.mark.parametrize("whole_units", [False, True])
def test_an_endless_frontier_is_drawn_to_its_horizon_and_says_nothing_of_the_rest(whole_units):
    run = run_as(shop_of(*ENDLESS), "flow", whole_units)
    snapshot = find_frontier(run, 10, horizon=40)
    assert snapshot.goes_on and snapshot.richest.makespan == pytest.approx(40, abs=1)
    assert income_on(snapshot.frontier.curve, 20) == pytest.approx(35)
    assert snapshot.rules_out(36, 20) and not snapshot.rules_out(700, 400)

    plan = goalprog.solve(run.shop, income=700, makespan=200, whole_units=whole_units)
    reach = reach_of(run, Targets(700, 200), snapshot, plan, Deadline(5))
    assert (reach.income, reach.makespan, reach.is_proven) == (pytest.approx(350), pytest.approx(400), True)


def test_a_trivial_range_is_pointed_out():
    shop = shop_of("product,income,time:A,min,max", "P,1000,1,100,100", "Q,0.001,50,,1")
    with pytest.warns(UserWarning, match=r"range of income is only 0\.001"):
        plan = goalprog.solve(shop, income=100_000.001, makespan=100, income_weight=2, scale="range")
    assert plan.makespan == pytest.approx(150)


def test_an_endless_range_falls_back_on_the_targets():
    shop = shop_of(*ENDLESS)
    with pytest.warns(UserWarning, match="no end"):
        plan = goalprog.solve(shop, income=50, makespan=20, scale="range")
    assert plan.income == pytest.approx(goalprog.solve(shop, income=50, makespan=20).income)
