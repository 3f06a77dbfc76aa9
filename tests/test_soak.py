"""Random shops and goals of every kind, with the ordinary extremes. GOALPROG_SOAK=100 runs 2,000 of each."""

import gc
import json
import math
import random
from dataclasses import replace

import psutil
import pytest

import goalprog
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.reach import reach_of
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline, counting_effort
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.sentences import plan_sentences
from goalprog.tables.units import Units
from models.shop_types import SHOP_TYPES, run_as
from tests.conftest import SOAK, seeds
from tests.reference.checks import assert_real_plan, assert_within_limits, income_on
from tests.reference.shop_floor import floor_shop
from tests.reference.shops import awkward_shop, rescaled, routed


def random_question(seed):
    dice = random.Random(f"soak {seed}")
    shop = awkward_shop(seed, (1, dice.choice([1, 3, 6, 12])), machines=dice.choice([1, 2, 2, 3, 4, 6]))
    if dice.random() < 0.04:
        shop = replace(shop, products=tuple(replace(product, income=0) for product in shop.products))
    money, time = dice.choice([(1, 1), (1, 1), (1e6, 3600), (0.01, 1e-3)])
    shop = routed(rescaled(shop, money, time), seed)

    def target(size):
        return dice.choice([0, 1e15, *(size * dice.random() * len(shop.products) for _ in range(8))])

    targets = Targets(
        target(400 * money),
        target(250 * time),
        *(dice.choice([0, 0, 0.3, 1, 1, 5]) for _ in range(2)),
        dice.choice(["weighted", "minmax", "lexicographic"]),
        dice.choice(["income", "makespan"]),
        dice.choice(["target", "range"]),
    )
    return shop, dice.choice(list(SHOP_TYPES)), dice.random() < 0.3, targets


def floor_question(seed):
    """With any of the optional columns, and without the firm orders and totals that could leave no plan."""
    dice, targets = random.Random(f"floor soak {seed}"), random_question(seed)[3]
    shop_type = dice.choice(list(SHOP_TYPES))
    shop = floor_shop(seed, shop_type, dice.choice([1, 2, 3, 4]), products=dice.choice([1, 3, 5, 8]))
    products = tuple(replace(it, minimum=0) for it in shop.products)
    machines = tuple(replace(it, required=-math.inf) for it in shop.machines)
    sizes = {"income": dice.uniform(0, 900), "makespan": dice.uniform(0, 500)}
    return (
        replace(shop, products=products, machines=machines),
        shop_type,
        dice.random() < 0.3,
        replace(targets, **sizes),
    )


@seeds(10)
@pytest.mark.parametrize("question", [random_question, floor_question], ids=["plain", "floor"])
def test_every_plan_is_real_and_every_gap_covers_the_other_searchs_plans(question, seed):
    shop, shop_type, whole, targets = question(seed)
    plan = goalprog.solve(shop, shop_type=shop_type, whole_units=whole, effort=0.4, **targets.as_stated())
    with counting_effort():
        run = run_as(shop, shop_type, whole)
        snapshot = find_frontier(run, 0.6)
        hurried = closest_plan(run, targets, 10, snapshot, patience=0.02)
        reach = reach_of(run, targets, snapshot, hurried, Deadline(0.02))
    frontier = snapshot.frontier
    size = max(abs(snapshot.richest.income), abs(snapshot.quickest.income), abs(shop.incomes).max())

    for corner in frontier.supported if question is random_question else ():
        assert_within_limits(shop, corner.quantities, corner.income, whole)
    for answer in (plan, hurried):
        assert_real_plan(shop, shop_type, answer, whole)
        json.dumps([answer.to_dict(), frontier.to_dict()], allow_nan=False)
        assert answer.income_shortfall == pytest.approx(
            max(0, targets.income - answer.income), abs=1e-4 * size
        )
        known = income_on(frontier.curve, answer.makespan * (1 - 2e-7))
        assert known <= answer.income + answer.gap * max(abs(answer.income), 1e-3 * size) + 1e-5 * size
        if answer.makespan >= snapshot.quickest.makespan:
            drawn = income_on(frontier.curve, answer.makespan * (1 + 1e-6))
            assert answer.income <= drawn + (frontier.gap + 1e-5) * size

    words = " ".join(plan_sentences(shop, hurried, reach, snapshot, targets, Units()))
    assert "nan" not in words and "inf" not in words
    for picture in (
        frontier_picture(snapshot, targets, hurried, Units()),
        gantt_picture(shop, hurried, Units()),
    ):
        json.dumps(picture.to_dict(), allow_nan=False)


def test_memory_stays_level_over_hundreds_of_solves(kuchta):
    def resident_after(count):
        for number in range(count):
            closest_plan(run_as(kuchta, "open"), Targets(200_000 * number / count, 100_000), 10)
        gc.collect()
        return psutil.Process().memory_info().rss

    before = resident_after(100)
    # Keeping each solve's GLPK problem alone would take several times this.
    assert resident_after(400 * SOAK) - before < 3e6 * SOAK
