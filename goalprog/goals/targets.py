"""What a decision maker hopes for, and how much each hope matters."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from goalprog.checks import LARGEST_NUMBER, check_number, check_priority
from goalprog.goals.further import MOST_GOALS, FurtherGoal, per_unit_of
from models.errors import InputError
from models.plant.magnitudes import time_to_reach
from models.plant.shop import Shop

Method = Literal["weighted", "minmax", "lexicographic"]
Criterion = Literal["income", "makespan"]
Scale = Literal["target", "range"]


@dataclass(frozen=True)
class Targets:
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
        return self.first if self.method == "lexicographic" else None

    @property
    def income_share(self) -> float:
        """Of the two weights together."""
        both = self.income_weight + self.makespan_weight
        return self.income_weight / both if both else 0.5

    @property
    def needs_spans(self) -> bool:
        return self.scale == "range" or self.income == 0 or self.makespan == 0

    def divisors(self, income_span: float, makespan_span: float) -> tuple[float, float]:
        """What the income's and the makespan's miss are divided by."""
        by_range = self.scale == "range" and math.isfinite(income_span)
        income, makespan = (
            abs(target) if target and not by_range else min(span, LARGEST_NUMBER) or 1.0
            for target, span in ((self.income, income_span), (self.makespan, makespan_span))
        )
        return income, makespan

    def likely_makespan(self, shop: Shop) -> float:
        """Roughly that of the closest plan. It lies between the target and the time to earn the other."""
        earning = time_to_reach(shop, shop.incomes, self.income)
        shorter, longer = sorted((earning, self.makespan))
        if self.method == "lexicographic" and earning > self.makespan:
            likely = earning if self.first == "income" else self.makespan
        elif not shorter or not self.makespan_weight:
            likely = longer
        else:
            likely = min(longer, shorter * (1 + self.income_weight / self.makespan_weight))
        needs = (
            time_to_reach(shop, per_unit_of(shop, it.of), it.target) for it in self.goals if it.sense != "<="
        )
        return max([likely, *needs])

    @property
    def priorities(self) -> tuple[float, float]:
        """The target that comes second still comes before the next priority."""
        first, second = self.priority, self.priority + 0.5 * (self.method == "lexicographic")
        return (first, second) if self.first == "income" else (second, first)
