from itertools import permutations, product

import pytest

import goalprog
from goalprog.examples import EXAMPLES, example_project

PROJECT = example_project(next(iter(EXAMPLES)))


def every_plan(shop):
    """Yield each plan's income and makespan, worked out from the table's own cells.

    On two machines one sequence serves both.
    """
    choices = [range(int(item.minimum), int(item.maximum) + 1, int(item.step)) for item in shop.products]
    for amounts in product(*choices):
        lots = [(item, amount) for item, amount in zip(shop.products, amounts, strict=True) if amount]
        if sum(item.uses[0] * amount for item, amount in lots) > shop.resources[0].available:
            continue
        for sequence in permutations(lots):
            yield income_and_makespan(shop, sequence)


def income_and_makespan(shop, lots):
    """Return what these lots earn and take if both machines run them in this order."""
    first_rate, second_rate, material_rate = (limit.cost for limit in shop.limits)
    income = first_ends = second_ends = makespan = 0
    for item, amount in lots:
        on_first = item.setups[0] + item.times[0] * amount
        on_second = item.setups[1] + item.times[1] * amount
        unit_margin = item.income - item.cost - material_rate * item.uses[0]
        income += unit_margin * amount - first_rate * on_first - second_rate * on_second
        first_ends += on_first
        second_ends = max(first_ends, second_ends) + on_second
        makespan = max(makespan, second_ends + item.waits[1])
    return income, makespan


def test_its_answer_and_frontier_are_proven_and_agree_with_trying_every_plan():
    plans = list(every_plan(PROJECT.shop))
    targets = PROJECT.targets

    def total_miss(plan):
        income, makespan = plan
        return max(0, 1 - income / targets.income) + max(0, makespan / targets.makespan - 1)

    closest = min(plans, key=total_miss)
    answer = goalprog.solve(PROJECT.shop, effort=10, **targets.as_stated())
    assert (answer.status, (answer.income, answer.makespan)) == ("optimal", pytest.approx(closest))
    assert answer.quantities == {"Dining table": 8, "Chair": 36, "Desk": 8, "Stool": 0}

    frontier = goalprog.frontier(PROJECT.shop, effort=10)
    assert frontier.status == "optimal"
    for [point] in frontier.curve:
        best = max(income for income, makespan in plans if makespan <= point.makespan + 1e-6)
        assert point.income == pytest.approx(best)
