from itertools import permutations, product

import pytest

import goalprog
from goalprog.examples import EXAMPLES, example_project

PROJECT = example_project(next(iter(EXAMPLES)))


def every_plan(shop):
    """Incomes and makespans from the table's own cells. On two machines one sequence serves both."""
    rates = [limit.cost for limit in shop.limits]
    choices = (range(int(it.minimum), int(it.maximum) + 1, int(it.step)) for it in shop.products)
    for amounts in product(*choices):
        lots = [(it, amount) for it, amount in zip(shop.products, amounts, strict=True) if amount]
        if sum(it.uses[0] * amount for it, amount in lots) > shop.resources[0].available:
            continue
        for sequence in permutations(lots):
            income = first = second = makespan = 0
            for it, amount in sequence:
                a, b = (setup + time * amount for setup, time in zip(it.setups, it.times, strict=True))
                income += (it.income - it.cost - rates[2] * it.uses[0]) * amount - rates[0] * a - rates[1] * b
                first += a
                second = max(first, second) + b
                makespan = max(makespan, second + it.waits[1])
            yield income, makespan


def test_its_answer_and_frontier_are_proven_and_agree_with_trying_every_plan():
    plans, targets = [*every_plan(PROJECT.shop)], PROJECT.targets
    closest = min(
        plans, key=lambda it: max(0, 1 - it[0] / targets.income) + max(0, it[1] / targets.makespan - 1)
    )
    answer = goalprog.solve(PROJECT.shop, **vars(targets))
    assert (answer.status, (answer.income, answer.makespan)) == ("optimal", pytest.approx(closest))
    assert answer.quantities == {"Dining table": 8, "Chair": 36, "Desk": 8, "Stool": 0}

    frontier = goalprog.frontier(PROJECT.shop)
    assert frontier.status == "optimal"
    for [point] in frontier.curve:
        best = max(income for income, makespan in plans if makespan <= point.makespan + 1e-6)
        assert point.income == pytest.approx(best)
