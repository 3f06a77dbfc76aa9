"""No cut may rule out a real plan."""

import itertools
import math
import pickle

import numpy as np
import pytest

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.program import program_of
from models.bounds.interfaces import UNORDERED, PartialOrder
from models.plant.configuration import Configuration
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.conftest import seeds
from tests.reference.shop_floor import FEATURES, floor_shop, real_plant
from tests.reference.shops import plant


def rule_values(run, amounts, makespan):
    idle = run.shop.counts * makespan - run.shop.totals(amounts)[: len(run.shop.machines)]
    return np.concatenate([run.workload.layout.values(amounts), idle])


def some_amounts(shop, random):
    amounts = shop.maximums * random.uniform(0.01, 1, len(shop.products)) ** random.choice([1, 3])
    is_made = (random.random(len(amounts)) < 0.85) | (shop.minimums > 0)
    return np.max([amounts, shop.column("min_lot"), shop.minimums], axis=0) * is_made


@seeds(12)
@pytest.mark.parametrize("shop_type", ["flow", "job", "job-common"])
def test_cuts_hold_for_short_schedules_of_any_amounts(shop_type, seed):
    shop = floor_shop(seed, shop_type, 3) if seed % 4 else plant(5, seed, machines=3, has_routes=True)
    run, random = run_as(shop, shop_type), np.random.default_rng(seed)
    cuts, plans = [], []
    for _ in range(40):
        amounts = some_amounts(shop, random)
        makespan = run.scheduler.makespan(amounts, run.scheduler.best(amounts))
        plans.append(rule_values(run, amounts, makespan))
        load = (run.workload.station_durations(amounts).sum(axis=1) / shop.counts).max()
        cuts += run.bounds.cuts(rule_values(run, amounts, load), UNORDERED, 1e-6)
    assert cuts or seed % 4
    assert all(cut @ plan < 1e-6 for cut in cuts for plan in plans)


def line_with_gaps(seed):
    """Five lots on five machines, with every optional column but stations, or with none."""
    if seed % 3 == 0:
        return plant(5, seed, machines=5)
    return floor_shop(
        seed, "flow", 5, set(FEATURES) - {"stations"} if seed % 3 == 1 else {"setups"}, products=5
    )


@seeds(18)
def test_the_rules_of_fixed_first_and_last_lots_hold_for_every_order_between_them(seed):
    shop, random = line_with_gaps(seed), np.random.default_rng(seed)
    run = run_as(shop, "flow")
    lots = random.permutation(5).tolist()
    first, last = tuple(lots[: seed % 2 + seed % 5 // 4]), tuple(lots[5 - seed % 4 // 2 :])
    known, middle = PartialOrder(first=first, last=last), [lot for lot in lots if lot not in first + last]
    rules, plans = [], []
    for _ in range(25):
        amounts = some_amounts(shop, random)
        amounts[[*first, *last]] = np.maximum(amounts, shop.maximums / 2 + shop.min_lots)[[*first, *last]]
        for order in itertools.permutations(middle):
            sequence = np.array([lot for lot in (*first, *order, *last) if amounts[lot] > 0], dtype=np.intp)
            plans.append(rule_values(run, amounts, run.scheduler.makespan(amounts, Configuration(sequence))))
        too_short = rule_values(run, amounts, run.workload.station_durations(amounts).sum(axis=1).max())
        rules += run.bounds.cuts(too_short, known, 1e-6) + run.bounds.order_rules(too_short, known, 1e-6)
    assert rules and (np.array(plans) @ np.array(rules).T).max() < 1e-6


def test_a_lot_cannot_both_fill_and_drain_the_line():
    """Ten like lots may each double the lead of the middle machine, but only at one end of the sequence."""
    products = tuple(Product(f"P{number}", 1, (1, 2, 1), maximum=1000) for number in range(10))
    shop = Shop(products, (Limit("Saw"), Limit("Mill"), Limit("Paint")))
    program = program_of(run_as(shop, "flow"), Deadline(math.inf))
    program.limit_makespan(longest=2000)
    program.charge_for_time(0)
    # Five lots at each end leave an idle time of 1/31 of the amount. One ramp of ten would leave only 1/1023.
    best = 2000 / (2 + 1 / 31)
    assert best <= program.relax(UNORDERED, program.box).income < 1.006 * best


@pytest.mark.parametrize("kind", ["flow", "job", "open", "job-common"])
def test_a_shop_type_can_be_sent_to_a_worker_and_gives_the_same_bound_there(kind):
    run = run_as(real_plant(5, 3), kind)
    sent = pickle.loads(pickle.dumps(run))
    amounts = run.shop.maximums
    assert sent.bounds.least_makespan(amounts, UNORDERED) == run.bounds.least_makespan(amounts, UNORDERED)
