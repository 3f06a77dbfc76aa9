"""Whether a plan meets its targets and, if it does not, whether it is proven that no plan could."""

from typing import NamedTuple

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Criterion, Targets

# A plan within this share of a target is "on target": no rounded figure would show the difference.
ON_TARGET = 5e-6


class Margins(NamedTuple):
    """By how much a plan beats each target. A margin is negative for a miss, and zero when on target."""

    income: float
    makespan: float


class Verdict(NamedTuple):
    """The sentence that opens an answer, and whether it says that the plan does what was asked."""

    sentence: str
    is_met: bool


def margins_of(answer: Answer, targets: Targets) -> Margins:
    """Return by how much the plan beats each of its targets. An extreme is always on target."""
    return Margins(
        income=_margin(answer.income_shortfall, answer.income - targets.income, targets.income),
        makespan=_margin(
            answer.makespan_overrun, targets.makespan - answer.judged.makespan, targets.makespan
        ),
    )


def verdict_on(answer: Answer, targets: Targets, is_ruled_out: bool) -> Verdict:
    """Return the verdict on a plan. It says "can't be met" only where that is proven.

    `is_ruled_out` says that something other than the answer proves that no plan meets both targets.
    """
    margins = margins_of(answer, targets)
    if min(margins) >= 0:
        return Verdict(_both_met_sentence(margins), is_met=True)

    if targets.goals and not is_ruled_out:
        if answer.status == "optimal":
            return Verdict("The targets and the further goals can't all be met.", is_met=False)
        return Verdict("No plan found yet meets the targets and the further goals.", is_met=False)

    # The gap is of the weighted miss, so a target without weight proves nothing by being missed.
    weights = dict(zip(("income", "makespan"), targets.weights, strict=True))
    weighted_misses = {
        "income": -margins.income / (abs(targets.income) or 1) * weights["income"],
        "makespan": -margins.makespan / (targets.makespan or 1) * weights["makespan"],
    }
    if targets.must and weights[targets.must] and not targets.goals:
        return _verdict_on_must(answer, targets.must, weighted_misses[targets.must])

    if is_ruled_out or any(_is_unavoidable(miss, answer) for miss in weighted_misses.values()):
        return Verdict("Both targets can't be met together.", is_met=False)
    return Verdict("No plan found yet meets both targets.", is_met=False)


def _margin(miss: float, surplus: float, target: float) -> float:
    margin = -miss if miss else max(0, surplus)
    return margin if abs(margin) > ON_TARGET * abs(target) else 0.0


def _both_met_sentence(margins: Margins) -> str:
    if margins.income > 0 and margins.makespan > 0:
        return "Both targets are beaten."
    if margins.income > 0 or margins.makespan > 0:
        return "Both targets are met, and one is beaten."
    return "Both targets are met."


def _verdict_on_must(answer: Answer, must: Criterion, weighted_miss: float) -> Verdict:
    """Return the verdict where one target is a must, and so is the only one that is judged."""
    name = "deadline" if must == "makespan" else "income target"
    if weighted_miss <= 0:
        return Verdict(f"The {name} is met.", is_met=True)
    if _is_unavoidable(weighted_miss, answer):
        return Verdict(f"The {name} can't be met.", is_met=False)
    return Verdict(f"No plan found yet meets the {name}.", is_met=False)


def _is_unavoidable(weighted_miss: float, answer: Answer) -> bool:
    """Return whether the plan is optimal and its miss is too large to be put down to the remaining gap."""
    return answer.status == "optimal" and weighted_miss > answer.gap * max(1, weighted_miss)
