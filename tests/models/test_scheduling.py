import random

import numpy as np
import pytest

from models.errors import InputError, SolverError
from models.plan import build_plan
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.conftest import both_types, seeds
from tests.reference.brute_force import shortest_makespan
from tests.reference.checks import assert_real_plan

MACHINES = Limit("Saw"), Limit("Paint")


def shop_of(times):
    return Shop(tuple(Product(f"P{j}", 1, pair) for j, pair in enumerate(times)), MACHINES)


@both_types
@seeds(10)
def test_schedules_are_real_and_shortest(shop_type, seed):
    dice = random.Random(seed)
    for _ in range(60):
        count = dice.randint(1, 5 if shop_type == "flow" else 9)
        shop = shop_of([tuple(dice.choice([0, 1, 1, 2, 3, 7.5, 20]) for _ in MACHINES) for _ in range(count)])
        amounts = np.array([dice.choice([0, 1, 1, 2, 0.3]) for _ in range(count)], dtype=float)
        plan = build_plan(run_as(shop, shop_type), amounts)
        assert_real_plan(shop, shop_type, plan)
        assert plan.makespan == pytest.approx(shortest_makespan(shop, shop_type, amounts))
        assert run_as(shop, shop_type).scheduler.makespan(amounts) == pytest.approx(plan.makespan)


def test_johnson_puts_short_first_operations_first_and_short_second_ones_last():
    plan = build_plan(run_as(shop_of([(5, 2), (1, 6), (9, 7), (3, 8), (10, 4)]), "flow"), np.ones(5))
    assert [lot.product for lot in plan.schedule if lot.machine == "Saw"] == ["P1", "P3", "P2", "P4", "P0"]
    assert plan.makespan == 30


@pytest.mark.parametrize(
    ("amounts", "name"),
    [
        ((20.01, 5), "Wood"),
        ((1.99, 5), "Wood"),
        ((9, 2.99), "Shelf"),
        ((9, 8.01), "Shelf"),
        ((9, np.nan), "Shelf"),
    ],
)
def test_amounts_that_break_a_limit_never_become_a_plan(amounts, name):
    products = Product("Table", 40, (2, 1), (5,)), Product("Shelf", 9, (1, 1), (0,), minimum=3, maximum=8)
    with pytest.raises(SolverError, match=name):
        build_plan(run_as(Shop(products, MACHINES, (Limit("Wood", 100, 10),)), "flow"), np.array(amounts))


@pytest.mark.parametrize("starts", [[[0, 1], [2, 4]], [[0, 2], [1, 4]]], ids=["on a machine", "of a lot"])
def test_an_overlap_never_becomes_a_plan(starts, monkeypatch):
    flow = run_as(shop_of([(2, 2), (2, 2)]), "flow")
    monkeypatch.setattr(flow.scheduler, "start_times", lambda *_: np.array(starts, dtype=float))
    with pytest.raises(SolverError, match=r"overlapping|before it has arrived"):
        build_plan(flow, np.ones(2))


@pytest.mark.parametrize(
    ("shop_type", "starts", "fault"),
    [
        ("flow", [[2, 4], [0, 2]], "works on P0 before it has arrived"),
        ("job", [[0, 6], [2, 4]], "works on P1 before it has arrived"),
        ("flow", [[0, 2], [6, 4]], "overtakes"),
        ("job-common", [[0, 2], [6, 4]], "overtakes"),
        ("open", [[-2, 2], [2, 4]], "no real time"),
        ("open", [[0, np.nan], [2, 4]], "no real time"),
    ],
)
def test_a_schedule_against_the_shop_types_rules_never_becomes_a_plan(shop_type, starts, fault, monkeypatch):
    run = run_as(shop_of([(2, 2), (2, 2)]), shop_type)
    monkeypatch.setattr(run.scheduler, "start_times", lambda *_: np.array(starts, dtype=float))
    with pytest.raises(SolverError, match=fault):
        build_plan(run, np.ones(2))


def test_a_fraction_never_becomes_a_plan_in_whole_units():
    with pytest.raises(SolverError, match="fraction of P1"):
        build_plan(run_as(shop_of([(2, 2), (2, 2)]), "flow", True), np.array([1, 1.5]))


def test_an_unknown_shop_type_is_refused_by_name():
    with pytest.raises(InputError, match=r"'batch' shop\. Choose flow or open or job"):
        run_as(shop_of([(1, 1)]), "batch")
