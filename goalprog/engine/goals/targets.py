"""What a decision maker hopes for, and how much each hope matters."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, Final, Literal, get_args

from goalprog.checks import LARGEST_NUMBER, check_number, check_priority
from goalprog.engine.goals.further import MOST_GOALS, FurtherGoal, per_unit_of
from goalprog.engine.risk.variability import Variability
from models.errors import InputError
from models.plant.magnitudes import time_to_reach
from models.plant.shop import Shop

Method = Literal["weighted", "minmax", "lexicographic"]
Criterion = Literal["income", "makespan"]
Scale = Literal["target", "range"]

# What users write in place of a number, for "as much as possible" and for "as soon as possible".
MOST: Final = "max"
SOONEST: Final = "min"
IncomeTarget = float | Literal["max"]
MakespanTarget = float | Literal["min"]
# "As soon as possible" misses a target of 0 by the whole makespan. Divided by this, that miss is above 1 in
# any unit of time, so that its gap is a share of the makespan itself.
SOONEST_DIVISOR = 1e-9


@dataclass(frozen=True)
class Targets:
    """A question: the two targets, their weights, how misses are counted, and any further goals.

    A target without a number is an *extreme*. It is pursued as far as the other target allows, and is never
    reported as missed. Its field holds a number that no plan beats, which is all that a solver needs.
    """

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
    # Stored studies know their targets by a digest of the repr, which these must not change.
    wants_most: bool = field(default=False, kw_only=True, repr=False)
    wants_soonest: bool = field(default=False, kw_only=True, repr=False)
    # Given if plans are judged by their safe makespan, and then it has a confidence. `under` sets it.
    safety: Variability | None = field(default=None, kw_only=True, repr=False)

    def __repr__(self) -> str:
        shown = [entry.name for entry in fields(self) if entry.repr]
        if self.safety:
            # It makes this another question, so it must change the digest.
            shown.append("safety")
        return f"Targets({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @classmethod
    def stated(cls, income: Any, makespan: Any, *settings: Any, **named_settings: Any) -> "Targets":
        """Return the targets as users state them: the income may be "max", and the makespan "min"."""
        wants_most = isinstance(income, str) and income == MOST
        wants_soonest = isinstance(makespan, str) and makespan == SOONEST
        return cls(
            LARGEST_NUMBER if wants_most else income,
            0.0 if wants_soonest else makespan,
            *settings,
            **named_settings,
            wants_most=wants_most,
            wants_soonest=wants_soonest,
        )

    def as_stated(self) -> dict[str, Any]:
        """Return the arguments of `stated` that give these targets, but for their `safety`."""
        arguments = dict(vars(self))
        del arguments["safety"]
        if arguments.pop("wants_most"):
            arguments["income"] = MOST
        if arguments.pop("wants_soonest"):
            arguments["makespan"] = SOONEST
        return arguments

    def changed(self, **changes: Any) -> "Targets":
        """Return the targets with other values for some arguments of `stated`. A number ends an extreme."""
        return Targets.stated(**(self.as_stated() | changes), safety=self.safety)

    def under(self, variability: Variability | None) -> "Targets":
        """Return the targets for times that vary so. Only a confidence makes them another question."""
        safety = variability if variability and variability.confidence is not None else None
        return self if safety == self.safety else replace(self, safety=safety)

    def pinned_to(self, income: float, makespan: float) -> "Targets":
        """Return the targets with a plan's own figure in place of each extreme."""
        return self.changed(
            income=income if self.wants_most else self.income,
            makespan=makespan if self.wants_soonest else self.makespan,
        )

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
    def has_extreme(self) -> bool:
        """Whether either target is "as much as possible" or "as soon as possible"."""
        return self.wants_most or self.wants_soonest

    @property
    def deadline(self) -> float | None:
        """The makespan target, or None for "as soon as possible"."""
        return None if self.wants_soonest else self.makespan

    @property
    def must(self) -> Criterion | None:
        """The target that comes first, if one does. Of two extremes that is the income."""
        if self.wants_soonest:
            return "income"
        if self.wants_most:
            return "makespan"
        return self.first if self.method == "lexicographic" else None

    @property
    def income_share(self) -> float:
        """The income's share of the two weights together."""
        both = self.income_weight + self.makespan_weight
        return self.income_weight / both if both > 0 else 0.5

    @property
    def needs_spans(self) -> bool:
        """Whether a miss is measured against the frontier's range."""
        has_zero_target = self.income == 0 or (self.makespan == 0 and not self.wants_soonest)
        return self.scale == "range" or has_zero_target

    @property
    def weights(self) -> tuple[float, float]:
        """Those of the income and the makespan. Beside an extreme, neither target can be switched off."""
        if self.has_extreme:
            return self.income_weight or 1.0, self.makespan_weight or 1.0
        return self.income_weight, self.makespan_weight

    @property
    def priorities(self) -> tuple[float, float]:
        """Those of the income and the makespan.

        A target that comes second is still before the next priority.
        """
        if self.wants_most and self.wants_soonest:
            # An extreme has a level of its own, since its miss cannot be weighed against any other.
            return self.priority + 0.5, self.priority + 0.75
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

        per_income = self.income if self.wants_most else divisor(self.income, income_span)
        per_time = SOONEST_DIVISOR if self.wants_soonest else divisor(self.makespan, makespan_span)
        return per_income, per_time

    def reported_misses(self, shortfall: float, overrun: float) -> tuple[float, float]:
        """Return a plan's shortfall and overrun as users see them. An extreme is never missed."""
        return 0.0 if self.wants_most else shortfall, 0.0 if self.wants_soonest else overrun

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
