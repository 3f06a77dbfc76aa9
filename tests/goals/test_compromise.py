import random

import numpy as np
import pytest

import goalprog
from goalprog import Participant
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.compromise import find_compromise
from models.shop_types import run_as
from tests.conftest import every_kind, seeds
from tests.reference.brute_force import EverySequence, whole_plans
from tests.reference.checks import assert_real_plan
from tests.reference.shops import plant, tiny_shop

both_rules = pytest.mark.parametrize("rule", ["minmax", "sum"])


def group(seed, income, makespan):
    dice = random.Random(seed)
    return [
        Participant(
            f"Person {n}",
            dice.uniform(0.1, 1.3) * income,
            dice.uniform(0.1, 1.3) * makespan,
            dice.choice([0, 1, 3, 1000]),
            dice.choice([0.5, 1, 4]),
        )
        for n in range(dice.randint(1, 5))
    ]


def costs(person):
    both = person.income_weight + person.makespan_weight
    return person.income_weight / both / person.income, person.makespan_weight / both / person.makespan


def misses(people, income, makespan):
    return [np.dot(costs(it), [max(0, it.income - income), max(0, makespan - it.makespan)]) for it in people]


@every_kind(5)
@both_rules
def test_divisible_units_against_every_sequence(shop_type, machines, seed, rule):
    shop = tiny_shop(seed, shop_type, machines, least=2)
    truth, snapshot = EverySequence(shop, shop_type), find_frontier(run_as(shop, shop_type), 10)
    people = group(seed, abs(snapshot.richest.income) + 1, snapshot.richest.makespan + 1)
    # Every other case starts from the frontier, as the app does.
    plan = find_compromise(run_as(shop, shop_type), people, rule, 10, snapshot if seed % 2 else None)

    assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal"
    reached = misses(people, plan.income, plan.makespan)
    assert [one.miss for one in plan.participants] == pytest.approx(reached, abs=1e-6)
    wishes = [(it.income, it.makespan, *costs(it)) for it in people]
    best = truth.least_group_miss(wishes, worst_only=rule == "minmax")
    assert (max if rule == "minmax" else sum)(reached) == pytest.approx(best, abs=1e-6)
    assert plan.income == pytest.approx(truth.most_income(plan.makespan + 1e-9), rel=1e-6, abs=1e-5)
    assert plan.makespan == pytest.approx(truth.least_makespan(plan.income - 1e-9), rel=1e-6, abs=1e-5)


@seeds(15)
@both_rules
def test_whole_units_against_every_plan(seed, rule):
    shop = tiny_shop(seed, "flow", 2, largest=5)
    plans = list(whole_plans(shop, "flow"))
    people = group(seed, max(abs(income) for _, income in plans) + 1, max(plans)[0] + 1)
    plan = goalprog.compromise(shop, people, rule=rule, whole_units=True)

    def scores(income, makespan):
        each = misses(people, income, makespan)
        return [round(score, 8) for score in (max(each), sum(each))[:: 1 if rule == "minmax" else -1]]

    assert_real_plan(shop, "flow", plan, whole=True)
    assert scores(plan.income, plan.makespan) == pytest.approx(min(scores(i, m) for m, i in plans), abs=1e-7)
    gains = [(income - plan.income, plan.makespan - makespan) for makespan, income in plans]
    assert not [gain for gain in gains if min(gain) > -1e-9 and max(gain) > 1e-6]


@both_rules
def test_typing_large_weights_buys_nothing(kuchta, rule):
    sales, production = Participant("S", 260_000, 150_000, 3, 1), Participant("P", 150_000, 70_000, 1, 4)
    loud = Participant("S", 260_000, 150_000, 3e9, 1e9)
    modest, shouted = (goalprog.compromise(kuchta, [one, production], rule=rule) for one in (sales, loud))
    assert shouted.income == pytest.approx(modest.income)


def test_two_zero_weights_count_as_equal_and_a_zero_target_falls_back_on_the_span(kuchta):
    plan = goalprog.compromise(kuchta, [Participant("A", 270_000, 0, 0, 0)])
    # Equal shares of 270,000 and 240,000 pick the corner where a minute stops earning 1.125.
    assert (plan.income, plan.makespan) == pytest.approx((209_423.08, 112_500))
    assert plan.participants[0].miss == pytest.approx((1 - 209_423.08 / 270_000 + 112_500 / 240_000) / 2)


def test_a_full_room_gets_a_proven_plan():
    shop, dice = plant(20), random.Random(0)
    top = goalprog.solve(shop, income=1e9, makespan=1e9)
    people = [
        Participant(str(n), dice.uniform(0.5, 1) * top.income, dice.uniform(0.2, 0.7) * top.makespan)
        for n in range(200)
    ]
    plan = goalprog.compromise(shop, people)
    assert_real_plan(shop, "flow", plan)
    assert plan.gap < 0.01


@pytest.mark.parametrize(
    ("people", "rule", "message"),
    [
        ([], "sum", "1 to 200"),
        ([("A", 1, 1)], "sum", "Participant"),
        ([Participant("A", 1, 1)], "max", "rule"),
    ],
)
def test_bad_arguments(kuchta, people, rule, message):
    with pytest.raises(goalprog.InputError, match=message):
        goalprog.compromise(kuchta, people, rule=rule)
