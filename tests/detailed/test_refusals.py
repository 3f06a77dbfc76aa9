"""Plants that have no plan, or that a shop type cannot run, and plants that only seem so."""

from dataclasses import replace

import pytest

import goalprog
from models.plant.orders import Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.detailed.cases import AMPLE
from tests.reference.detailed.checks import assert_real_plan

SAW, MILL = 0, 1
SAW_THEN_MILL = (Mode(SAW, 2),), (Mode(MILL, 3),)
TARGETS = {"income": "max", "makespan": 1000, **AMPLE}


def joinery(routing=SAW_THEN_MILL, orders=()):
    door = Product("Door", 50, (0, 0), (4,), maximum=0 if orders else 5, step=1, routing=routing)
    return Shop((door,), (Limit("Saw"), Limit("Mill")), (Limit("Oak", 100),), orders=orders)


def test_firm_orders_beyond_the_stock_name_it():
    shop = joinery(orders=(Order("A1", "Door", 20), Order("A2", "Door", 10)))
    with pytest.raises(goalprog.NoPlanError, match=r"120.*Oak.*100|Oak.*120.*100"):
        goalprog.solve(shop, shop_type="job", **TARGETS)


def test_a_quote_beyond_the_stock_is_declined():
    shop = joinery(orders=(Order("A1", "Door", 20), Order("Q1", "Door", 10, is_firm=False)))
    plan = goalprog.solve(shop, shop_type="job", **TARGETS)
    assert [order.accepted for order in plan.orders] == [True, False] and plan.income == 1000


def test_a_promise_that_cannot_be_kept_gets_a_plan():
    plan = goalprog.solve(
        joinery(orders=(Order("A1", "Door", 10, due=20, release=5),)), shop_type="job", **TARGETS
    )
    assert (plan.status, plan.lateness, plan.makespan) == ("optimal", 35, 55)


@pytest.mark.parametrize("shop_type", ["flow", "job-common"])
@pytest.mark.parametrize(
    "routing",
    [((Mode(SAW, 2), Mode(MILL, 3)),), ((Mode(SAW, 2),), (Mode(MILL, 3),), (Mode(SAW, 1),))],
    ids=["alternatives", "return"],
)
def test_one_shared_sequence_refuses_alternatives_and_returns(shop_type, routing):
    with pytest.raises(goalprog.InputError, match=r"(?s)Door.*\bjob\b"):
        goalprog.solve(joinery(routing), shop_type=shop_type, **TARGETS)


def test_a_lot_that_loses_money_is_made_if_only_that_keeps_a_promise():
    """Black to white takes 100, and by way of grey 2."""
    paints = tuple(
        Product(name, price, (1,), maximum=most, step=5)
        for name, price, most in (("Black", 9, 0), ("Grey", -1, 5), ("White", 9, 0))
    )
    washing = Changeover("Black", "White", 100), Changeover("*", "*", 1)
    orders = (Order("A1", "White", 10, due=20),)
    shop = Shop(paints, (Limit("Mixer", set_for="Black"),), orders=orders, changeovers=washing)
    plan = goalprog.solve(shop, **TARGETS)
    assert assert_real_plan(shop, "flow", plan)[:3] == (0, 17, 85)

    # The same lot is the only way to keep a limit on the mixer's time.
    limited = replace(
        shop, machines=(Limit("Mixer", 30, set_for="Black"),), orders=(Order("A1", "White", 10),)
    )
    assert assert_real_plan(limited, "flow", goalprog.solve(limited, **TARGETS))[:3] == (0, 17, 85)
