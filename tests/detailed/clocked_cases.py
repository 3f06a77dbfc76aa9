"""Seeded tiny plants with hours of their own or with an earlier plan, and all their outcomes."""

import functools
import itertools
import random
from dataclasses import replace

import pytest

import goalprog
from tests.conftest import SOAK
from tests.detailed.cases import AMPLE, OPERATIONS, reach_of
from tests.reference.detailed.clock import never_closed, with_seeded_hours
from tests.reference.detailed.clocked_brute_force import every_clocked_outcome
from tests.reference.detailed.plants import small_plant
from tests.reference.detailed.progress import going_on, past_of, with_seeded_news
from tests.reference.detailed.questions import question_about

# Brute force takes longer on the clock, where a station's machines are no longer alike.
CLOCKED_OPERATIONS = {"flow": 6, "job": 6, "job-common": 6, "open": 5}


def every_kind(count):
    """That many seeds for each shop type, both from the start and as an update."""
    cases = itertools.product(("hours", "update"), OPERATIONS, range(count * SOAK))
    return pytest.mark.parametrize(("kind", "shop_type", "seed"), list(cases))


@functools.lru_cache(maxsize=64)
def plant_of(kind, shop_type, seed, is_divisible=False):
    """Return the seed's first plant that has a plan, and the outcomes of all its plans."""
    if kind == "hours":
        plant = clocked_plant(shop_type, seed, is_divisible)
        return plant, every_clocked_outcome(plant)
    for attempt in itertools.count():
        plant, _, plan = planned(shop_type, f"{seed}.{attempt}", is_divisible)
        plant = with_seeded_news(going_on(plant, plan, time_during(plan, seed)), f"{seed} {shop_type}")
        has_choice = not is_divisible or _has_divisible_lot_left(plant)
        if has_choice and past_of(plant).begun and every_clocked_outcome(plant):
            return plant, every_clocked_outcome(plant)
    raise AssertionError


@functools.lru_cache(maxsize=32)
def clocked_plant(shop_type, seed, is_divisible=False, has_hours=True, has_only_orders=False):
    for attempt in itertools.count():
        name = f"{seed}.{attempt}"
        shop = small_plant(name, shop_type, CLOCKED_OPERATIONS[shop_type] - is_divisible, is_divisible)
        if has_only_orders:
            products = tuple(replace(product, minimum=0, maximum=0) for product in shop.products)
            orders = tuple(replace(order, is_firm=True) for order in shop.orders)
            shop = replace(shop, products=products, orders=orders)
            if len(orders) < 2:
                continue
        if random.Random(f"batches {name} {shop_type}").random() < 0.25:
            shop = _in_many_batches(shop)
        plant = with_seeded_hours(shop, shop_type, name) if has_hours else never_closed(shop, shop_type)
        if _has_divisible_lot_left(plant) == is_divisible and every_clocked_outcome(plant):
            return plant
    raise AssertionError


def _in_many_batches(shop):
    """Lots are seldom long enough for a closure to come between their first batch and their last."""
    products = tuple(replace(product, transfer=1) for product in shop.products)
    orders = tuple(replace(order, quantity=2 * order.quantity) for order in shop.orders)
    return replace(shop, products=products, orders=orders)


def _has_divisible_lot_left(plant):
    begun = [lot.product for lot in past_of(plant).lots.values() if not lot.order]
    return any(
        product.maximum and not product.step and begun.count(product) < product.lots
        for product in plant.shop.products
    )


@functools.lru_cache(maxsize=32)
def planned(shop_type, seed, is_divisible=False, has_only_orders=False):
    """Return a plant, which has hours two times in three, with a question and the plan that answers it."""
    has_hours = random.Random(f"has hours {seed} {shop_type}").random() < 2 / 3
    plant = clocked_plant(shop_type, seed, is_divisible, has_hours, has_only_orders)
    question = question_for(every_clocked_outcome(plant), seed)
    return plant, question, solved(plant, question, {"effort": 0.3})


def question_for(outcomes, seed):
    return question_about(seed, *reach_of(outcomes), methods=("weighted", "minmax"))


def solved(plant, question, budget=AMPLE):
    return goalprog.solve(plant.shop, shop_type=plant.shop_type, **vars(question), **budget)


def time_during(plan, seed, after=0):
    """Return a time in the first part of what is left of a plan. It is often just when something starts."""
    dice = random.Random(f"now {seed}")
    starts = [run.start for run in plan.schedule if run.start > after]
    if starts and dice.random() < 0.25:
        return dice.choice(starts)
    return after + max(0.5, round(dice.uniform(0.05, 0.6) * (plan.makespan - after)))
