"""Own plans and their gains, held against every schedule that there is."""

import math
from dataclasses import replace

import pytest

from goalprog.engine.baseline.comparison import compare
from goalprog.engine.baseline.instructions import instructions_for, plant_making
from goalprog.engine.baseline.lots import lots_made
from goalprog.engine.baseline.obeying import ObeyingSearch
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan, own_plan_of
from goalprog.engine.baseline.worked import work_out
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline, counting_effort
from goalprog.presentation.own_plan import own_plan_lines
from goalprog.tables.units import Units
from models.detailed.underway import Underway
from models.errors import NoPlanError
from models.kernels.detailed.timed import timed
from models.plant.orders import Order
from models.shop_types import run_as
from tests.conftest import seeds
from tests.reference.detailed import rules
from tests.reference.detailed.brute_force import every_outcome, least_late, most_income
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.clock import with_seeded_hours
from tests.reference.detailed.clocked_brute_force import every_clocked_outcome
from tests.reference.detailed.own_plans import best_outcome, seeded_own_plan
from tests.reference.detailed.plants import small_plant
from tests.reference.detailed.progress import going_on, with_seeded_news
from tests.reference.shop_floor import FloorModel, floor_shop

EFFORT = 10
every_type = pytest.mark.parametrize("shop_type", ["flow", "job", "open", "job-common"])


@pytest.fixture(autouse=True)
def by_effort():
    with counting_effort():
        yield


def assert_best_arrangement(shop, shop_type, seed):
    lots, own_plan = seeded_own_plan(shop, shop_type, seed)
    best = best_outcome(shop, shop_type, lots, own_plan.lots)
    worked = work_out(run_as(shop, shop_type), own_plan, EFFORT)
    plan = worked.plan
    assert worked.is_proven
    assert (plan.lateness, plan.makespan, plan.income) == pytest.approx(best[:3], rel=1e-5, abs=1e-6)
    kinds = ["time"] * len(shop.machines) + ["use"] * len(shop.resources)
    broken = {
        limit.name
        for kind, limit in zip(kinds, shop.limits, strict=True)
        if not rules.keeps([limit], [best.totals[f"{kind}:{limit.name}"]])
    }
    assert bool(broken) == any(one.is_limit for one in worked.breaks)
    if worked.rearrangements and not any(machine.is_set for machine in shop.machines):
        free = best_outcome(
            shop, shop_type, lots, [replace(row, sequence=None, machine="") for row in own_plan.lots]
        )
        last = worked.rearrangements[-1].plan
        assert (last.lateness, last.makespan) == pytest.approx(free[:2], rel=1e-5, abs=1e-6)


@every_type
@seeds(5)
def test_a_detailed_plant_s_own_plan_is_arranged_as_well_as_can_be(shop_type, seed):
    assert_best_arrangement(small_plant(seed, shop_type, operations=6), shop_type, seed)


@every_type
@seeds(3)
def test_a_plain_plant_s_own_plan_is_arranged_as_well_as_can_be(shop_type, seed):
    assert_best_arrangement(floor_shop(seed, shop_type, 2, products=3), shop_type, seed)


@every_type
@seeds(2)
def test_the_gain_and_the_time_saved_are_those_of_the_best_plans(shop_type, seed):
    shop = small_plant(seed, shop_type, operations=5)
    baseline = compare(run_as(shop, shop_type), seeded_own_plan(shop, shop_type, seed)[1], EFFORT)
    plans = least_late(every_outcome(shop, shop_type))
    in_time = [plan.income for plan in plans if plan.makespan <= baseline.makespan + 1e-6]
    as_rich = [plan.makespan for plan in plans if plan.income >= baseline.income - 1e-6]
    assert baseline.gain == (pytest.approx(max(in_time) - baseline.income, abs=1e-3) if in_time else None)
    assert baseline.time_saved == (
        pytest.approx(baseline.makespan - min(as_rich), abs=1e-3) if as_rich else None
    )
    assert own_plan_lines(baseline, Units())[0].startswith("Your own plan earns")

    if changes := baseline._changes:
        declined = [
            order for order in shop.orders if order.name not in {one.order for one in changes.plan.orders}
        ]
        asked = replace(shop, orders=tuple(order for order in shop.orders if order not in declined))
        outcome = assert_real_plan(asked, shop_type, changes.plan)
        assert outcome.makespan <= baseline.makespan + 1e-6
        brought = sum(change.income for change in changes.amounts) + changes.rest
        assert brought == pytest.approx(outcome.income - baseline.income, abs=1e-3)


@every_type
@seeds(2)
def test_a_plan_under_hours_is_its_own_baseline_and_goes_on_after_news(shop_type, seed):
    without = ("machine_limits", "stock")
    plant = with_seeded_hours(small_plant(seed, shop_type, operations=5, without=without), shop_type, seed)
    run = run_as(plant.shop, shop_type)
    try:
        plan = closest_plan(run, Targets.stated("max", 1e4), EFFORT)
    except NoPlanError:
        pytest.skip("The seeded plant has no plan.")
    own_plan = own_plan_of(plan)
    baseline = compare(run, own_plan, EFFORT)
    assert (baseline.income, baseline.makespan) == pytest.approx((plan.income, plan.makespan))
    assert (baseline.gain, baseline.time_saved, baseline.breaks) == (0, 0, ())

    later = with_seeded_news(going_on(plant, plan, plan.makespan / 3), seed)
    baseline = compare(run_as(later.shop, shop_type), own_plan, EFFORT)
    assert baseline._worked.plan.quantities == pytest.approx(plan.quantities)
    best = most_income(least_late(every_clocked_outcome(later)), baseline.makespan)
    assert best == (
        -math.inf if baseline.gain is None else pytest.approx(baseline.income + baseline.gain, abs=1e-3)
    )


@every_type
@seeds(3)
def test_the_bounds_of_the_listing_cut_off_no_better_plan_under_hours(shop_type, seed):
    without = ("machine_limits", "stock", "quotes", "minimum")
    shop = small_plant(seed, shop_type, operations=6, without=without)
    shop = replace(shop, products=tuple(replace(product, maximum=0, min_lot=0) for product in shop.products))
    shop = replace(shop, orders=shop.orders or tuple(Order(f"O{name}", name, 3) for name in shop.names[:2]))
    plant = with_seeded_hours(shop, shop_type, seed)
    rows = tuple(OwnLot(order.name, order.quantity) for order in shop.orders)
    run = run_as(plant.shop, shop_type)
    lots = lots_made(run.shop, OwnPlan(rows), Underway())
    own_plant = plant_making(run, lots)
    search = ObeyingSearch(instructions_for(own_plant, lots), run.random)
    search._list_all(Deadline(EFFORT))
    found = timed(own_plant, search.best)
    outcomes = least_late(every_clocked_outcome(plant))
    best = outcomes[0].lateness, min(outcome.makespan for outcome in outcomes)
    assert (found.lateness, found.makespan) == pytest.approx(best, abs=1e-5)


@every_type
@seeds(2)
def test_a_plain_plant_s_gain_is_that_of_a_mixed_integer_model(shop_type, seed):
    shop, whole = floor_shop(seed, shop_type, 2, products=3), seed % 2 == 1
    baseline = compare(run_as(shop, shop_type, whole), seeded_own_plan(shop, shop_type, seed)[1], EFFORT)
    best = FloorModel(shop, shop_type, baseline.makespan, whole).most_income()
    assert baseline.gain == (None if best is None else pytest.approx(best - baseline.income, abs=1e-2))
    assert own_plan_lines(baseline, Units())[0].startswith("Your own plan earns")
