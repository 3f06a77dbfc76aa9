import pytest

from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.turns import turns_of
from models.shop_types import run_as


@pytest.mark.parametrize("percent", [5, 30, 50, 70, 95])
def test_the_solver_changes_its_plan_at_the_weight_that_is_named_and_no_sooner(kuchta, percent):
    run = run_as(kuchta, "flow")
    snapshot = find_frontier(run, 10)

    def solved(share):
        targets = Targets(250_000, 60_000, share, 100 - share)
        return targets, closest_plan(run, targets, 10)

    targets, answer = solved(percent)
    turns = turns_of(snapshot, targets, answer)
    assert turns
    for turn in turns:
        before = turn.percent + (1 if turn.percent < percent else -1)
        assert solved(before)[1].income == pytest.approx(answer.income)
        assert solved(turn.percent)[1].income == pytest.approx(turn.income) != answer.income
