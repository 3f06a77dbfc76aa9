import random
from dataclasses import replace

import numpy as np
import pytest

import goalprog
from goalprog.engine.frontiers.anytime import FrontierSearch, find_frontier
from models.plant.shop import Shop
from models.shop_types import run_as
from tests.conftest import both_types, every_kind, seeds
from tests.reference.brute_force import EverySequence, shortest_makespan, whole_plans
from tests.reference.checks import assert_within_limits, income_on
from tests.reference.mixed_integer import compact_model, most_income
from tests.reference.shops import awkward_shop, plant, rescaled, tiny_shop


def size_of(frontier):
    return max(1, *(abs(corner.income) for corner in frontier.supported))


def probes(frontier, seed, count):
    first, last = frontier.supported[0].makespan, frontier.supported[-1].makespan
    dice = random.Random(seed)
    return [first + dice.random() ** 2 * 1.05 * (last - first) for _ in range(count)]


@every_kind(10)
def test_curve_and_weighted_sums_are_exact(shop_type, machines, seed):
    shop = tiny_shop(seed, shop_type, machines, least=1 if machines < 3 else 3)
    truth, frontier = EverySequence(shop, shop_type), goalprog.frontier(shop, shop_type=shop_type)
    slack = 1e-6 * size_of(frontier)
    assert frontier.gap < 1e-6
    for makespan in probes(frontier, seed, 5):
        assert income_on(frontier.curve, makespan) == pytest.approx(
            truth.most_income(makespan + 1e-9), abs=slack
        )
    for price in [0, 1e3, *(step.income_per_time for step in frontier.tradeoffs)]:
        best = max(corner.income - price * corner.makespan for corner in frontier.supported)
        assert best == pytest.approx(truth.most_net_income(price), rel=1e-7, abs=slack)
    for corner in frontier.supported:
        amounts = assert_within_limits(shop, corner.quantities, corner.income)
        assert corner.makespan == pytest.approx(shortest_makespan(shop, shop_type, amounts))
    prices = [step.income_per_time for step in frontier.tradeoffs]
    assert (np.diff([*prices, 0]) < 0).all()


@seeds(4)
def test_limits_loaded_on_demand_give_what_highs_finds_with_all_of_them(seed):
    shop = plant(7, seed, resources=40)
    frontier = goalprog.frontier(shop)
    for makespan in [*probes(frontier, seed, 2), frontier.supported[-1].makespan]:
        assert income_on(frontier.curve, makespan) == pytest.approx(
            most_income(compact_model(shop), makespan)
        )


@every_kind(10)
def test_a_paused_search_never_overstates_its_curve_or_understates_its_gap(
    shop_type, machines, seed, as_large
):
    shop = tiny_shop(1000 + seed, shop_type, machines, least=4)
    truth = EverySequence(shop, shop_type)
    # The proof ends it. The limit is only there to be out of the way on a busy computer.
    search = FrontierSearch(run_as(shop, shop_type), 600)
    snapshots = [search.snapshot()]
    while not search.finished:
        for _ in snapshots:
            search.advance(0)
        snapshots.append(search.snapshot())
    assert snapshots[-1].frontier.status == "optimal"
    slack = 1e-6 * size_of(snapshots[-1].frontier)
    for makespan in probes(snapshots[0].frontier, seed, 6):
        best = truth.most_income(makespan + 1e-9)
        for snapshot in snapshots:
            drawn, top = income_on(snapshot.frontier.curve, makespan), abs(snapshot.richest.income)
            assert drawn - slack <= best
            assert top < slack or best <= drawn + snapshot.frontier.gap * top + slack
            assert best <= income_on([snapshot.ceiling], makespan) + slack


def test_a_start_that_is_proven_only_to_the_tolerance_is_a_small_gap(as_large):
    """A required total leaves the shortest makespan to a search. Its doubt once counted as all the income."""
    shop = awkward_shop(1069, products=(4, 5))
    frontier = find_frontier(run_as(shop, "flow"), 10).frontier
    assert frontier.status == "optimal"
    assert frontier.supported[0].makespan == pytest.approx(
        EverySequence(shop, "flow").least_makespan(), rel=1e-4
    )


@both_types
@seeds(13)
def test_a_tiny_whole_unit_frontier_lists_every_efficient_plan(shop_type, seed):
    shop = awkward_shop(seed, products=(1, 4), largest=4)
    shop = Shop(
        tuple(replace(p, maximum=min(p.maximum, 5)) for p in shop.products), shop.machines, shop.resources
    )
    efficient = []
    for makespan, income in sorted(whole_plans(shop, shop_type), key=lambda plan: (plan[0], -plan[1])):
        if not efficient or income > efficient[-1][1] + 1e-9:
            efficient.append((makespan, income))
    frontier = goalprog.frontier(shop, shop_type=shop_type, whole_units=True)
    assert frontier.status == "optimal"
    assert np.array([(p.makespan, p.income) for (p,) in frontier.curve]) == pytest.approx(np.array(efficient))


@pytest.mark.parametrize(("money", "time"), [(1e-3, 1e6), (1e6, 1e-3), (1e6, 1e6), (1e-3, 1e-3)])
@seeds(5)
def test_units_do_not_change_the_frontier(money, time, seed):
    shop = awkward_shop(seed, products=(3, 7))
    plain, scaled = goalprog.frontier(shop), goalprog.frontier(rescaled(shop, money, time))
    assert np.array([(p.income / money, p.makespan / time) for p in scaled.supported]) == pytest.approx(
        np.array([(p.income, p.makespan) for p in plain.supported]), rel=1e-6, abs=1e-6
    )
