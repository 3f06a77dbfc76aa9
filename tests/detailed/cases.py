"""The seeded plants that these tests share."""

import functools
import itertools

import pytest

from tests.conftest import SOAK
from tests.reference.detailed.brute_force import every_outcome, least_late
from tests.reference.detailed.mixed_integer import DetailedModel
from tests.reference.detailed.plants import small_plant

# An open shop has by far the most schedules for its size.
OPERATIONS = {"flow": 7, "job": 7, "job-common": 7, "open": 6}
# Far more than any of these plants needs for its proof.
AMPLE = {"effort": 1000}


def every_shop_type(count):
    cases = [(shop_type, seed) for seed in range(count * SOAK) for shop_type in OPERATIONS]
    return pytest.mark.parametrize(("shop_type", "seed"), cases)


@functools.lru_cache(maxsize=32)
def stepped_plant(seed, shop_type, suits=lambda shop: True):
    """Return the seed's first plant that suits and has a plan, and the outcomes of its least late plans."""
    for attempt in itertools.count():
        shop = small_plant(f"{seed}.{attempt}", shop_type, OPERATIONS[shop_type])
        outcomes = least_late(every_outcome(shop, shop_type)) if suits(shop) else []
        if outcomes:
            return shop, outcomes
    raise AssertionError


def divisible_plant(seed, shop_type):
    """Return the first of the seed's plants that has a plan, its model, and its least lateness."""
    for attempt in itertools.count():
        shop = small_plant(f"{seed}.{attempt}", shop_type, OPERATIONS[shop_type] - 1, is_divisible=True)
        if any(product.maximum and not product.step for product in shop.products):
            model = DetailedModel(shop, shop_type)
            lateness = model.keep_promises()
            if lateness is not None:
                return shop, model, lateness
    raise AssertionError


def reach_of(outcomes):
    """Return the highest income, and the makespan in which it can be earned."""
    richest = max(outcomes, key=lambda outcome: (outcome.income, -outcome.makespan))
    return richest.income, richest.makespan


def near(value):
    """A result is optimal within a share of 0.0001."""
    return pytest.approx(value, rel=1.1e-4, abs=2e-3)
