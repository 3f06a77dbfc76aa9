"""Tables whose cells differ by many orders of magnitude. GOALPROG_SOAK=50 runs thousands."""

import math
import random

import pytest

import goalprog
from goalprog.engine.goals.targets import Targets
from tests.conftest import seeds
from tests.reference.checks import assert_real_plan, assert_within_limits, income_on
from tests.reference.exact import Exact
from tests.reference.shops import lopsided_shop

KINDS = [
    ("flow", 1),
    ("flow", 2),
    ("flow", 2),
    ("open", 2),
    ("flow", 3),
    ("open", 3),
    ("job", 2),
    ("job-common", 3),
]


def case(seed):
    shop_type, machines = KINDS[seed % len(KINDS)]
    shop = lopsided_shop(seed, shop_type, machines)
    return shop, shop_type, Exact(shop, shop_type), random.Random(seed)


def turnover(shop, quantities):
    return sum(abs(product.income) * quantities[product.name] for product in shop.products)


def random_targets(truth, dice):
    makespan = float(truth.least_makespan()) + 10 ** dice.uniform(0, 7)
    income = abs(float(truth.most_income(makespan))) * dice.choice([0.01, 0.5, 1.2, 3, 1e3]) or 5.0
    return Targets(
        dice.choice([*[min(income, 1e17)] * 9, 1e15]),
        dice.choice([*[makespan] * 9, 1e15]),
        *(dice.choice([0.3, 1, 1, 5]) for _ in range(2)),
        dice.choice(["weighted", "minmax", "lexicographic"]),
        dice.choice(["income", "makespan"]),
    )


@seeds(32)
def test_a_plan_is_as_good_as_its_gap_says(seed):
    shop, shop_type, truth, dice = case(seed)
    targets = random_targets(truth, dice)
    if truth.most_income(2 * truth.least_makespan() + 1) == math.inf:
        with pytest.raises(goalprog.UnboundedError):
            goalprog.solve(shop, shop_type=shop_type, **targets.as_stated())
        return
    plan = goalprog.solve(shop, shop_type=shop_type, **targets.as_stated())
    assert_real_plan(shop, shop_type, plan)
    assert plan.status == "optimal"
    slack = 1e-6 * turnover(shop, plan.quantities) + plan.gap * abs(plan.income)
    assert truth.most_income(plan.makespan * (1 - 1e-9)) <= plan.income + slack
    assert truth.least_makespan(plan.income + slack / 100) >= plan.makespan * (1 - 1e-6)
    assert plan.income_shortfall == pytest.approx(max(0, targets.income - plan.income), abs=slack)
    assert plan.makespan_overrun == pytest.approx(
        max(0, plan.makespan - targets.makespan), abs=1e-6 * plan.makespan
    )

    if targets.method != "lexicographic":
        costs = targets.income_weight / targets.income, targets.makespan_weight / targets.makespan
        misses = costs[0] * plan.income_shortfall, costs[1] * plan.makespan_overrun
        cost, is_worst = (max(misses), True) if targets.method == "minmax" else (sum(misses), False)
        least = truth.least_miss(targets.income, targets.makespan, *costs, is_worst)
        assert cost <= least + 1e-6 * max(1, cost)
    elif targets.first == "makespan":
        assert plan.makespan <= max(targets.makespan, truth.least_makespan()) * (1 + 1e-6)
        assert plan.income >= min(targets.income, truth.most_income(targets.makespan * (1 - 1e-9))) - slack
    else:
        assert plan.income >= min(targets.income, truth.most_income()) - slack
        assert plan.makespan <= max(targets.makespan, truth.least_makespan(plan.income + slack / 100)) * (
            1 + 1e-6
        )


@seeds(24)
def test_a_frontier_is_right_at_every_scale(seed):
    shop, shop_type, truth, _ = case(seed)
    if (top := truth.most_income()) == math.inf:
        with pytest.raises(goalprog.UnboundedError):
            goalprog.frontier(shop, shop_type=shop_type)
        return
    frontier = goalprog.frontier(shop, shop_type=shop_type)
    assert frontier.status == "optimal"
    for corner in frontier.supported:
        assert_within_limits(shop, corner.quantities, corner.income)
    first, last = frontier.supported[0], frontier.supported[-1]
    assert first.makespan == pytest.approx(float(truth.least_makespan()), rel=1e-4)
    assert last.income == pytest.approx(float(top), abs=1e-6 * turnover(shop, last.quantities))
    for makespan in (first.makespan * 1.01 + 10.0**power for power in range(1, 14, 2)):
        best = float(truth.most_income(makespan))
        slack = 1e-4 * max(abs(best), turnover(shop, first.quantities))
        assert income_on(frontier.curve, makespan) == pytest.approx(best, abs=slack)


@seeds(16)
def test_a_compromise_is_efficient_and_best_under_its_own_rule(seed):
    shop, shop_type, truth, dice = case(seed)
    if truth.most_income(2 * truth.least_makespan() + 1) == math.inf:
        return
    wishes = [random_targets(truth, dice) for _ in range(2)]
    people = [goalprog.Participant(f"N{k}", it.income, it.makespan) for k, it in enumerate(wishes)]
    fair, cheap = (
        goalprog.compromise(shop, people, rule=rule, shop_type=shop_type) for rule in ("minmax", "sum")
    )
    least = [
        truth.least_miss(it.income, it.makespan, 0.5 / it.income, 0.5 / it.makespan, False) for it in wishes
    ]
    misses = [[one.miss for one in plan.participants] for plan in (fair, cheap)]
    for plan, missed in zip((fair, cheap), misses, strict=True):
        assert_real_plan(shop, shop_type, plan)
        assert all(miss >= own * (1 - 1e-6) - 1e-6 for miss, own in zip(missed, least, strict=True))
        slack = 1e-6 * turnover(shop, plan.quantities) + plan.gap * abs(plan.income)
        assert truth.most_income(plan.makespan * (1 - 1e-9)) <= plan.income + slack
    assert max(misses[0]) <= max(misses[1]) + (fair.gap + 1e-6) * max(1, *misses[0])
    assert sum(misses[1]) <= sum(misses[0]) + (cheap.gap + 1e-6) * max(1, sum(misses[1]))
