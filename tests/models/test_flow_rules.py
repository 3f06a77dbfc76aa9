"""Every rule that the flow shop hands the search must hold for the real schedules that it speaks of."""

import numpy as np
import pytest

from models.bounds.interfaces import UNORDERED
from models.plant.configuration import Configuration
from models.shop_types import run_as
from tests.conftest import seeds
from tests.reference.brute_force import flow_makespan
from tests.reference.shops import awkward_shop, plant


def values_at(shop, amounts, makespan):
    return np.concatenate([amounts, makespan - shop.times @ amounts])


def random_amounts(shop, dice):
    return dice.exponential(10, len(shop.products)) ** 2 * (dice.random(len(shop.products)) < 0.8)


@seeds(20)
def test_a_cut_never_removes_a_real_schedule(seed):
    shop, dice = awkward_shop(seed, products=(6, 9)) if seed else plant(500), np.random.default_rng(seed)
    flow = run_as(shop, "flow")
    plans = [random_amounts(shop, dice) for _ in range(100)]
    cuts = [cut for amounts in plans for cut in flow.bounds.cuts(values_at(shop, amounts, 0), UNORDERED, 0)]
    real = np.array([values_at(shop, amounts, flow.scheduler.makespan(amounts)) for amounts in plans])
    assert cuts and (real @ np.array(cuts).T).max() <= 1e-7


@seeds(20)
def test_branches_exclude_a_makespan_that_is_too_short_and_cover_every_real_one(seed):
    shop, dice = plant(7, seed), np.random.default_rng(seed)
    flow = run_as(shop, "flow")
    guess = dice.uniform(1, 9, 7)
    too_short = values_at(shop, guess, flow.scheduler.makespan(guess) - 1)
    cases = [np.array(flow.bounds.stated_rules(case)) for case in flow.bounds.branches(too_short, UNORDERED)]
    assert all((rules @ too_short).max() > 0 for rules in cases)
    for amounts in (random_amounts(shop, dice) for _ in range(50 if cases else 0)):
        real = values_at(shop, amounts, flow.scheduler.makespan(amounts))
        assert any((rules @ real).max() <= 1e-7 for rules in cases)


@seeds(10)
def test_the_makespan_of_any_sequence_matches_a_simulation(seed):
    shop, dice = awkward_shop(seed, products=(3, 9)), np.random.default_rng(seed)
    amounts, sequence = random_amounts(shop, dice), dice.permutation(len(shop.products))
    simulated = flow_makespan((shop.times * amounts).T[sequence])
    assert run_as(shop, "flow").scheduler.makespan(amounts, Configuration(sequence)) == pytest.approx(
        simulated
    )
