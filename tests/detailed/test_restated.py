"""One plant, stated in two ways, gets the same answers."""

import itertools
import math
from dataclasses import replace

import pytest

import goalprog
from tests.detailed.cases import AMPLE, every_shop_type, near, reach_of, stepped_plant
from tests.reference.detailed.brute_force import efficient_points
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.folders import write_folder
from tests.reference.detailed.rules import steps_of
from tests.reference.shop_floor import floor_shop


def with_operations_table(shop, shop_type):
    columns = {"times": (0,) * len(shop.machines), "setups": (), "waits": (), "route": ""}
    products = (replace(p, routing=steps_of(shop, shop_type, p), **columns) for p in shop.products)
    return replace(shop, products=tuple(products))


def plain_plant(seed, shop_type):
    """Return the first of the seed's plain plants in which it is allowed to make nothing."""
    for attempt in itertools.count():
        shop = floor_shop(f"{seed}.{attempt}", shop_type, machines=2, products=3)
        products = tuple(replace(product, minimum=0) for product in shop.products)
        machines = tuple(replace(machine, required=-math.inf) for machine in shop.machines)
        if all(steps_of(shop, shop_type, product) for product in products):
            return replace(shop, products=products, machines=machines)
    raise AssertionError


def points_of(frontier):
    return list(dict.fromkeys((point.makespan, point.income) for piece in frontier.curve for point in piece))


@every_shop_type(2)
def test_an_operations_table_changes_nothing(shop_type, seed):
    plain = plain_plant(seed, shop_type)
    detailed = with_operations_table(plain, shop_type)
    question = {"income": "max", "makespan": 60 + 45 * (seed % 4), "shop_type": shop_type, **AMPLE}
    expected, plan = goalprog.solve(plain, **question), goalprog.solve(detailed, **question)
    assert_real_plan(detailed, shop_type, plan)
    assert (plan.status, plan.income, plan.makespan) == (
        "optimal",
        near(expected.income),
        near(expected.makespan),
    )


@every_shop_type(2)
@pytest.mark.filterwarnings("ignore:.*no step uses this machine")
def test_a_folder_of_tables_is_the_same_plant(shop_type, seed, tmp_path):
    shop, outcomes = stepped_plant(seed, shop_type)
    frontier = goalprog.frontier(
        goalprog.read_shop(write_folder(shop, tmp_path)), shop_type=shop_type, **AMPLE
    )
    assert points_of(frontier) == list(map(near, efficient_points(outcomes)))


@every_shop_type(2)
def test_seconds_and_cents_give_the_same_plan(shop_type, seed):
    shop, outcomes = stepped_plant(seed, shop_type)
    time, money = (3600, 1000) if seed % 2 else (1 / 1440, 1e-3)
    income, makespan = reach_of(outcomes)
    scaled = rescaled(with_operations_table(shop, shop_type), time, money)
    plan = goalprog.solve(scaled, income="max", makespan=(makespan + 1) * time, shop_type=shop_type, **AMPLE)
    assert_real_plan(scaled, shop_type, plan)
    found = plan.lateness / time, plan.makespan / time, plan.income / money
    assert plan.status == "optimal" and found == near((outcomes[0].lateness, makespan, income))


def rescaled(shop, time, money):
    """Return a plant with an operations table in other units."""

    def times(record, factor, *fields):
        values = {field: getattr(record, field) for field in fields}
        return {field: None if value is None else value * factor for field, value in values.items()}

    def routing(product):
        fields = "time_per_unit", "setup", "wait"
        return tuple(
            tuple(mode._replace(**times(mode, time, *fields)) for mode in step) for step in product.routing
        )

    def order_in_units(order):
        order = replace(order, **times(order, time, "due", "release"), **times(order, money, "price"))
        return replace(order, **times(order, money / time, "late_cost"))

    return replace(
        shop,
        products=tuple(
            replace(p, routing=routing(p), **times(p, money, "income", "cost", "setup_cost"))
            for p in shop.products
        ),
        machines=tuple(
            replace(m, available=m.available * time, cost=m.cost * money / time) for m in shop.machines
        ),
        resources=tuple(replace(resource, cost=resource.cost * money) for resource in shop.resources),
        orders=tuple(map(order_in_units, shop.orders)),
        changeovers=tuple(row._replace(time=row.time * time) for row in shop.changeovers),
    )
