"""Detailed plants with figures far from the usual: huge limits, hundreds of families, long set-ups."""

import json
from dataclasses import replace

import pytest

import goalprog
from goalprog.engine.search.detailed import bounding
from models.plant.orders import ANY, Changeover, Order
from models.plant.shop import Limit, Product, Shop

HUGE = 999_999_999
MACHINE = (Limit("M"),)


def richest(shop, makespan, **settings):
    return goalprog.solve(shop, income="max", makespan=makespan, effort=2, **settings)


def test_a_huge_free_lot_does_not_blur_the_lateness():
    pytest.importorskip("numba", reason="Only compiled code proves this with so little effort.")
    products = (Product("Part", 1, (1,), maximum=0), Product("Stock", 1, (1,), maximum=HUGE))
    # With the long one last, only it is late, by 18 - 9.
    orders = tuple(
        Order(f"O{n}", "Part", size, due) for n, (size, due) in enumerate([(9, 9), (3, 8), (3, 10), (3, 12)])
    )
    answer = richest(Shop(products, MACHINE, orders=orders), HUGE)
    assert (answer.lateness, answer.status) == (9, "optimal")


def test_steps_of_a_huge_max_have_a_highest_income():
    products = (Product("A", 10, (1,), maximum=HUGE, step=1), Product("B", 3, (2,), maximum=HUGE, step=1))
    answer = richest(Shop(products, MACHINE, changeovers=(Changeover(ANY, ANY, 4),)), 2e7)
    assert answer.income == pytest.approx(2e8, rel=1e-4) and answer.status == "optimal"


def test_many_families_that_change_over_alike_spare_nothing():
    products = tuple(Product(f"P{number}", 10, (1,), maximum=1000) for number in range(160))
    assert richest(
        Shop(products, MACHINE, changeovers=(Changeover(ANY, ANY, 600),)), 50
    ).income == pytest.approx(500)


def test_allowing_a_second_lot_does_not_forbid_a_small_one():
    product = Product("A", 10, (1,), maximum=100, setups=(200,), lots=2)
    assert richest(Shop((product,), MACHINE), 215).income == pytest.approx(150)


def test_a_lot_that_only_flushes_the_machine_is_no_crumb_and_is_named():
    paint = Product("Black", 10, (1,), minimum=50, maximum=50)
    products = (paint, replace(paint, name="White"), Product("Grey", -1, (1,), maximum=500))
    washes = (Changeover("Black", "White", 120), Changeover("White", "Black", 120))
    with pytest.warns(UserWarning, match="Grey has a lot of only 12,"):
        answer = goalprog.solve(Shop(products, MACHINE, changeovers=washes), income=0, makespan=1, effort=2)
    assert (answer.quantities["Grey"], answer.makespan) == pytest.approx((12, 112))


def test_a_plant_too_large_for_its_relaxation_has_a_true_gap(monkeypatch):
    products = tuple(Product(f"P{number}", 10 + number, (1, 2), maximum=10, lots=2) for number in range(30))
    shop = Shop(products, (Limit("M1"), Limit("M2")))
    monkeypatch.setattr(bounding, "MOST_LOTS_AND_OPTIONS", 0)
    answer = goalprog.solve(shop, income="max", makespan=100, effort=0.2)
    # Fifty units of the dearest products fit on the second machine, were it not for the wait for the first.
    assert answer.status == "feasible" and answer.income * (1 + answer.gap) >= 10 * sum(range(35, 40))
    json.dumps(goalprog.frontier(shop, effort=0.2).to_dict(), allow_nan=False)
