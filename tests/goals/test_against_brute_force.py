import random
from dataclasses import replace
from types import SimpleNamespace

import pytest

import goalprog
from goalprog.engine.frontiers.anytime import FrontierSearch
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import Targets
from models.shop_types import run_as
from tests.conftest import every_kind, seeds
from tests.reference import mixed_integer
from tests.reference.brute_force import EverySequence, whole_plans
from tests.reference.checks import assert_real_plan, income_on
from tests.reference.shops import awkward_shop, plant, rescaled, tiny_shop


class Wish:
    """Random targets around a shop's frontier, with the contract's cost of a plan worked out afresh."""

    def __init__(self, frontier, seed, methods=("weighted", "minmax", "lexicographic")):
        dice = random.Random(seed)
        first, last = frontier.supported[0], frontier.supported[-1]
        spans = last.income - first.income, last.makespan - first.makespan
        self.size = max(1, abs(first.income), abs(last.income))
        self.targets = targets = Targets(
            0 if dice.random() < 0.05 else first.income + dice.uniform(0.1, 1.3) * (spans[0] or 1),
            0 if dice.random() < 0.05 else dice.uniform(0.05, 1) * (last.makespan or 1),
            *(dice.choice([0, 0.3, 1, 1, 1, 2, 5]) for _ in range(2)),
            dice.choice(methods),
            dice.choice(["income", "makespan"]),
            dice.choice(["target", "range"]),
        )
        by_target = targets.scale == "target"
        self.per_income = targets.income_weight / (by_target * abs(targets.income) or spans[0] or 1)
        self.per_time = targets.makespan_weight / (by_target * targets.makespan or spans[1] or 1)

    def cost(self, makespan, income):
        targets = self.targets
        misses = (
            self.per_income * max(0, targets.income - income),
            self.per_time * max(0, makespan - targets.makespan),
        )
        if targets.method == "lexicographic":
            return misses if targets.first == "income" else misses[::-1]
        return (sum(misses) if targets.method == "weighted" else max(misses),)

    def least_cost(self, truth):
        targets = self.targets
        if targets.method != "lexicographic":
            worst_only = targets.method == "minmax"
            return (
                truth.least_miss(
                    targets.income, targets.makespan, self.per_income, self.per_time, worst_only
                ),
            )
        if not (self.per_income and self.per_time):
            return self.cost(truth.least_makespan(), truth.most_net_income(0))
        if targets.first == "income":
            income = min(targets.income, truth.most_net_income(0))
            return self.cost(truth.least_makespan(income - 1e-9), income)
        makespan = max(targets.makespan, truth.least_makespan())
        return self.cost(makespan, truth.most_income(makespan + 1e-9))


@every_kind(25)
def test_the_plan_is_real_closest_and_efficient(shop_type, machines, seed):
    shop = tiny_shop(seed, shop_type, machines, least=1 if machines < 3 else 3)
    wish, truth = Wish(goalprog.frontier(shop, shop_type=shop_type), seed), EverySequence(shop, shop_type)
    answer = goalprog.solve(shop, shop_type=shop_type, **wish.targets.as_stated())
    assert_real_plan(shop, shop_type, answer)
    assert answer.status == "optimal" and answer.gap < 1e-6
    assert wish.cost(answer.makespan, answer.income) == pytest.approx(
        wish.least_cost(truth), rel=1e-6, abs=1e-6
    )
    assert truth.most_income(answer.makespan + 1e-9) == pytest.approx(answer.income, abs=1e-6 * wish.size)
    assert truth.least_makespan(answer.income - 1e-9) == pytest.approx(answer.makespan, rel=1e-6, abs=1e-6)
    assert answer.income_shortfall == pytest.approx(max(0, wish.targets.income - answer.income), abs=1e-4)
    assert answer.makespan_overrun == pytest.approx(max(0, answer.makespan - wish.targets.makespan), abs=1e-4)


@every_kind(15)
def test_whole_units_match_enumeration(shop_type, machines, seed):
    shop = tiny_shop(
        seed, shop_type, machines, least=1 if machines < 3 else 3, largest=5 if machines < 3 else 3
    )
    plans = [(makespan, round(income, 9)) for makespan, income in whole_plans(shop, shop_type)]
    ends = min(plans, key=lambda plan: (plan[0], -plan[1])), min(plans, key=lambda plan: (-plan[1], plan[0]))
    wish = Wish(SimpleNamespace(supported=[Point(income, makespan) for makespan, income in ends]), seed)
    answer = goalprog.solve(shop, shop_type=shop_type, whole_units=True, **wish.targets.as_stated())
    assert_real_plan(shop, shop_type, answer, whole=True)
    assert answer.status == "optimal"
    assert wish.cost(answer.makespan, answer.income) == pytest.approx(
        min(wish.cost(*p) for p in plans), abs=1e-7
    )
    found = answer.makespan, round(answer.income, 9)
    assert {plan for plan in plans if plan[0] <= found[0] and plan[1] >= found[1]} == {found}


@every_kind(10)
def test_a_search_cut_short_never_understates_its_gap(shop_type, machines, seed, as_large):
    shop = tiny_shop(2000 + seed, shop_type, machines, least=4)
    wish = Wish(goalprog.frontier(shop, shop_type=shop_type), seed, methods=("weighted", "minmax"))
    truth = EverySequence(shop, shop_type)
    answer = closest_plan(run_as(shop, shop_type), wish.targets, 60, patience=0)
    assert_real_plan(shop, shop_type, answer)
    (cost,), (least,) = wish.cost(answer.makespan, answer.income), wish.least_cost(truth)
    assert cost - least <= (answer.gap + 1e-6) * max(1, cost) or wish.targets.needs_spans
    lack = truth.most_income(answer.makespan + 1e-9) - answer.income
    assert lack <= answer.gap * abs(answer.income) + 1e-6 * wish.size


@pytest.mark.parametrize("whole", [False, True])
@seeds(3)
def test_a_hurried_plan_is_never_worse_than_the_curve(whole, seed):
    shop_type = run_as(plant(16, seed), "flow", whole)
    search = FrontierSearch(shop_type, 60)
    for _ in range(30 if whole else 300):
        search.advance(0)
    snapshot = search.snapshot()
    for attempt in range(4):
        wish = Wish(snapshot.frontier, 4 * seed + attempt, methods=("weighted", "minmax"))
        answer = closest_plan(shop_type, wish.targets, 60, snapshot, patience=0)
        assert answer.income >= income_on(snapshot.frontier.curve, answer.makespan) - 1e-6 * wish.size
        drawn = min(wish.cost(p.makespan, p.income) for piece in snapshot.frontier.curve for p in piece)
        assert wish.cost(answer.makespan, answer.income)[0] <= drawn[0] + 1e-7


@pytest.mark.parametrize(("money", "time"), [(1e-3, 1e6), (1e6, 1e-3), (1e6, 1e6), (1e-3, 1e-3)])
@seeds(8)
def test_units_do_not_change_the_plan(money, time, seed):
    shop = awkward_shop(seed, products=(3, 7))
    frontier = goalprog.frontier(shop)
    targets = Wish(frontier, seed).targets
    if len(frontier.supported) == 1:
        targets = replace(targets, scale="target")
    scaled = replace(targets, income=targets.income * money, makespan=targets.makespan * time)
    plain = goalprog.solve(shop, **targets.as_stated())
    answer = goalprog.solve(rescaled(shop, money, time), **scaled.as_stated())
    assert answer.status == "optimal"
    assert answer.quantities == pytest.approx(plain.quantities, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize(
    ("model", "products", "whole"),
    [
        (mixed_integer.paper_model, 6, False),
        (mixed_integer.paper_model, 5, True),
        (mixed_integer.compact_model, 8, True),
        (mixed_integer.compact_model, 12, False),
    ],
)
@seeds(3)
def test_mixed_integer_models_in_highs_agree(model, products, whole, seed):
    shop = plant(products, seed)
    within = round((0.15 + 0.3 * (seed % 3)) * goalprog.solve(shop, income=1e9, makespan=1e9).makespan)
    answer = goalprog.solve(
        shop, income=1e9, makespan=within, method="lexicographic", first="makespan", whole_units=whole
    )
    best = mixed_integer.most_income(model(shop), within, whole)
    assert answer.status == "optimal" and answer.makespan_overrun == 0
    assert answer.income == pytest.approx(best, rel=1e-7 if products <= 8 else 1e-4)
    assert best <= answer.income * (1 + answer.gap + 1e-7)
