import itertools
import json
import random
from dataclasses import replace

import pytest

import goalprog
from goalprog import FurtherGoal
from goalprog.cli import main
from goalprog.engine.goals.further import per_unit_of, subjects_of
from goalprog.examples import example_project
from goalprog.tables.editing import with_rows
from goalprog.whatif.levers import Lever
from tests.conftest import KUCHTA, both_types, seeds
from tests.reference.brute_force import shortest_makespan
from tests.reference.checks import assert_real_plan
from tests.reference.shops import awkward_shop


def test_ignizios_example_3_1(tmp_path, capsys):
    table = "product,income,time:A,time:B,use:Hours,max\na,100,1,1,10,99\nb,100,1,1,15,99"
    (path := tmp_path / "shop.csv").write_text(table)
    targets = ["--income=1000", "--makespan=1000", "--priority=2"]
    goals = ["--goal", "use:Hours<=40", "--goal", "product: b >= 7, priority=3"]
    assert main(["solve", str(path), *targets, *goals, "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert plan["quantities"] == pytest.approx({"a": 4, "b": 0})
    misses = plan["goals"][0]["miss"], plan["income_shortfall"], plan["goals"][1]["miss"]
    assert misses == pytest.approx((0, 600, 7))


@both_types
@seeds(25)
def test_every_level_against_every_whole_plan(shop_type, seed):
    dice, shop = random.Random(seed), awkward_shop(seed, products=(2, 3), largest=5)
    shop = replace(shop, products=tuple(replace(p, maximum=min(p.maximum, 5)) for p in shop.products))
    goals = [
        FurtherGoal(
            dice.choice(subjects_of(shop)),
            dice.choice([">=", "<=", "="]),
            dice.randint(1, 9),
            dice.choice([1, 3]),
            dice.randint(1, 3),
        )
        for _ in range(dice.randint(1, 3))
    ]
    income, makespan, method = dice.randint(5, 90), dice.randint(5, 60), dice.choice(["weighted", "minmax"])

    def costs(amounts):
        levels = {1: [], 2: [max(0, 1 - shop.incomes @ amounts / income)], 3: []}
        levels[2].append(max(0, shortest_makespan(shop, shop_type, amounts) / makespan - 1))
        for goal in goals:
            over = per_unit_of(shop, goal.of) @ amounts / goal.target - 1
            levels[goal.priority].append(
                goal.weight * {">=": max(0, -over), "<=": max(0, over), "=": abs(over)}[goal.sense]
            )
        return [round((sum if method == "weighted" else max)([0, *level]), 7) for level in levels.values()]

    plans = [
        amounts
        for amounts in itertools.product(*(range(p.minimum, p.maximum + 1) for p in shop.products))
        if ((shop.usage @ amounts <= shop.available) & (shop.usage @ amounts >= shop.required)).all()
    ]
    options = {"method": method, "priority": 2, "goals": goals, "shop_type": shop_type, "whole_units": True}
    answer = goalprog.solve(shop, income=income, makespan=makespan, **options)
    assert_real_plan(shop, shop_type, answer, whole=True)
    assert answer.status == "optimal" and costs(answer.amounts) == min(map(costs, plans))


def test_a_met_goal_is_not_pushed_further(kuchta):
    plain = goalprog.solve(kuchta, income=50_000, makespan=100_000)
    answer = goalprog.solve(kuchta, income=50_000, makespan=100_000, goals=[FurtherGoal("use:R1", "<=", 1e6)])
    assert (answer.income, answer.makespan) == pytest.approx((plain.income, plain.makespan))


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("R1<=4", "not understood"),
        ("use:R9<=4", "use:R9, which is not in the table"),
        ("use:R1<=4,priority=0", "priority"),
        ("x:R1=1", "product:NAME"),
    ],
)
def test_a_bad_goal(goal, message, capsys):
    assert main(["solve", str(KUCHTA), "--income=1", "--makespan=1", "--goal", goal]) == 2
    assert message in capsys.readouterr().err


def test_goals_follow_a_rename_and_wait_out_a_removal():
    project = example_project("Kuchta's 2007 example")
    project = replace(project, targets=replace(project.targets, goals=(FurtherGoal("product:P1", ">=", 5),)))
    draft, keys = project.draft, project.draft.keys("products")
    renamed = project.with_draft(draft.with_column(keys[0], ["Desk", *draft.products[1:]]))
    assert renamed.solvable.targets.goals[0].of == "product:Desk"
    removed = project.with_draft(with_rows(draft, keys, [*enumerate(draft.rows_of(keys))][1:]))
    assert removed.solvable.targets.goals == () and removed.with_draft(project.draft) == project
    assert Lever("income", "P1").set(project, 9).targets == project.targets


def test_a_hopeless_goal_does_not_excuse_other_misses_under_minmax(kuchta):
    hopeless = goalprog.FurtherGoal("product:P1", ">=", 1e6)
    plan = goalprog.solve(kuchta, income=200_000, makespan=300_000, method="minmax", goals=[hopeless])
    same = goalprog.solve(kuchta, income=200_000, makespan=300_000, goals=[hopeless])
    assert plan.goals[0].miss == pytest.approx(same.goals[0].miss)
    assert (plan.income, plan.makespan) == pytest.approx((same.income, same.makespan))


@pytest.mark.parametrize(
    ("names", "subjects"),
    [
        (["P2", "P3", "P4", "New"], ["P1", "P2"]),
        (["P2", "P1", "P3", "New"], ["P1", "P2"]),
        (["Desk", "Chair", "P3", "P4"], ["Desk", "Chair"]),
        (["P2", "P2", "P3", "P4"], ["P2", "P2 (2)"]),
    ],
)
def test_goals_stay_with_a_name_that_is_pasted_into_another_row(names, subjects):
    project = example_project("Kuchta's 2007 example")
    goals = (FurtherGoal("product:P1", ">=", 5), FurtherGoal("product:P2", ">=", 5))
    project = replace(project, targets=replace(project.targets, goals=goals))
    edited = project.with_draft(project.draft.with_column(project.draft.keys("products")[0], names))
    assert [goal.of for goal in edited.targets.goals] == [f"product:{name}" for name in subjects]
