"""Shops whose sequence takes a search, at sizes beyond brute force and in their parts."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import goalprog
from goalprog.engine.search import program
from goalprog.examples import example_project
from goalprog.whatif.remedies import remedies_for
from models.bounds.interfaces import UNORDERED
from models.plant.configuration import Configuration
from models.plant.shop import Limit, Product, Shop
from models.scheduling.neh import Insertion
from models.shop_types import SHOP_TYPES, run_as
from tests.conftest import SEQUENCED, seeds
from tests.reference.brute_force import EverySequence, shortest_makespan
from tests.reference.checks import assert_real_plan, income_on
from tests.reference.mixed_integer import big_m_model, most_income
from tests.reference.shops import plant, rescaled, tiny_shop

METALWORKS = example_project("Metalworks (made up)")
all_types = pytest.mark.parametrize("shop_type", SHOP_TYPES)


def richest_within(shop, makespan, **options):
    return goalprog.solve(
        shop, income=1e9, makespan=makespan, method="lexicographic", first="makespan", **options
    )


@pytest.mark.parametrize(("shop_type", "machines"), SEQUENCED)
@seeds(6)
def test_fixed_lots_get_the_shortest_schedule_and_a_true_bound(shop_type, machines, seed):
    shop = tiny_shop(seed, shop_type, machines, least=4)
    amounts = np.random.default_rng(seed).integers(0, 4, len(shop.products)).astype(float)
    fixed = Shop(
        tuple(replace(p, uses=(), minimum=x, maximum=x) for p, x in zip(shop.products, amounts, strict=True)),
        tuple(Limit(machine.name) for machine in shop.machines),
    )
    shortest = shortest_makespan(shop, shop_type, amounts)
    assert run_as(fixed, shop_type).bounds.least_makespan(amounts, UNORDERED) <= shortest + 1e-9
    plan = goalprog.solve(fixed, income=0, makespan=1, shop_type=shop_type)
    assert_real_plan(fixed, shop_type, plan)
    assert (plan.makespan, plan.status) == (pytest.approx(shortest), "optimal")


@pytest.mark.parametrize(("shop_type", "products"), [("flow", 6), ("job", 4), ("open", 3)])
def test_against_the_big_m_model_in_highs(shop_type, products):
    shop = plant(products, 1, machines=3, has_routes=True)
    plan = richest_within(shop, 8_000, shop_type=shop_type)
    assert plan.status == "optimal"
    assert plan.income == pytest.approx(most_income(big_m_model(shop, shop_type), 8_000), rel=1e-4)


@pytest.mark.parametrize("shop_type", ["flow", "job-common"])
@seeds(5)
def test_each_place_for_a_lot_is_priced_as_a_full_schedule_would(shop_type, seed):
    run = run_as(tiny_shop(seed, shop_type, 4, least=4), shop_type)
    amounts = np.random.default_rng(seed).uniform(0, 9, 4)
    sequence, makespan = Insertion(run.workload, amounts).inserted([3], [0, 1, 2])
    every_place = [
        run.scheduler.makespan(amounts, Configuration(np.insert([0, 1, 2], place, 3))) for place in range(4)
    ]
    assert (
        makespan
        == pytest.approx(min(every_place))
        == run.scheduler.makespan(amounts, Configuration(np.array(sequence)))
    )


@all_types
@pytest.mark.parametrize("whole", [False, True])
def test_a_larger_shop_is_repeatable_for_a_seed_and_an_effort(shop_type, whole):
    shop = plant(14, machines=4, has_routes=True)
    options = {"shop_type": shop_type, "whole_units": whole, "effort": 0.2, "seed": 7}
    # With an effort, the time limit plays no part.
    first, again = (richest_within(shop, 20_000, time_limit=limit, **options) for limit in (0, 60))
    assert_real_plan(shop, shop_type, first, whole)
    assert first == again and first.makespan <= 20_000 * (1 + 1e-9)


def test_the_seed_matters_and_a_frontier_is_repeatable_too():
    shop = plant(14, machines=4)
    curves = [goalprog.frontier(shop, effort=0.3, seed=seed).curve for seed in (1, 1, 2)]
    assert curves[0] == curves[1] != curves[2]


@all_types
def test_the_shortcut_for_huge_shops_gives_real_plans_and_true_gaps(shop_type, monkeypatch, as_large):
    monkeypatch.setattr(program, "MOST_START_TIMES", 0)
    monkeypatch.setattr(program, "PATH_ROUNDS", 0)
    shop = tiny_shop(3, shop_type, 3, least=4)
    truth, frontier = EverySequence(shop, shop_type), goalprog.frontier(shop, shop_type=shop_type, effort=0.1)
    top = frontier.supported[-1]
    makespan = (frontier.supported[0].makespan + top.makespan) / 2
    best, plan = truth.most_income(makespan), richest_within(shop, makespan, shop_type=shop_type, effort=0.1)
    assert_real_plan(shop, shop_type, plan)
    assert -1e-6 <= best - income_on(frontier.curve, makespan) <= frontier.gap * top.income + 1e-6
    assert truth.most_income(plan.makespan + 1e-9) <= plan.income * (1 + plan.gap) + 1e-6


@pytest.mark.parametrize("effort", [0.004 + 0.001 * step for step in range(12)])
def test_time_running_out_at_any_stage_keeps_the_plan(kuchta, effort):
    """It used to be lost if the time ran out just as the targets were about to be beaten."""
    plan = goalprog.solve(kuchta, income=100_000, makespan=100_000, effort=effort)
    assert_real_plan(kuchta, "flow", plan)


@pytest.mark.parametrize(("money", "time"), [(1e6, 3600), (1e-2, 1e-3)])
def test_units_do_not_change_a_job_shops_plan(money, time):
    plain = richest_within(METALWORKS.shop, 90, shop_type="job")
    scaled = richest_within(rescaled(METALWORKS.shop, money / 1e3, time), 90 * time, shop_type="job")
    assert scaled.income == pytest.approx(plain.income * money / 1e3, rel=1e-6)


def test_more_freedom_never_earns_less():
    incomes = [
        richest_within(METALWORKS.shop, 60, shop_type=it).income for it in ("job-common", "job", "open")
    ]
    assert (
        all(less < more * (1 + 1e-9) for less, more in itertools.pairwise(incomes))
        and incomes[0] < incomes[2]
    )


@all_types
def test_one_machine_is_a_knapsack(shop_type):
    shop = Shop((Product("A", 6, (2,), maximum=10), Product("B", 1, (1,), maximum=50)), (Limit("Saw"),))
    plan = richest_within(shop, 30, shop_type=shop_type)
    assert_real_plan(shop, shop_type, plan)
    assert (plan.income, plan.status) == (pytest.approx(70), "optimal")


def test_what_if_in_a_job_shop():
    shop, targets = METALWORKS.shop, METALWORKS.targets
    richer = replace(shop, resources=(Limit("Steel (kg)", 951),))
    before, after = (richest_within(one, 140, shop_type="job") for one in (shop, richer))
    assert before.limits[0].income_per_unit == pytest.approx(after.income - before.income) != 0
    found = remedies_for(METALWORKS, math.inf)
    for remedy in [*found.single, *filter(None, [found.combined])]:
        changed = remedy.applied_to(METALWORKS)
        reached = richest_within(changed.shop, targets.makespan, shop_type=changed.shop_type)
        assert reached.income >= targets.income * (1 - 1e-9)
    assert found.single
