"""The replay gives, run by run, the times that the reference gives."""

import random
from dataclasses import replace

import numpy as np
import pytest

from goalprog.engine.plan import build_plan, detailed_plan
from goalprog.engine.risk.assessment import assess
from goalprog.engine.risk.luck import Luck
from goalprog.engine.risk.replay import Replay
from goalprog.engine.risk.steps import steps_of
from models.detailed.arranging import arranged, first_arrangement
from models.kernels.detailed.timed import timed
from models.plant.earlier_plan import Report
from models.replay import plant_of
from models.shop_types import run_as
from tests.detailed.cases import every_shop_type
from tests.detailed.clocked_cases import time_during
from tests.reference import varying
from tests.reference.detailed.clock import never_closed, with_seeded_hours
from tests.reference.detailed.plants import Size, mixed_plant
from tests.reference.detailed.progress import going_on, past_of, with_seeded_news
from tests.reference.shop_floor import FEATURES, floor_shop

LUCK = Luck(0.4, runs=12)


def seeded_plant(seed, shop_type, has_hours):
    shop = mixed_plant(seed, shop_type, Size(4, 3, 5), without=("machine_limits", "stock"))
    shop = replace(shop, orders=tuple(replace(order, is_firm=True) for order in shop.orders))
    if seed % 2:
        shop = replace(shop, products=tuple(replace(product, transfer=1) for product in shop.products))
    return with_seeded_hours(shop, shop_type, seed) if has_hours else never_closed(shop, shop_type)


def random_plan(plant, seed):
    """Return a plan of the required lots in any order and on any machines. It needs no search."""
    dice = random.Random(f"plan {seed}")
    detailed = plant_of(plant.shop, plant.shop_type, False)
    amounts, sequence, _ = first_arrangement(detailed)
    options = np.array([dice.choice(operation.options) for operation in detailed.operations], dtype=np.intp)
    order = dice.sample(sequence.tolist(), len(sequence))
    return detailed_plan(detailed, timed(detailed, arranged(detailed, amounts, order, options)))


def assert_runs_agree(plant, plan):
    begun = past_of(plant).begun

    def multiples(lot, step):
        return np.ones(LUCK.runs) if (lot, step) in begun else LUCK.multiples(lot, step)

    replay = Replay(plant.shop, steps_of(plant.shop, plant.shop_type, plan.schedule), multiples, LUCK.runs)
    for run in range(LUCK.runs):
        ready = varying.one_run(plant, plan, lambda lot, step, run=run: multiples(lot, step)[run])
        assert replay.makespans[run] == pytest.approx(varying.makespan_of(plant, ready))
        assert {lot: times.ready[run] for lot, times in replay.lots_at_end()} == pytest.approx(
            {lot: plant.open.open_until(moment) for lot, moment in ready.items()}
        )


def assert_plan_is_kept_without_spread(plant, plan):
    assessment = assess(plant.shop, plant.shop_type, plan, 0.0)
    assert assessment.makespans[[0, -1]] == pytest.approx(plan.makespan)
    assert assessment.chance_within(plan.makespan) == 1
    late = {order.order: order.late for order in plan.orders}
    assert assessment.order_chances == {order: float(not late[order]) for order in assessment.order_chances}


@every_shop_type(4)
@pytest.mark.parametrize("has_hours", [False, True])
def test_a_detailed_plan_runs_as_in_the_reference(shop_type, seed, has_hours):
    plant = seeded_plant(seed, shop_type, has_hours)
    plan = random_plan(plant, seed)
    assert_runs_agree(plant, plan)
    assert_plan_is_kept_without_spread(plant, plan)


@every_shop_type(3)
def test_a_plain_plan_runs_as_in_the_reference(shop_type, seed):
    shop = floor_shop(seed, shop_type, 3, set(FEATURES) - {"min_lot", "step"}, products=4)
    free = [replace(limit, available=np.inf, required=-np.inf) for limit in shop.limits]
    shop = replace(shop, machines=tuple(free[:3]), resources=tuple(free[3:]))
    plan = build_plan(run_as(shop, shop_type), shop.maximums)
    assert_runs_agree(never_closed(shop, shop_type), plan)
    assert_plan_is_kept_without_spread(never_closed(shop, shop_type), plan)


@every_shop_type(4)
def test_an_update_runs_on_from_what_has_begun(shop_type, seed):
    plant = seeded_plant(seed, shop_type, has_hours=seed % 4 < 2)
    earlier = random_plan(plant, seed)
    plant = with_seeded_news(going_on(plant, earlier, time_during(earlier, seed)), seed)
    plan = random_plan(plant, seed + 1)
    assert_runs_agree(plant, plan)
    assert_plan_is_kept_without_spread(plant, plan)


@every_shop_type(2)
def test_reports_from_the_floor_are_kept(shop_type, seed):
    plant = seeded_plant(2 * seed, shop_type, has_hours=bool(seed % 2))
    earlier = random_plan(plant, seed)
    first = min((run for run in earlier.schedule if run.end > run.start), key=lambda run: run.start)
    now = (first.start + first.end) / 2
    for share in (0.1, 1):
        reports = {(first.lot, first.step): (Report(now, share * first.amount),)}
        updated = going_on(plant, earlier, now, reports)
        plan = random_plan(updated, seed + 1)
        assert_runs_agree(updated, plan)
        assert_plan_is_kept_without_spread(updated, plan)


def test_a_further_amount_runs_as_a_larger_lot_does():
    plant = seeded_plant(1, "job", has_hours=True)
    plan = random_plan(plant, 1)
    lot = max(plan.schedule, key=lambda run: run.end).lot
    larger = [replace(run, amount=run.amount + 3) if run.lot == lot else run for run in plan.schedule]
    shop = plant.shop
    added = Replay(shop, steps_of(shop, "job", plan.schedule), LUCK.multiples, 12, {lot: np.full(12, 3.0)})
    assert added.makespans == pytest.approx(
        Replay(shop, steps_of(shop, "job", larger), LUCK.multiples, 12).makespans
    )
