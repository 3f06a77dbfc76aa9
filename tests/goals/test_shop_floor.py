"""Set-ups, lots, costs, waits, batches and stations, against the plain mixed-integer model in HiGHS."""

import random
from dataclasses import replace

import pytest

import goalprog
from models.errors import NoPlanError
from models.formulations.steps import add_steps
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.conftest import SOAK
from tests.reference import mixed_integer
from tests.reference.checks import assert_real_plan, assert_within_limits, income_on
from tests.reference.shop_floor import FEATURES, FloorModel, floor_shop

KINDS = [("flow", 1), ("flow", 2), ("flow", 3), ("open", 2), ("open", 3), ("job", 3), ("job-common", 3)]
HORIZON = 2500


def every_floor(count):
    cases = [(*kind, seed) for kind in KINDS for seed in range(count * SOAK)]
    return pytest.mark.parametrize(("shop_type", "machines", "seed"), cases)


def richest_within(shop, makespan, shop_type="flow", **options):
    wish = {"income": 1e6, "makespan": makespan, "method": "lexicographic", "first": "makespan"}
    return goalprog.solve(shop, shop_type=shop_type, **wish, **options)


def changed(shop, **fields):
    """Each field is a function of the product."""
    products = (replace(p, **{name: of(p) for name, of in fields.items()}) for p in shop.products)
    return replace(shop, products=tuple(products))


def planned(seed, shop_type, machines, **options):
    """The first of a seed's shops that has a plan, and its shortest makespan."""
    for attempt in range(20):
        shop = floor_shop(f"{seed}.{attempt}", shop_type, machines, **options)
        model = FloorModel(shop, shop_type, HORIZON)
        if (shortest := model.least(model.makespan)) is not None:
            return shop, shortest
    raise AssertionError


def near(income):
    return pytest.approx(income, rel=1.1e-4, abs=2e-3)


@every_floor(6)
@pytest.mark.parametrize("is_large", [False, True])
def test_the_most_income_within_a_makespan(shop_type, machines, seed, is_large, request):
    if is_large:
        request.getfixturevalue("as_large")
    shop, whole = floor_shop(seed, shop_type, machines), seed % 3 == 2
    model = FloorModel(shop, shop_type, HORIZON, whole)
    if (shortest := model.least(model.makespan)) is None:
        with pytest.raises(NoPlanError):
            richest_within(shop, 100, shop_type, whole_units=whole)
        return
    within = shortest + random.Random(seed).uniform(10, 250)
    plan = richest_within(shop, within, shop_type, whole_units=whole)
    assert_real_plan(shop, shop_type, plan, whole)
    assert plan.makespan <= within * (1 + 1e-8) and plan.status == "optimal"
    assert plan.income == near(FloorModel(shop, shop_type, within, whole).most_income())


@every_floor(4)
def test_the_least_miss(shop_type, machines, seed):
    (shop, shortest), dice = planned(seed, shop_type, machines), random.Random(seed)
    income, makespan, weight = (
        dice.uniform(80, 600),
        shortest + dice.uniform(5, 120),
        dice.choice([0.3, 1, 3]),
    )
    method, on_first = ("weighted", "minmax")[seed % 2], dice.uniform(20, 90)
    goal = goalprog.FurtherGoal("time:M1", dice.choice([">=", "<="]), on_first)
    goals = [goal] * (seed % 4 > 1)
    plan = goalprog.solve(
        shop,
        income=income,
        makespan=makespan,
        income_weight=weight,
        method=method,
        goals=goals,
        shop_type=shop_type,
    )
    assert_real_plan(shop, shop_type, plan)
    model, way = FloorModel(shop, shop_type, HORIZON), -goal.directions[0]
    misses = [weight * model.miss(-model.income, -income), model.miss(model.makespan, makespan)]
    misses += [model.miss(way * model.totals[0], way * on_first) for _ in goals]
    worst = model.highs.addVariable()
    model.highs.addConstrs(miss <= worst for miss in misses)
    got = [weight * plan.income_shortfall / income, plan.makespan_overrun / makespan]
    got += [result.miss / on_first for result in plan.goals]
    least = model.least(sum(misses) if method == "weighted" else worst)
    assert (sum if method == "weighted" else max)(got) == pytest.approx(least, abs=1e-4)
    assert plan.status == "optimal"


@every_floor(2)
def test_the_frontier_can_be_made_and_lacks_no_more_than_its_gap(shop_type, machines, seed):
    assert_true_frontier(shop_type, machines, seed, effort=3)


@every_floor(1)
def test_so_can_an_annealed_one(shop_type, machines, seed, as_huge):
    assert_true_frontier(shop_type, machines, seed, effort=0.6)


def assert_true_frontier(shop_type, machines, seed, effort):
    shop, shortest = planned(seed, shop_type, machines)
    frontier = goalprog.frontier(shop, shop_type=shop_type, effort=effort)
    for corner in frontier.supported:
        assert_within_limits(shop, corner.quantities, corner.income)
    quickest, richest = frontier.supported[0], frontier.supported[-1]
    yardstick = max(abs(richest.income), abs(quickest.income))
    assert frontier.status != "optimal" or quickest.makespan == near(shortest)
    for share in (0.07, 0.23, 0.41, 0.77, 1.1):
        within = quickest.makespan + share * (richest.makespan - quickest.makespan) + 1e-3
        lack = FloorModel(shop, shop_type, within).most_income() - income_on(frontier.curve, within)
        assert -2e-3 <= lack <= frontier.gap * yardstick + 2e-3


@every_floor(2)
def test_the_whole_pyomo_model_has_the_same_optimum(shop_type, machines, seed):
    shop, shortest = planned(seed, shop_type, machines)
    run, within = run_as(shop, shop_type), shortest + 90
    add_steps(model := run.formulation(run.workload, within), run.steps)
    assert mixed_integer.most_income(model, within) == near(FloorModel(shop, shop_type, within).most_income())


@every_floor(1)
def test_empty_columns_and_a_batch_larger_than_the_lot_change_nothing(shop_type, machines, seed):
    shop, shortest = planned(seed, shop_type, machines, features=set(FEATURES) - {"setups", "transfer"})
    same = changed(shop, setups=lambda p: (0,) * machines, transfer=lambda p: p.maximum + 1)
    bare = changed(shop, setups=lambda p: ())
    one, other = (richest_within(it, shortest + 80, shop_type) for it in (same, bare))
    assert one.income == near(other.income)


@every_floor(2)
def test_a_longer_setup_or_a_larger_minimum_lot_never_earns_more(shop_type, machines, seed):
    shop = changed(floor_shop(seed, shop_type, machines), minimum=lambda p: 0)
    shop = replace(shop, machines=tuple(replace(it, required=0) for it in shop.machines))
    longer = changed(shop, setups=lambda p: tuple(1.5 * it for it in p.setups))
    larger = changed(shop, min_lot=lambda p: p.min_lot + 3)
    before, *after = (richest_within(it, 120, shop_type).income for it in (shop, longer, larger))
    assert max(after) <= before * (1 + 1e-4)


def two_machines(*products):
    return Shop(products, (Limit("Saw"), Limit("Paint")))


def test_batches_overlap_and_the_last_wait_counts():
    chair = Product("Chair", 10, (3, 2), (), 12, 12, setups=(5, 4), waits=(7, 20), transfer=4)
    saw, paint = (plan := richest_within(two_machines(chair), 500)).schedule
    # The last batch leaves the saw at 41, rests until 48, and takes 8 to paint.
    assert (saw.start, saw.end, paint.start, paint.end, plan.makespan) == (0, 41, 28, 56, 76)


def test_a_decimal_step_gives_the_amounts_that_a_table_would_hold():
    syrup = Product("Syrup", 10, (1, 1), (), 0.3, 0.7, step=0.1)
    assert richest_within(two_machines(syrup), 500).quantities == {"Syrup": 0.7}
    assert richest_within(two_machines(syrup), 0.65).quantities == {"Syrup": 0.3}


def test_a_lot_is_not_started_for_nothing():
    """The oven is idle, so its set-up would fit."""
    table, tile = (
        Product("Table", 9, (2, 0), maximum=10),
        Product("Tile", 0, (0, 1), maximum=9, setups=(0, 3)),
    )
    assert richest_within(two_machines(table, tile), 50).quantities == {"Table": 10, "Tile": 0}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"step": 12}, "no multiple of the step of 12 lies between Table's min of 5 and its max of 10"),
        ({"min_lot": 11}, "no amount lies between Table's min lot of 11 and its max of 10"),
        ({"setups": (30, 0)}, "Table's minimum of 5 needs 35 time on Saw, set-ups included; 32 is available"),
    ],
)
def test_a_firm_order_that_cannot_be_met_says_why(fields, cause):
    shop = Shop((Product("Table", 9, (1, 1), (), 5, 10, **fields),), (Limit("Saw", 32), Limit("Paint")))
    with pytest.raises(NoPlanError, match=cause):
        goalprog.frontier(shop)


def test_a_product_without_a_max_is_planned_with_its_setup():
    table = Product("Table", 9, (2, 1), setups=(10, 5), setup_cost=100)
    assert richest_within(two_machines(table), 315).income == pytest.approx(800)
    assert richest_within(two_machines(table), 45).income == 0


def test_a_setup_that_hides_behind_the_batches_does_not_count_after_the_saw():
    """Painting starts once the first chair is cut, and is the longer of the two up to eleven chairs."""
    chair = Product("Chair", 10, (8, 5), maximum=40, setups=(4, 25), transfer=1)
    assert richest_within(two_machines(chair), 4 + 8 * 20 + 5).income == pytest.approx(200)


def test_the_frontier_just_short_of_a_minimum_lot():
    """The first table is done at 225. Until then, stools fit in while the chairs are on the other machine."""
    table = Product("Table", 21.6, (9, 6), maximum=26, waits=(30, 0), min_lot=13)
    chair, stool = (
        Product("Chair", 29.9, (9, 7), maximum=28),
        Product("Stool", 7.8, (4, 2), (), 0, 7, min_lot=2),
    )
    frontier = goalprog.frontier(two_machines(table, chair, stool), shop_type="open")
    assert income_on(frontier.curve, 160) == pytest.approx(10 * 29.9 + 7 * 7.8)
