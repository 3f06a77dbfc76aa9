"""Shadow prices and their ranges, against solving again with the limit changed."""

import math
from dataclasses import replace

import numpy as np
import pytest

import goalprog
from goalprog.whatif.shadow_prices import shadow_prices
from models.plan import Candidate
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.conftest import both_types, seeds
from tests.reference.brute_force import EverySequence, whole_plans
from tests.reference.shops import awkward_shop


def with_product(shop, j, **changes):
    return replace(
        shop, products=tuple(replace(p, **changes) if i == j else p for i, p in enumerate(shop.products))
    )


def moved(shop, within, worth, limit):
    if worth.kind == "makespan":
        return shop, limit
    if worth.kind in ("min", "max"):
        return with_product(shop, worth.index, **{f"{worth.kind}imum": limit}), within
    limits = tuple(
        replace(old, **{worth.kind: limit}) if i == worth.index else old for i, old in enumerate(shop.limits)
    )
    return Shop(shop.products, limits[:2], limits[2:]), within


def studied(shop, shop_type, seed, whole_units=False):
    """The plan, the makespan that it may take, and its worths. Every third plan is a corner."""
    corners = goalprog.frontier(shop, shop_type=shop_type, whole_units=whole_units).supported
    first, last = corners[0].makespan, corners[-1].makespan
    within = corners[len(corners) // 2].makespan if seed % 3 == 0 else first + (seed % 7) / 5 * (last - first)
    targets = {"income": 1e6, "makespan": within, "method": "lexicographic", "first": "makespan"}
    answer = goalprog.solve(shop, **targets, shop_type=shop_type, whole_units=whole_units)
    within = max(within, answer.makespan)
    return (
        answer,
        within,
        shadow_prices(run_as(shop, shop_type, whole_units), answer.candidate, within, 60, is_full=True),
    )


@both_types
@seeds(20)
def test_a_rate_holds_over_its_range_and_no_further(shop_type, seed):
    shop = awkward_shop(seed, products=(1, 4))
    answer, within, worths = studied(shop, shop_type, seed)
    places = np.argsort(run_as(shop, shop_type).scheduler.best(answer.amounts + 1e-9).sequence)

    def best(changed, longest):
        reference = EverySequence(changed, shop_type)
        if shop_type == "flow":
            first, second = changed.times
            reference.paths = [[first * (places <= k) + second * (places >= k) for k in range(len(places))]]
        return reference.most_income(longest)

    def excess(worth, limit):
        """Over the straight line that the rate promises."""
        try:
            return (
                best(*moved(shop, within, worth, limit))
                - base
                - (worth.income_per_unit or 0) * (limit - worth.limit)
            )
        except goalprog.InputError:
            return -math.inf

    base, slack = best(shop, within), 1e-5 * max(1, abs(answer.income))
    for worth in worths:
        assert worth.basis == ("rate" if shop_type == "open" else "sequence")
        if worth.income_per_unit is None:
            assert excess(worth, worth.limit + 0.01) == -math.inf
        elif worth.break_even is not None:
            incomes = [
                best(with_product(shop, worth.index, income=worth.break_even + step), within)
                for step in (-1e-6, 0.5)
            ]
            assert incomes[0] == pytest.approx(base, abs=slack) and incomes[1] > base + 1e-7
        else:
            low, high = worth.holds
            assert low <= worth.limit <= high and (high > worth.limit or not worth.is_upper)
            for end, way in ((low, -1), (high, 1)):
                inside = end - way * 1e-5 * (1 + abs(end)) if math.isfinite(end) else worth.limit + way * 1000
                if low < inside < high and (inside >= 0 or worth.kind != "min"):
                    assert abs(excess(worth, inside)) <= slack
                if math.isfinite(end) and worth.income_per_unit:
                    assert excess(worth, end + way) < -1e-7


@both_types
@seeds(10)
def test_whole_units_against_every_plan(shop_type, seed):
    shop = awkward_shop(seed, products=(1, 3), largest=4)
    shop = replace(shop, products=tuple(replace(p, maximum=min(p.maximum, 5)) for p in shop.products))
    _, within, worths = studied(shop, shop_type, seed, whole_units=True)

    def best(changed, longest):
        return max(
            (income for span, income in whole_plans(changed, shop_type) if span <= longest + 1e-7),
            default=-math.inf,
        )

    base = best(shop, within)
    for worth in worths:
        is_crossed = worth.kind == "min" and worth.limit + 1 > shop.maximums[worth.index]
        gain = -math.inf if is_crossed else best(*moved(shop, within, worth, worth.limit + 1)) - base
        assert (worth.basis, worth.income_per_unit) == (
            "resolved",
            None if gain == -math.inf else pytest.approx(gain),
        )
        if worth.break_even is not None:
            made = with_product(shop, worth.index, income=worth.break_even, minimum=1)
            assert best(made, within) == pytest.approx(base)


def test_the_published_prices_of_the_mo_books_chip_plant():
    products = (Product("Logic", 12, (1, 1), (1, 4), 0, 1000), Product("Memory", 9, (1, 1), (1, 2), 0, 1500))
    shop = Shop(products, (Limit("M1", 9000), Limit("M2")), (Limit("Plastic", 1750), Limit("Copper", 4800)))
    limits = goalprog.solve(shop, income=1e6, makespan=1e9).to_dict()["limits"]
    assert [
        (limit["name"], round(limit["used"]), limit["limit"], limit["income_per_unit"]) for limit in limits
    ] == [
        ("time:M1", 1750, 9000, 0),
        ("Plastic", 1750, 1750, 6),
        ("Copper", 4800, 4800, 1.5),
    ]


def test_what_time_does_not_allow_is_left_open(kuchta):
    worths = shadow_prices(run_as(kuchta, "flow"), Candidate(0, 0, np.zeros(4)), 1, 0, is_full=False)
    assert [(worth.income_per_unit, worth.basis) for worth in worths] == [(None, None)] * 2


def by_product(shop, within):
    plan = goalprog.solve(shop, income=1e6, makespan=within, method="lexicographic", first="makespan")
    found = shadow_prices(run_as(shop, "flow"), plan.candidate, within, 30, is_full=True)
    return {(price.kind, shop.names[price.index]): price for price in found if price.kind in ("min", "max")}


def test_a_product_that_its_setup_keeps_out():
    # Ten stools and their set-up take 40, in which tables earn 120. So each must earn 12.
    table, stool = Product("Table", 6, (2,), maximum=100), Product("Stool", 5, (1,), maximum=10, setups=(30,))
    bench = Product("Bench", 50, (1,), maximum=10, setups=(500,))
    found = by_product(Shop((table, stool, bench), (Limit("Saw"),)), 100)
    stools, benches = found["min", "Stool"], found["min", "Bench"]
    assert (stools.break_even, stools.is_held_back, stools.basis) == (pytest.approx(12), True, "resolved")
    assert (benches.break_even, benches.is_held_back) == (None, True)


def test_a_max_in_packs_is_worth_a_share_of_one_more_pack():
    chair = Product("Chair", 7, (1,), maximum=12, step=6)
    assert by_product(Shop((chair,), (Limit("Saw"),)), 100)["max", "Chair"].income_per_unit == 7
