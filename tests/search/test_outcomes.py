"""Optimal, stopped with a gap, no plan, unbounded and failed stay distinct."""

import itertools

import pytest
from pyomo.contrib.solver.common.results import TerminationCondition

import goalprog
from goalprog.engine.solver.problem import Problem
from goalprog.importing.intake import take_in
from tests.reference.checks import assert_real_plan, income_on

HEADINGS = "product,income,time:Saw,time:Paint,use:Wood,use:Glue,min,max\n"


def shop_of(*rows):
    return take_in("", (HEADINGS + "\n".join(rows)).encode()).project.shop


def ask_both(shop, **options):
    return lambda: goalprog.frontier(shop, **options), lambda: goalprog.solve(
        shop, income=1, makespan=1, **options
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            ["Table,40,2,1,5,,30,", "Shelf,9,1,1,1,1,,", "available,,,,100,50,,"],
            "Table's minimum of 30 needs 150 Wood; 100 is available",
        ),
        (
            ["Table,40,2,1,5,,,10", "required,,,,60,,,"],
            "60 Wood is required; the products can take at most 50",
        ),
        (
            ["Table,40,2,1,5,1,,", "available,,,,,10,,", "required,,,,60,,,"],
            "(?s)limits on Wood and Glue.*allow 50 Wood; 60 is required.*need 12 Glue; 10 is available",
        ),
    ],
)
def test_no_plan_names_the_conflict(rows, message):
    for ask in ask_both(shop_of(*rows)):
        with pytest.raises(goalprog.NoPlanError, match=message):
            ask()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["Table,40,2,1,5,,1.2,1.8"], "between Table's min of 1.2 and its max of 1.8"),
        (["Table,40,2,1,5,,,", "available,,,,9,,,", "required,,,,6,,,"], "only with fractions"),
    ],
)
def test_no_plan_in_whole_units(rows, message):
    assert goalprog.frontier(shop_of(*rows)).supported[-1].income == pytest.approx(72)
    for ask in ask_both(shop_of(*rows), whole_units=True):
        with pytest.raises(goalprog.NoPlanError, match=message):
            ask()


@pytest.mark.parametrize(
    "rows",
    [
        ["Table,40,2,1,5,,,", "Shelf,9,1,1,0,,,", "available,,,,100,,,"],
        ["Offcut,-1,2,1,-5,,,", "Shelf,9,1,1,1,,,", "available,,,,100,,,"],
    ],
)
def test_unbounded_names_the_product(rows):
    with pytest.raises(goalprog.UnboundedError, match=r"nothing limits Shelf\. Give it a max"):
        goalprog.frontier(shop_of(*rows))


def test_income_that_takes_no_time_leaves_every_question_unbounded():
    for ask in ask_both(shop_of("Table,40,2,1,5,,,9", "Licence,9,0,0,0,,,")):
        with pytest.raises(goalprog.UnboundedError, match="nothing limits Licence"):
            ask()


def fail_from(monkeypatch, call, outcome):
    calls, solve = itertools.count(), Problem.solve
    monkeypatch.setattr(Problem, "solve", lambda *args: outcome if next(calls) >= call else solve(*args))


@pytest.mark.parametrize("call", [0, 1, 3, 10, 25])
def test_a_failed_sub_problem_is_an_error_not_a_shorter_frontier(kuchta, monkeypatch, call):
    fail_from(monkeypatch, call, TerminationCondition.error)
    with pytest.raises(goalprog.SolverError, match="The solver failed"):
        goalprog.frontier(kuchta)


def test_running_out_of_time_at_any_step_leaves_a_real_result_with_a_true_gap(kuchta):
    exact, statuses = goalprog.frontier(kuchta).curve, set()
    for call in range(60):
        for question in ("solve", "frontier"):
            with pytest.MonkeyPatch.context() as monkeypatch:
                fail_from(monkeypatch, call, TerminationCondition.maxTimeLimit)
                try:
                    targets = {"income": 90_000, "makespan": 32_000} if question == "solve" else {}
                    result = getattr(goalprog, question)(kuchta, **targets)
                except goalprog.SolverError as error:
                    assert "time allowed" in str(error) and call < 6
                    continue
            statuses.add((question, result.status))
            if question == "solve":
                assert_real_plan(kuchta, "flow", result)
                assert income_on(exact, result.makespan) <= result.income * (1 + result.gap + 1e-7)
            else:
                # Without the first few solves, there is only a sketch.
                assert result.supported[-1].income == pytest.approx(270_000) or call < 6
                for point in exact[0]:
                    assert (
                        point.income - income_on(result.curve, point.makespan)
                        <= (result.gap + 1e-7) * 270_000
                    )
    assert statuses >= {("solve", "feasible"), ("solve", "optimal"), ("frontier", "feasible")}
