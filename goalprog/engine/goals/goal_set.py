"""The one description of a question's goals.

`deviation_model.py` builds the Pyomo constraints from it, and its own methods score a known plan in the same
way. So the solver, the preview, the warm starts and the frontier's proof all judge plans alike.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np

from goalprog.engine.frontiers.spans import Spans
from goalprog.engine.goals.further import layout_of, subject_terms, values_of
from goalprog.engine.goals.targets import Targets
from models.detailed.extent import longest_lot, scale_of
from models.detailed.figures import FIRST_TOTAL
from models.plan import Candidate
from models.plant.lot_values import Layout
from models.plant.magnitudes import magnitudes_of, shortest_lot
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import CLEAR_OF_ROUNDING, NOTICEABLE, SMALLEST_SCALE

AT_LEAST: Literal[1] = 1
AT_MOST: Literal[-1] = -1
# The places of the two criteria in every list of goals. Going past their targets is better still.
INCOME = 0
MAKESPAN = 1
CRITERIA = (INCOME, MAKESPAN)


@dataclass(frozen=True, eq=False)
class Goal:
    """A wish that some figure of a plan be at least, or at most, a target."""

    # Unique among a question's goals.
    name: str
    # "income", "makespan", or the coefficients of a total over a plan's values.
    subject: Literal["income", "makespan"] | Vector
    direction: Literal[1, -1]
    target: float
    # A miss is divided by this, and multiplied by the weight.
    divisor: float
    weight: float
    # A lower number comes first.
    priority: float

    @property
    def cost_per_unit(self) -> float:
        """What missing the target by one unit costs."""
        return self.weight / self.divisor

    @property
    def terms(self) -> Vector | None:
        """The coefficients of a goal on a total, or None for one on the income or the makespan."""
        return None if isinstance(self.subject, str) else self.subject

    def of(self, income: Any, makespan: Any) -> Any:
        """Return the one of the two that this goal is about.

        They may be numbers, arrays or Pyomo variables.
        """
        assert self.terms is None
        return income if self.subject == "income" else makespan

    def lead(self, value: Any) -> Any:
        """Return by how much a value beats the target. It is negative for a miss."""
        return self.direction * (value - self.target)

    def miss(self, value: float) -> float:
        """Return by how much a value misses the target."""
        return max(0.0, -self.lead(value))


@dataclass(frozen=True)
class Level:
    """One objective. Weighted misses are added up within each group, and the costliest group counts."""

    # In each group, the cost per unit of miss of some goals, by their place in the list of goals.
    groups: list[dict[int, float]]
    # A tie-break settles what the stated objectives leave open, so it has no part in the gap.
    is_tie_break: bool = False

    @property
    def compares_groups(self) -> bool:
        """Whether its cost is the largest of several sums, and not one sum."""
        return len(self.groups) > 1

    @property
    def costs_per_unit(self) -> dict[int, float]:
        """The cost per unit of miss of each of its goals, whatever the group."""
        return {goal: cost for group in self.groups for goal, cost in group.items()}

    def group_costs(self, misses: Sequence[Any]) -> list[Any]:
        """Return each group's weighted sum. The misses may be numbers, arrays or Pyomo expressions."""
        return [sum(cost * misses[goal] for goal, cost in group.items()) for group in self.groups]

    def cost(self, misses: Sequence[Any]) -> Any:
        """Return the cost of one miss for each goal, or the costs of arrays of misses."""
        return reduce(np.maximum, self.group_costs(misses))


@dataclass(frozen=True, eq=False)
class GoalSet:
    """The goals, of which the first two are the criteria, and the objectives that are minimised in turn.

    Of plans that tie in all levels, one that beats both targets by a wider margin is closer, and after that
    one that earns more, or is quicker.
    """

    goals: Sequence[Goal]
    levels: Sequence[Level]
    # Needed only to score goals on totals. A plan of a detailed plant carries its own.
    layout: Layout | None = None

    @property
    def income(self) -> Goal:
        """The goal for the income."""
        return self.goals[INCOME]

    @property
    def makespan(self) -> Goal:
        """The goal for the makespan."""
        return self.goals[MAKESPAN]

    @property
    def stated_levels(self) -> list[Level]:
        """The levels that the user asked for, without the tie-breaks."""
        return [level for level in self.levels if not level.is_tie_break]

    @cached_property
    def margin_steps(self) -> list[float]:
        """How far each criterion's target is beaten per unit of the margin: in proportion to its weight."""
        criteria = (self.income, self.makespan)
        if not any(goal.weight for goal in criteria):
            return [goal.divisor for goal in criteria]
        return [goal.weight * goal.divisor for goal in criteria]

    def with_targets(self, income: float, makespan: float) -> "GoalSet":
        """Return the goals with other targets for the criteria, whose misses still cost the same per unit."""
        criteria = [replace(self.income, target=income), replace(self.makespan, target=makespan)]
        return replace(self, goals=[*criteria, *self.goals[len(CRITERIA) :]])

    def stretched(self, factor: float) -> "GoalSet":
        """Return the goals that judge each plan as these would if its makespan were longer by a factor."""
        if factor == 1:
            return self
        goals = list(self.goals)
        goal = self.makespan
        goals[MAKESPAN] = replace(goal, target=goal.target / factor, divisor=goal.divisor / factor)

        def stretched_group(group: dict[int, float]) -> dict[int, float]:
            return {place: cost * factor if place == MAKESPAN else cost for place, cost in group.items()}

        levels = [replace(level, groups=list(map(stretched_group, level.groups))) for level in self.levels]
        return replace(self, goals=goals, levels=levels)

    # Scoring one plan.

    def values(self, plan: Candidate) -> list[float]:
        """Return the figure that each goal is about."""
        values = []
        for goal in self.goals:
            if goal.terms is None:
                values.append(goal.of(plan.income, plan.makespan))
            else:
                values.append(float(goal.terms @ values_of(plan, self.layout)))
        return values

    def misses(self, values: Sequence[float]) -> list[float]:
        """Return by how much each of these figures misses its target."""
        return [goal.miss(value) for goal, value in zip(self.goals, values, strict=True)]

    def margin(self, values: Sequence[float]) -> float:
        """Return how far both criteria beat their targets together, in units of `margin_steps`."""
        steps = self.margin_steps
        return min(self.goals[goal].lead(values[goal]) / steps[goal] for goal in CRITERIA if steps[goal] > 0)

    def is_closer(self, plan: Candidate, other: Candidate) -> bool:
        """Return whether the plan comes noticeably closer to the goals than the other does.

        Less lateness of the promises comes before every goal.
        """
        if abs(plan.lateness - other.lateness) > NOTICEABLE * max(plan.lateness, other.lateness):
            return plan.lateness < other.lateness
        return self.are_closer(self.values(plan), self.values(other))

    def are_closer(self, values: list[float], others: list[float]) -> bool:
        """Return whether one list of `values` comes noticeably closer to the goals than another."""
        for gain, noise in self._gains(values, others):
            if abs(gain) > noise:
                return gain > 0
        return False

    def _gains(self, new: list[float], old: list[float]) -> Iterator[tuple[float, float]]:
        """Yield what the new figures gain over the old, each with its noise.

        What matters most comes first.
        """
        noises = [NOTICEABLE * max(abs(one), abs(other)) for one, other in zip(new, old, strict=True)]
        new_misses = self.misses(new)
        old_misses = self.misses(old)
        falls = []
        miss_noises = []
        for place, goal in enumerate(self.goals):
            if new_misses[place] > 0 and old_misses[place] > 0:
                # The difference of two misses of a far-off target would lose its digits.
                falls.append(goal.direction * (new[place] - old[place]))
            else:
                falls.append(old_misses[place] - new_misses[place])
            is_missed = new_misses[place] > 0 or old_misses[place] > 0
            miss_noises.append(noises[place] if is_missed else 0.0)

        for level in self.levels:
            if level.compares_groups:
                yield level.cost(old_misses) - level.cost(new_misses), level.cost(miss_noises)
            else:
                yield level.cost(falls), level.cost(miss_noises)
        if not any(new_misses[goal] for goal in CRITERIA):
            steps = self.margin_steps
            noise = max(noises[goal] / steps[goal] for goal in CRITERIA if steps[goal] > 0)
            yield self.margin(new) - self.margin(old), noise
        yield new[INCOME] - old[INCOME], noises[INCOME]
        yield old[MAKESPAN] - new[MAKESPAN], noises[MAKESPAN]

    # Scoring many points of the chart at once.

    def level_costs(self, incomes: Vector, makespans: Vector) -> list[Vector]:
        """Return each level's cost at each point. A point has no amounts, so goals on totals count as met."""
        income_sizes = np.abs(incomes) + SMALLEST_SCALE * np.abs(incomes).max()
        misses = []
        for goal in self.goals:
            if goal.terms is None:
                miss = -goal.lead(goal.of(incomes, makespans))
                # Rounding error must not settle an earlier level, or the later ones would have no say.
                misses.append(
                    np.where(miss > CLEAR_OF_ROUNDING * goal.of(income_sizes, makespans), miss, 0.0)
                )
            else:
                misses.append(np.zeros(len(incomes)))
        return [level.cost(misses) for level in self.levels]

    def least_missing(self, incomes: Vector, makespans: Vector) -> int:
        """Return the place of the first point that costs the least, level after level."""
        goal_set = self
        if not any(level.compares_groups for level in self.levels):
            # A far-off target would drown the incomes' last digits. In a sum, a nearer one ranks them alike.
            goal_set = self.with_targets(min(self.income.target, incomes.max()), self.makespan.target)
        return int(np.lexsort(goal_set.level_costs(incomes, makespans)[::-1])[0])


def criteria_goals(targets: Targets, spans: Spans, prefix: str = "") -> list[Goal]:
    """Return the goals for the income and the makespan."""
    per_income, per_time = targets.divisors(spans.income, spans.makespan)
    income_priority, makespan_priority = targets.priorities
    income_weight, makespan_weight = targets.weights
    return [
        Goal(
            f"{prefix}income",
            "income",
            AT_LEAST,
            targets.income,
            per_income,
            income_weight,
            income_priority,
        ),
        Goal(
            f"{prefix}makespan",
            "makespan",
            AT_MOST,
            targets.makespan,
            per_time,
            makespan_weight,
            makespan_priority,
        ),
    ]


def two_targets(targets: Targets, spans: Spans) -> GoalSet:
    """Return the goals of the two targets alone, without any further ones."""
    goals = criteria_goals(targets, spans)
    return GoalSet(goals, levels_of(goals, targets.method == "minmax"))


def goal_set_of(shop_type: ShopType, targets: Targets, spans: Spans) -> GoalSet:
    """Return all goals of a question. A further goal of "exactly" is two: one for each side."""
    goals = criteria_goals(targets, spans)
    for number, further in enumerate(targets.goals, 1):
        terms = subject_terms(shop_type, further.of)
        divisor = abs(further.target) or _usual_total(shop_type, targets, terms)
        for direction in further.directions:
            name = f"goal {number}, {'under' if direction == AT_LEAST else 'over'}"
            goals.append(
                Goal(name, terms, direction, further.target, divisor, further.weight, further.priority)
            )
    return GoalSet(goals, levels_of(goals, targets.method == "minmax"), layout_of(shop_type))


def _usual_total(shop_type: ShopType, targets: Targets, terms: Vector) -> float:
    """Return the divisor for a target of 0: the most that one lot adds, in plans near the targets."""
    shop = shop_type.shop
    if shop_type.detailed:
        makespan = targets.likely_makespan(shop) or longest_lot(shop_type.detailed)
        return float(terms @ scale_of(shop_type.detailed, makespan).figures[FIRST_TOTAL:])
    sizes = magnitudes_of(shop, targets.likely_makespan(shop) or shortest_lot(shop))
    return shop_type.workload.layout.size_of(terms, sizes.amounts)


def levels_of(goals: Sequence[Goal], worst_only: bool) -> list[Level]:
    """Return one level for each priority.

    Goals without weight come last, met as far as that costs nothing.
    """
    weighted = {place: goal for place, goal in enumerate(goals) if goal.weight > 0}
    levels = _levels_by_priority(weighted, worst_only, is_tie_break=False)
    if len(goals) > len(CRITERIA):
        # Below a further goal's worst miss, the others would be left to chance.
        levels += [
            Level([level.costs_per_unit], is_tie_break=True) for level in levels if level.compares_groups
        ]
    weightless = {place: replace(goal, weight=1.0) for place, goal in enumerate(goals) if goal.weight == 0}
    return levels + _levels_by_priority(weightless, worst_only, is_tie_break=True)


def _levels_by_priority(goals: dict[int, Goal], worst_only: bool, is_tie_break: bool) -> list[Level]:
    levels = []
    for priority in sorted({goal.priority for goal in goals.values()}):
        costs = {place: goal.cost_per_unit for place, goal in goals.items() if goal.priority == priority}
        groups = [{place: cost} for place, cost in costs.items()] if worst_only else [costs]
        levels.append(Level(groups, is_tie_break))
    return levels
