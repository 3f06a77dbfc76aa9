"""The goal rules on the paper's example, whose frontier is known."""

import pytest

import goalprog
from models.plant.shop import Limit, Product, Shop

MACHINES = Limit("M1"), Limit("M2")


def point(shop, **targets):
    answer = goalprog.solve(shop, **targets)
    assert answer.status == "optimal"
    return pytest.approx((answer.income, answer.makespan), abs=0.1)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, (186_955.6, 100_000)),
        ({"income_weight": 2}, (219_130.4, 121_304.3)),
        ({"method": "lexicographic"}, (220_000, 123_333.3)),
        ({"method": "lexicographic", "first": "makespan", "income_weight": 99}, (186_955.6, 100_000)),
        ({"first": "income"}, (186_955.6, 100_000)),
        ({"scale": "range"}, (209_423.1, 112_500)),
        ({"income_weight": 0}, (186_955.6, 100_000)),
        ({"makespan_weight": 0}, (220_000, 123_333.3)),
        ({"income_weight": 0, "makespan_weight": 0}, (186_955.6, 100_000)),
        ({"income_weight": 2e-9, "makespan_weight": 1e-9}, (219_130.4, 121_304.3)),
        ({"income_weight": 2e12, "makespan_weight": 1e12}, (219_130.4, 121_304.3)),
    ],
)
def test_methods_and_weights(kuchta, options, expected):
    assert expected == point(kuchta, income=220_000, makespan=100_000, **options)


def test_minmax_shares_the_miss_by_weight(kuchta):
    answer = goalprog.solve(kuchta, income=220_000, makespan=100_000, method="minmax", income_weight=2)
    assert answer.makespan_overrun > 0
    assert 2 * answer.income_shortfall / 220_000 == pytest.approx(answer.makespan_overrun / 100_000)


def test_modest_targets_are_beaten_in_proportion_to_the_weights(kuchta):
    answer = goalprog.solve(kuchta, income=100_000, makespan=120_000, income_weight=3)
    assert answer.income_shortfall == answer.makespan_overrun == 0
    assert answer.income / 100_000 - 1 == pytest.approx(3 * (1 - answer.makespan / 120_000))
    assert (answer.income - 83_486.84) / (answer.makespan - 42_434.21) == pytest.approx(1.7974, abs=1e-4)


@pytest.mark.parametrize(
    ("income", "makespan", "expected"),
    [(1e15, 112_500, (209_423.1, 112_500)), (1e15, 1e15, (270_000, 240_000)), (0, 0, (0, 0))],
)
def test_extreme_targets(kuchta, income, makespan, expected):
    assert expected == point(kuchta, income=income, makespan=makespan)


def test_whole_units_are_not_just_rounded(kuchta):
    options = {"method": "lexicographic", "first": "makespan", "whole_units": True}
    assert goalprog.solve(kuchta, income=1e7, makespan=35_001, **options).income == 69_445


@pytest.mark.parametrize("whole_units", [False, True])
@pytest.mark.parametrize(
    ("product", "expected"),
    [
        (Product("Worthless", 0, (1, 2)), (0, 0)),
        (Product("Instant", 5, (0, 0), maximum=3), (15, 0)),
        (Product("Loss", -5, (1, 2), minimum=2), (-10, 6)),
    ],
)
def test_a_one_point_frontier(product, expected, whole_units):
    shop = Shop((product,), MACHINES)
    assert expected == point(shop, income=100, makespan=0, scale="range", whole_units=whole_units)
    frontier = goalprog.frontier(shop, whole_units=whole_units)
    assert [(corner.income, corner.makespan) for corner in frontier.supported] == [expected]
    assert frontier.status == "optimal" and frontier.tradeoffs == ()


def test_three_priorities_as_published():
    """Ignizio (1976), example 3-1: a = 4 and b = 0, with misses of 0, 600 and 7."""
    products = Product("a", 100, (1, 1), (10,), maximum=50), Product("b", 100, (1, 1), (15,), maximum=50)
    goals = [
        goalprog.FurtherGoal("use:Labour", "<=", 40, priority=1),
        goalprog.FurtherGoal("product:b", ">=", 7, priority=3),
    ]
    answer = goalprog.solve(
        Shop(products, MACHINES, (Limit("Labour"),)), income=1000, makespan=500, priority=2, goals=goals
    )
    assert answer.quantities == pytest.approx({"a": 4, "b": 0})
    assert [answer.goals[0].miss, answer.income_shortfall, answer.goals[1].miss] == pytest.approx([0, 600, 7])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"income": float("nan")}, "income target must be a number"),
        ({"income": "5"}, "income target must be a number"),
        ({"income": float("inf")}, "or less"),
        ({"makespan": -1}, "makespan target must be 0 or more"),
        ({"income_weight": -1}, "income weight must be 0 or more"),
        ({"method": "best"}, "weighted or minmax or lexicographic"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_arguments_are_named(kuchta, options, message):
    with pytest.raises(goalprog.InputError, match=message):
        goalprog.solve(kuchta, **{"income": 1, "makespan": 1, **options})


@pytest.mark.parametrize("method", ["weighted", "minmax", "lexicographic"])
@pytest.mark.parametrize("whole_units", [False, True])
def test_targets_of_any_size(method, whole_units):
    """A target of 1e15 used to swamp the other rows: the plan was lost, or broke a limit."""
    products = Product("A", 6.5, (2.5,), (5,), maximum=2), Product("B", 0.3, (0.019,), (1,))
    shop = Shop(products, (Limit("Saw"),), (Limit("Wood", 469),))
    options = {"method": method, "whole_units": whole_units}
    for wishes in ({"income": 1e15, "makespan": 241}, {"income": 25, "makespan": 1e15, "makespan_weight": 0}):
        assert goalprog.solve(shop, **wishes, **options).income == pytest.approx(13 + 459 * 0.3)
