"""A lot passes by the machines that it does not need, and no operation waits for nothing."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import goalprog
from goalprog.engine.plan import build_plan
from models.plant.shop import Limit, Product, Shop
from models.shop_types import SHOP_TYPES, run_as
from tests.conftest import seeds
from tests.reference.checks import assert_real_plan
from tests.reference.shop_floor import FEATURES, floor_shop

LINE = Limit("Saw"), Limit("Lathe"), Limit("Paint")
TURNED = Product("Turned", 10, (1, 10, 0), minimum=10, maximum=10)
PAINTED = Product("Painted", 10, (5, 0, 5), minimum=10, maximum=10)


@pytest.mark.parametrize(
    "change",
    [{}, {"waits": (0, 0, 1e-6)}, {"transfer": 10}, {"transfer": 50, "maximum": 51, "income": 0}],
    ids=["plain", "a wait", "a batch", "an unreached max"],
)
def test_a_lot_does_not_wait_its_turn_at_a_machine_that_it_passes_by(change):
    """The painted lot used to queue at the lathe until 110, and was done at 160."""
    shop = Shop((TURNED, replace(PAINTED, **change)), LINE)
    plan = goalprog.solve(shop, income=100, makespan=100)
    assert_real_plan(shop, "flow", plan)
    assert (plan.makespan, plan.status) == (pytest.approx(110), "optimal")


def test_a_product_that_is_not_made_ties_no_machines_together():
    everywhere = Product("Dear", -1, (1, 1, 1), maximum=5)
    plan = goalprog.solve(Shop((TURNED, everywhere, PAINTED), LINE), income=200, makespan=100)
    assert (plan.makespan, plan.quantities["Dear"]) == (pytest.approx(110), 0)


def earlier_gaps(shop, shop_type, plan):
    """Every operation that could start sooner while all others stay, with that start."""
    slack = 1e-6 * plan.makespan
    machines = {machine.name: (place, machine.count) for place, machine in enumerate(shop.machines)}
    products = {product.name: product for product in shop.products}

    def rested(run):
        waits = products[run.product].waits
        return run.end + (waits[machines[run.machine][0]] if waits else 0)

    for run in plan.schedule:
        own = [other for other in plan.schedule if other.product == run.product and other is not run]
        ready = max(
            (rested(other) for other in own if other.start < run.start and shop_type != "open"), default=0
        )
        for unit in range(1, machines[run.machine][1] + 1):
            rivals = [o for o in plan.schedule if (o.machine, o.unit) == (run.machine, unit) and o is not run]
            for start in [ready, *(other.end for other in rivals), *map(rested, own)]:
                end, rest = start + run.end - run.start, start + rested(run) - run.start
                is_free = not any(o.start < end - slack and start < o.end - slack for o in rivals)
                is_free &= not any(o.start < rest - slack and start < rested(o) - slack for o in own)
                if is_free and ready <= start < run.start - slack:
                    yield run, start


def large_lots(seed, shop_type, features):
    shop = floor_shop(seed, shop_type, 2 + seed % 3, features, products=7)
    unlimited = tuple(Limit(machine.name, count=machine.count) for machine in shop.machines)
    return Shop(tuple(replace(product, uses=()) for product in shop.products), unlimited)


@seeds(15)
@pytest.mark.parametrize("shop_type", ["job", "open"])
def test_no_operation_waits_beside_a_gap_that_would_hold_it(shop_type, seed):
    shop = large_lots(seed, shop_type, {"setups", "waits", "stations"} if seed % 2 else {"setups"})
    run = run_as(shop, shop_type, seed=seed)
    careless = run.scheduler.nearby(shop.maximums, run.scheduler.best(shop.maximums))
    plan = build_plan(run, shop.maximums, careless)
    assert_real_plan(shop, shop_type, plan)
    assert not list(earlier_gaps(shop, shop_type, plan))


@seeds(10)
@pytest.mark.parametrize("shop_type", SHOP_TYPES)
def test_the_final_schedule_is_never_longer_than_the_searchs_own(shop_type, seed):
    shop = large_lots(seed, shop_type, set(FEATURES) - {"step"})
    run = run_as(shop, shop_type)
    amounts = shop.maximums * (np.arange(7) % 4 > 0)
    amounts = np.maximum(amounts, np.where(shop.minimums > 0, shop.maximums, 0))
    configuration = run.scheduler.first_guess(amounts)
    plan = build_plan(run, amounts, configuration)
    assert_real_plan(shop, shop_type, plan)
    assert plan.makespan <= run.scheduler.makespan(amounts, configuration) * (1 + 1e-9)
    assert run.scheduler.makespan(amounts, plan.candidate.configuration) == pytest.approx(plan.makespan)


@pytest.mark.parametrize("shop_type", SHOP_TYPES)
@pytest.mark.parametrize("times", list(itertools.permutations([7, 1, 3]))[::2])
def test_of_equal_plans_the_one_whose_lots_are_done_sooner_is_taken(shop_type, times):
    """The saw is never idle, so every order takes 11. Only shortest first has lots done at 1, 4 and 11."""
    products = (Product(f"Takes {time}", 1, (time, 0, 0), minimum=1, maximum=1) for time in times)
    plan = goalprog.solve(Shop(tuple(products), LINE), income=3, makespan=11, shop_type=shop_type)
    assert sorted(run.end for run in plan.schedule) == [1, 4, 11]
