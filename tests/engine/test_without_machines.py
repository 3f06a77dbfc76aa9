"""A plant without machines is the paper's model (8): a product mix, with a makespan of 0."""

import math
from dataclasses import replace

import highspy
import numpy as np
import pytest

from goalprog import Participant, compromise, frontier, solve
from models.errors import NoPlanError, UnboundedError
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop
from tests.conftest import seeds

PAPER = Shop(
    tuple(
        Product(name, income, uses=uses)
        for name, income, uses in [("A", 4, (1, 2)), ("B", 3, (2, 2)), ("C", 3, (15, 15)), ("D", 12, (6, 4))]
    ),
    (),
    (Limit("R1", 90_000), Limit("R2", 120_000)),
)


def random_mix(seed: int) -> Shop:
    random = np.random.default_rng(seed)
    products = tuple(
        Product(
            f"P{number}",
            float(random.integers(-5, 40)),
            uses=tuple(random.integers(0, 9, 3).astype(float).tolist()),
            minimum=float(random.choice([0, 0, 0, 2])),
            maximum=float(random.integers(10, 40)),
            setup_cost=float(random.choice([0, 60])) * (seed % 2),
            step=float(random.choice([0, 0, 4])) * (seed % 2),
        )
        for number in range(5)
    )
    resources = tuple(Limit(f"R{number}", float(random.integers(150, 300)), cost=0.5) for number in range(3))
    orders = ()
    if seed % 4 > 1:
        orders = (Order("Firm", "P0", 4, due=5), Order("Quote", "P1", 8, price=30, is_firm=False))
    return Shop(products, (), resources, orders=orders)


def most_income(shop: Shop, whole_units: bool) -> float:
    """Return the optimum that HiGHS finds."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    income = 0
    amounts = []
    for product in shop.products:
        step = product.step or 1
        add = highs.addIntegral if product.step or whole_units else highs.addVariable
        amount = step * add(product.minimum / step, product.maximum / step)
        income = income + product.income * amount
        for order in shop.orders:
            if order.product == product.name:
                ordered = order.quantity * highs.addIntegral(int(order.is_firm), 1)
                income = income + (order.price or product.income) * ordered
                amount = amount + ordered
        is_made = highs.addBinary()
        highs.addConstr(amount <= 100 * is_made)
        income = income - product.setup_cost * is_made
        amounts.append(amount)
    for number, resource in enumerate(shop.resources):
        use = sum(
            product.uses[number] * amount for product, amount in zip(shop.products, amounts, strict=True)
        )
        highs.addConstr(use <= resource.available)
        income = income - resource.cost * use
    highs.maximize(income)
    return highs.getObjectiveValue()


@seeds(8)
def test_the_best_mix_is_that_of_highs(seed):
    shop = random_mix(seed)
    whole_units = seed >= 4
    answer = solve(shop, income="max", whole_units=whole_units, effort=2)
    assert answer.income == pytest.approx(most_income(shop, whole_units), rel=1e-4)
    assert (answer.status, answer.makespan, answer.schedule) == ("optimal", 0, ())


@pytest.mark.parametrize("shop_type", ["flow", "open", "job", "job-common"])
def test_the_frontier_is_one_point(shop_type):
    (point,) = frontier(PAPER, shop_type=shop_type).supported
    assert (point.makespan, point.income) == (0, pytest.approx(270_000))


def test_shadow_prices_are_those_of_the_linear_program():
    limits = solve(PAPER, income=1000, makespan=50).limits
    assert {limit.name: limit.income_per_unit for limit in limits} == pytest.approx({"R1": 1, "R2": 1.5})


def test_a_compromise_earns_the_most():
    plan = compromise(PAPER, [Participant("Sales", 300_000, 0), Participant("Production", 100, 10)])
    assert (plan.income, plan.makespan) == (pytest.approx(270_000), 0)


def test_a_mix_without_a_bound_or_a_plan_is_refused():
    with pytest.raises(UnboundedError):
        solve(replace(PAPER, resources=(Limit("R1", math.inf), Limit("R2", math.inf))), income="max")
    with pytest.raises(NoPlanError, match="R2"):
        solve(replace(PAPER, resources=(Limit("R1", 10), Limit("R2", required=100))), income="max")
