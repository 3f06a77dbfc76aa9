import random

import numpy as np
import pytest

from goalprog.engine.plan import build_plan
from models.checks import check_schedule
from models.errors import InputError, SolverError
from models.plan import ScheduledOperation
from models.plant.shop import Limit, Product, Shop
from models.scheduling.prompt import Timetable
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
    flow = run_as(shop_of([(5, 2), (1, 6), (9, 7), (3, 8), (10, 4)]), "flow")
    assert flow.scheduler.best(np.ones(5)).sequence.tolist() == [1, 3, 2, 4, 0]
    assert build_plan(flow, np.ones(5)).makespan == 30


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


def check_starts(shop_type, starts):
    """`starts` has a row for each machine. Both products take 2 on both."""
    schedule = [
        ScheduledOperation(f"P{product}", machine.name, start, start + 2)
        for machine, row in zip(MACHINES, starts, strict=True)
        for product, start in enumerate(row)
    ]
    check_schedule(run_as(shop_of([(2, 2), (2, 2)]), shop_type), np.ones(2), schedule)


@pytest.mark.parametrize("shop_type", ["flow", "open"])
@pytest.mark.parametrize("starts", [[[0, 1], [2, 4]], [[0, 2], [1, 4]]], ids=["on a machine", "of a lot"])
def test_an_overlap_fails_the_check(shop_type, starts):
    check_starts(shop_type, [[0, 2], [2, 4]])
    with pytest.raises(SolverError, match=r"overlapping|before it has arrived"):
        check_starts(shop_type, starts)


def test_a_schedule_that_fails_the_check_never_becomes_a_plan(monkeypatch):
    def all_at_once(workload, amounts, configuration):
        return Timetable(configuration, np.zeros(workload.operation_count), 2.0)

    monkeypatch.setattr("goalprog.engine.plan.prompt_timetable", all_at_once)
    with pytest.raises(SolverError, match="overlapping"):
        build_plan(run_as(shop_of([(2, 2), (2, 2)]), "flow"), np.ones(2))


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
def test_a_schedule_against_the_shop_types_rules_fails_the_check(shop_type, starts, fault):
    with pytest.raises(SolverError, match=fault):
        check_starts(shop_type, starts)


def test_a_fraction_never_becomes_a_plan_in_whole_units():
    with pytest.raises(SolverError, match="fraction of P1"):
        build_plan(run_as(shop_of([(2, 2), (2, 2)]), "flow", True), np.array([1, 1.5]))


def test_an_unknown_shop_type_is_refused_by_name():
    with pytest.raises(InputError, match=r"'batch' shop\. Choose flow or open or job"):
        run_as(shop_of([(1, 1)]), "batch")
