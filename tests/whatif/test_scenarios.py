from dataclasses import replace

import pytest

import goalprog
from goalprog.engine.frontiers.pricing import best_net, within_bounds
from goalprog.examples import example_project
from goalprog.presentation.comparison import input_differences, plan_differences
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.whatif import scenarios
from goalprog.whatif.levers import Lever
from tests.reference.brute_force import EverySequence

PROJECT = example_project("Kuchta's 2007 example")


def test_restoring_loses_nothing():
    pinned = scenarios.pinning(PROJECT, "Base")
    changed = Lever("use", "R1").set(pinned, 5)
    assert (scenarios.pinned_as(pinned), scenarios.pinned_as(changed)) == ("Base", None)
    restored = scenarios.restoring(changed, "Base")
    assert (restored.name, restored.draft) == (PROJECT.name, PROJECT.draft)
    assert scenarios.restoring(restored, "Before restoring Base").draft == changed.draft
    renamed = scenarios.renaming(restored, "Before restoring Base", "Base")
    assert [scenario.name for scenario in scenarios.without(renamed, "Base").scenarios] == ["Base (2)"]
    assert project_from_json(project_json(renamed)) == renamed


def test_only_what_differs_is_listed():
    both = [PROJECT, replace(Lever("income", "P2").set(PROJECT, 3.5), shop_type="open")]
    assert input_differences(both) == [["Shop type", "Flow shop", "Open shop"], ["P2: income", "3", "3.5"]]
    answer = goalprog.solve(PROJECT.shop, **PROJECT.targets.as_stated())
    assert plan_differences(both, [answer, None])[0] == ["Income", "186,956", "no plan"]
    assert len(plan_differences(both, [answer, answer])) == 5


@pytest.mark.parametrize("cost", [0, 0.5, 1.5, 1.9, 2.01, 5])
def test_the_best_net_income(kuchta, cost):
    best = best_net(goalprog.frontier(kuchta), cost)
    assert best.income - cost * best.makespan == pytest.approx(
        EverySequence(kuchta, "flow").most_net_income(cost)
    )


@pytest.mark.parametrize(
    ("least", "most", "makespans"),
    [
        (1, 1.8, [42_434, 112_500, 121_304]),
        (1.2, 1.5, [112_500]),
        (None, 0.5, [121_304, 240_000]),
        (3, None, [0]),
        (2, 1, []),
    ],
)
def test_bounds_on_the_trade_off(kuchta, least, most, makespans):
    assert [
        round(point.makespan) for point in within_bounds(goalprog.frontier(kuchta), least, most)
    ] == makespans
