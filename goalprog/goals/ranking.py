"""Which of two known plans comes closer to some targets, as the deviation model would judge it."""

from collections.abc import Iterator

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.seeds import IsBetter
from goalprog.frontiers.spans import Spans
from goalprog.goals.further import terms_of
from goalprog.goals.model import Goal, levels_of, margin_steps
from goalprog.goals.targets import Targets
from models.shop_types import ShopType

# A figure must move by this share of itself to count as changed.
NOTICEABLE = 2e-7


def bare_criteria(targets: Targets, spans: Spans) -> list[Goal]:
    """The goals for the income and the makespan, without a model."""
    (per_income, per_time), (first, second) = (
        targets.divisors(spans.income, spans.makespan),
        targets.priorities,
    )
    return [
        Goal(None, 1, targets.income, per_income, per_income, targets.income_weight, first),
        Goal(None, -1, targets.makespan, per_time, per_time, targets.makespan_weight, second),
    ]


def closer(run: ShopType, targets: Targets, spans: Spans) -> IsBetter:
    goals = bare_criteria(targets, spans) + [
        Goal(None, way, it.target, 1, abs(it.target) or 1, it.weight, it.priority, False, terms)
        for it in targets.goals
        for terms in [terms_of(run.operations, it.of)]
        for way in it.directions
    ]
    levels, steps = levels_of(goals, targets.method == "minmax"), margin_steps(goals[:2])

    def values(plan: Candidate) -> list[float]:
        further = (
            float(it.terms @ run.operations.values(plan.amounts)) for it in goals if it.terms is not None
        )
        return [plan.income, plan.makespan, *further]

    def gains(new: list[float], old: list[float]) -> Iterator[tuple[float, float]]:
        """What matters most comes first, each with its rounding error."""
        errors = [NOTICEABLE * max(abs(a), abs(b)) for a, b in zip(new, old, strict=True)]
        misses = [[*map(Goal.miss, goals, it)] for it in (new, old)]
        # A difference of two misses of a far-off target would lose its digits.
        falls = [
            goal.direction * (a - b) if miss and other else other - miss
            for goal, a, b, miss, other in zip(goals, new, old, *misses, strict=True)
        ]
        blurred = [error * any(pair) for error, *pair in zip(errors, *misses, strict=True)]
        for level in levels:
            fall = level.cost(misses[1]) - level.cost(misses[0]) if level.groups[1:] else level.cost(falls)
            yield fall, level.cost(blurred)
        if not any(misses[0][:2]):
            leads = [
                min(
                    goal.direction * (it[k] - goal.target) / steps[k]
                    for k, goal in enumerate(goals[:2])
                    if steps[k]
                )
                for it in (new, old)
            ]
            yield leads[0] - leads[1], max(errors[k] / steps[k] for k in (0, 1) if steps[k])
        yield new[0] - old[0], errors[0]
        yield old[1] - new[1], errors[1]

    def is_better(new: Candidate, old: Candidate) -> bool:
        return next((gain > 0 for gain, error in gains(values(new), values(old)) if abs(gain) > error), False)

    return is_better
