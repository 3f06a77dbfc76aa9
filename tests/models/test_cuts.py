"""No cut may rule out a real plan."""

import numpy as np
import pytest

from models.shop_types import run_as
from tests.conftest import seeds
from tests.reference.shop_floor import floor_shop
from tests.reference.shops import plant


def rule_values(run, amounts, makespan):
    idle = run.shop.counts * makespan - run.operations.totals(amounts)[: len(run.shop.machines)]
    return np.concatenate([run.operations.values(amounts), idle])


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
        load = (run.operations.durations(amounts).sum(axis=1) / shop.counts).max()
        cuts += run.bounds.cuts(rule_values(run, amounts, load), 1e-6)
    assert cuts or seed % 4
    assert all(cut @ plan < 1e-6 for cut in cuts for plan in plans)
