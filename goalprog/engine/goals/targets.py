"""What a decision maker hopes for, and how much each hope matters."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from goalprog.checks import LARGEST_NUMBER, check_number, check_priority
from goalprog.engine.goals.further import MOST_GOALS, FurtherGoal, per_unit_of
from models.errors import InputError
from models.plant.magnitudes import time_to_reach
from models.plant.shop import Shop

Method = Literal["weighted", "minmax", "lexicographic"]
Criterion = Literal["income", "makespan"]
Scale = Literal["target", "range"]


@dataclass(frozen=True)
class Targets:
    """A question: the two targets, their weights, how misses are counted, and any further goals."""

    income: float
    makespan: float
    income_weight: float = 1.0
    makespan_weight: float = 1.0
    method: Method = "weighted"
    first: Criterion = "income"
    scale: Scale = "target"
    # Of the two targets, among the further goals.
    priority: int = 1
    goals: tuple[FurtherGoal, ...] = ()

    def __post_init__(self) -> None:
        check_number("income target", self.income)
        check_number("makespan target", self.makespan, least=0)
        check_number("income weight", self.income_weight, least=0)
        check_number("makespan weight", self.makespan_weight, least=0)
        check_priority(self.priority)
        if len(self.goals) > MOST_GOALS or not all(isinstance(goal, FurtherGoal) for goal in self.goals):
            raise InputError(f"The goals must be a list of at most {MOST_GOALS} FurtherGoal objects.")
        for name, kind in (("method", Method), ("first", Criterion), ("scale", Scale)):
            if getattr(self, name) not in get_args(kind):
                raise InputError(
                    f"{name} must be {' or '.join(get_args(kind))}, not {getattr(self, name)!r}."
                )

    @property
    def must(self) -> Criterion | None:
        """The target that comes first, if one does."""
        return self.first if self.method == "lexicographic" else None

    @property
    def income_share(self) -> float:
        """The income's share of the two weights together."""
        both = self.income_weight + self.makespan_weight
        return self.income_weight / both if both > 0 else 0.5

    @property
    def needs_spans(self) -> bool:
        """Whether a miss is measured against the frontier's range."""
        return self.scale == "range" or self.income == 0 or self.makespan == 0

    @property
    def priorities(self) -> tuple[float, float]:
        """Those of the income and the makespan.

        A target that comes second is still before the next priority.
        """
        if self.must == "income":
            return self.priority, self.priority + 0.5
        if self.must == "makespan":
            return self.priority + 0.5, self.priority
        return self.priority, self.priority

    def divisors(self, income_span: float, makespan_span: float) -> tuple[float, float]:
        """Return what the income's and the makespan's miss are divided by."""
        is_by_range = self.scale == "range" and math.isfinite(income_span)

        def divisor(target: float, span: float) -> float:
            if target != 0 and not is_by_range:
                return abs(target)
            return min(span, LARGEST_NUMBER) or 1.0

        return divisor(self.income, income_span), divisor(self.makespan, makespan_span)

    def likely_makespan(self, shop: Shop) -> float:
        """Return roughly that of the closest plan.

        It lies between the target and the time to earn the other.
        """
        time_to_earn = time_to_reach(shop, shop.incomes, self.income)
        shorter, longer = sorted((time_to_earn, self.makespan))
        if self.must is not None and time_to_earn > self.makespan:
            likely = time_to_earn if self.must == "income" else self.makespan
        elif shorter == 0 or self.makespan_weight == 0:
            likely = longer
        else:
            likely = min(longer, shorter * (1 + self.income_weight / self.makespan_weight))
        for goal in self.goals:
            if goal.sense != "<=":
                likely = max(likely, time_to_reach(shop, per_unit_of(shop, goal.of), goal.target))
        return likely
