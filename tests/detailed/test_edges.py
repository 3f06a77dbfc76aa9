"""Unusual cells in otherwise seeded plants, against brute force."""

import itertools
import math
import random
from dataclasses import replace

import goalprog
from models.plant.shop import Limit, Product, Shop
from tests.detailed.cases import AMPLE, every_shop_type, near, stepped_plant
from tests.reference.detailed.brute_force import efficient_points, every_outcome, least_late
from tests.reference.detailed.checks import assert_real_plan


def changed_plant(seed, shop_type, change):
    """Return the first of the seed's plants that has a plan after the change, and its least late outcomes."""
    for attempt in itertools.count():
        shop = change(stepped_plant(f"edge {seed}.{attempt}", shop_type)[0])
        outcomes = least_late(every_outcome(shop, shop_type)) if shop else []
        if outcomes:
            return shop, outcomes
    raise AssertionError


def with_products(shop, change):
    return replace(shop, products=tuple(map(change, shop.products)))


def assert_reaches_an_efficient_point(shop, shop_type, outcomes, seed, **options):
    makespan, income = random.Random(seed).choice(efficient_points(outcomes))
    plan = goalprog.solve(
        shop, income="max", makespan=makespan + 1e-3, shop_type=shop_type, **options, **AMPLE
    )
    assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal"
    assert (plan.lateness, plan.makespan, plan.income) == near((outcomes[0].lateness, makespan, income))


@every_shop_type(1)
def test_whole_units_are_a_step_of_one(shop_type, seed):
    def in_pieces(product):
        return replace(product, step=1, maximum=min(product.maximum, 3.5), minimum=min(product.minimum, 1.5))

    shop, outcomes = changed_plant(seed, shop_type, lambda shop: with_products(shop, in_pieces))
    without_steps = with_products(shop, lambda product: replace(product, step=0))
    assert_reaches_an_efficient_point(without_steps, shop_type, outcomes, seed, whole_units=True)


@every_shop_type(1)
def test_a_max_that_the_stock_keeps_out_of_reach_changes_nothing(shop_type, seed):
    def on_short_stock(shop):
        ordered = sum(order.quantity for order in shop.orders if order.is_firm)
        shop = with_products(
            shop, lambda p: replace(p, uses=(1,), minimum=0, maximum=6 if p.maximum else 0, step=2)
        )
        return replace(
            shop, resources=(replace(shop.resources[0], available=ordered + 6, required=-math.inf),)
        )

    shop, outcomes = changed_plant(seed, shop_type, on_short_stock)
    most = random.Random(f"{shop_type} {seed}").choice([math.inf, 999_999_999])
    unlimited = with_products(shop, lambda product: replace(product, maximum=most if product.maximum else 0))
    assert_reaches_an_efficient_point(unlimited, shop_type, outcomes, seed)


@every_shop_type(1)
def test_a_machine_that_must_be_kept_busy(shop_type, seed):
    def kept_busy(shop):
        first, *others = shop.machines
        times = sorted(outcome.totals[f"time:{first.name}"] for outcome in every_outcome(shop, shop_type))
        required = math.floor(times[3 * len(times) // 4])
        return (
            replace(shop, machines=(replace(first, required=required), *others))
            if required > times[0]
            else None
        )

    shop, outcomes = changed_plant(seed, shop_type, kept_busy)
    assert_reaches_an_efficient_point(shop, shop_type, outcomes, seed)


def test_a_met_income_target_is_proven_when_the_makespan_has_no_weight():
    one = Product("A", 10, (2, 3), maximum=6, step=1, lots=2)
    other = Product("B", 7, (3, 1), maximum=6, step=1)
    shop = Shop((one, other), (Limit("M1"), Limit("M2")))
    answer = goalprog.solve(shop, income=5, makespan=15, makespan_weight=0, effort=60)
    assert (answer.income, answer.status) == (44, "optimal")
