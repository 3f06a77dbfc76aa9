import pytest

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.figures import percent_at_most, plain
from goalprog.presentation.sentences import plan_proof, targets_sentence
from goalprog.tables.units import Units


def answer(income, makespan, gap=0.0):
    return Answer(income, makespan, {}, (), gap, max(0, 200 - income), max(0, makespan - 100))


@pytest.mark.parametrize(
    ("plan", "verdict", "rest"),
    [
        (answer(170, 100), "Both targets can't be met together", "$170 (15% short) in 100 h (on target)"),
        (answer(200, 125), "Both targets can't be met together", "$200 (on target) in 125 h (25% over)"),
        (answer(200, 100), "Both targets are met", "$200 (on target) in 100 h (on target)"),
        (
            answer(220, 90),
            "Both targets are beaten",
            "$220 (10% above target) in 90 h (10% under target)",
        ),
        (
            answer(170, 100, 0.2),
            "No plan found yet meets both targets",
            "$170 (15% short) in 100 h (on target)",
        ),
        (answer(199.99, 100, 9e-5), "No plan found yet meets both targets", "in 100 h (on target)"),
    ],
)
def test_the_answer(plan, verdict, rest):
    sentence = targets_sentence(plan, Targets(200, 100), Units("$", "hour"))
    assert sentence.startswith(f"{verdict}. ") and sentence.endswith(f"{rest}.")


def test_only_a_proven_plan_is_called_optimal_and_a_gap_is_rounded_up():
    assert plan_proof(answer(1, 1, 1e-4)) == "The plan is proven optimal."
    assert plan_proof(answer(1, 1, 1.01e-4)) == "A plan up to 0.011% better may exist."
    assert percent_at_most(0.004) == "0.4%"


@pytest.mark.parametrize(
    ("number", "text"),
    [(186_955.56, "186,956"), (12.5, "12.5"), (0.000123456, "0.0001235"), (-1250, "-1,250"), (1e20, "1e+20")],
)
def test_figures(number, text):
    assert plain(number) == text


def test_currency_signs_and_codes():
    assert [Units(currency).money(-1250) for currency in ("€", "CHF", "")] == [
        "-€1,250",
        "-1,250 CHF",
        "-1,250",
    ]
