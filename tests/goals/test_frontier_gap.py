"""A proven frontier proves the closest plan too, without a search."""

from dataclasses import replace

import pytest

from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.frontier_gap import gap_on
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.goal_set import two_targets
from goalprog.engine.goals.on_frontier import closest_on
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.goals.test_against_brute_force import Wish
from tests.goals.test_shop_floor import every_floor, planned
from tests.reference.checks import assert_real_plan

# In whole units it earns 10 in 5, 20 in 10 and 30 in 15.
STAIRS = run_as(Shop((Product("A", 10.0, (5.0,), maximum=3),), (Limit("M"),)), "flow", True)


@every_floor(1)
def test_it_agrees_with_a_full_search(shop_type, machines, seed):
    shop, whole = planned(seed, shop_type, machines)[0], seed % 3 == 2
    run = run_as(shop, shop_type, whole)
    snapshot = find_frontier(run, 120)
    for number in range(4):
        wish = Wish(snapshot.frontier, f"{shop_type} {machines} {seed} {number}")
        read = reply_with(run, wish.targets, snapshot, [], None, 0, 60).answer
        searched = closest_plan(run, wish.targets, 60)
        assert_real_plan(shop, shop_type, read, whole)
        assert read.status == "optimal" or not read.income
        assert wish.cost(read.makespan, read.income) == pytest.approx(
            wish.cost(searched.makespan, searched.income), rel=1e-4, abs=1e-5
        )
        assert (read.income, read.makespan) == pytest.approx(
            (searched.income, searched.makespan), rel=2e-4, abs=1e-4
        )


@pytest.mark.parametrize(
    ("targets", "lack", "gap"),
    [
        (Targets(25, 10), 0, 0),
        # A plan might earn 21 in 10, which is 5% more.
        (Targets(25, 10), 1, 0.05),
        # A plan might earn the 20.001 in 10, so an overrun of 50% is not known to be needed.
        (Targets(20.001, 10, method="lexicographic"), 0.002, float("inf")),
        (Targets(20.001, 10, method="lexicographic"), 0.0003, 1e-5),
        # The same doubt, where 10 is 25% late and 15 is 87.5% late.
        (Targets(20.001, 8, method="lexicographic"), 0.002, 0.625),
        (Targets(25, 10, goals=(FurtherGoal("product:A", "<=", 1),)), 0, float("inf")),
    ],
)
def test_the_gap_allows_for_what_the_frontier_may_lack(targets, lack, gap):
    snapshot = replace(find_frontier(STAIRS, 60), lack=lack)
    assert gap_on(snapshot, targets, closest_plan(STAIRS, targets, 60)) == pytest.approx(gap)


def test_it_proves_nothing_for_a_plan_that_the_frontier_beats():
    worse = closest_plan(STAIRS, Targets(10, 5), 60)
    assert gap_on(find_frontier(STAIRS, 60), Targets(10, 15), worse) == float("inf")


def test_a_must_is_met_at_the_first_makespan_whatever_the_rounding():
    """The one product earns 7 for every 3 units of time."""
    run = run_as(Shop((Product("A", 7.0, (3.0,), maximum=100),), (Limit("M"),)), "flow")
    snapshot = find_frontier(run, 60)
    for income in (100 + n / 7.3 for n in range(60)):
        targets = Targets(income, 10, method="lexicographic", scale="range")
        start = closest_on(snapshot, two_targets(targets, snapshot.spans))
        assert start.makespan == pytest.approx(income * 3 / 7)


def test_without_weights_the_two_misses_are_still_balanced():
    run = run_as(Shop((Product("A", 1.0, (1.0,), maximum=100),), (Limit("M"),)), "flow")
    snapshot, targets = find_frontier(run, 60), Targets(60, 20, 0, 0, "minmax")
    plan = closest_on(snapshot, two_targets(targets, snapshot.spans))
    assert (plan.income, plan.makespan) == pytest.approx((30, 30))
