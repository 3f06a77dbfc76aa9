"""The Pyomo deviation model for any list of goals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import pyomo.core as pyo

from models.plant.shop import Vector

# A target this many times its expression's size would drown the other digits in its row.
FAR = 1e4


@dataclass(frozen=True, eq=False)
class Goal:
    """A wish that an expression reach at least (+1) or at most (-1) a target."""

    expression: Any
    direction: Literal[1, -1]
    target: float
    # How large the expression's values run, for the solver's tolerances.
    size: float
    divisor: float = 1.0
    weight: float = 1.0
    priority: float = 0
    # Whether going past the target is better still, as it is for income and makespan.
    is_criterion: bool = True
    # A further goal's expression, over a plan's values.
    terms: Vector | None = None

    @property
    def cost_per_unit(self) -> float:
        return self.weight / self.divisor

    @property
    def certain_miss(self) -> float:
        """For a far-off target the model holds the miss less this, which is the miss of doing nothing."""
        return self.direction * self.target if self.direction * self.target > FAR * self.size else 0.0

    def modelled_miss(self, value: float) -> float:
        return max(-self.certain_miss, -self.direction * value) if self.certain_miss else self.miss(value)

    def miss(self, value: float) -> float:
        return max(0.0, self.direction * (self.target - value))


@dataclass(frozen=True)
class Level:
    """Weighted misses are added up within each group, and the costliest group is minimised."""

    # In each group, the cost per unit of miss of some goals, by their place in the list.
    groups: list[dict[int, float]]
    # A tie-break settles what the stated objective leaves open, so it has no part in the gap.
    is_tie_break: bool = False

    @property
    def costs_per_unit(self) -> dict[int, float]:
        return {i: cost for group in self.groups for i, cost in group.items()}

    def cost(self, misses: Sequence[float]) -> float:
        return max(sum(cost * misses[i] for i, cost in group.items()) for group in self.groups)

    def certain_cost(self, goals: Sequence[Goal]) -> float:
        """What the model leaves out of the cost. Groups that are compared need all of theirs."""
        return 0.0 if self.groups[1:] else self.cost([goal.certain_miss for goal in goals])


def levels_of(goals: Sequence[Goal], worst_only: bool) -> list[Level]:
    """One level for each priority. Goals without weight come last, met as far as that costs nothing."""
    weightless = [replace(goal, weight=float(not goal.weight)) for goal in goals]
    levels = []
    for listed in (goals, weightless):
        for priority in sorted({goal.priority for goal in listed if goal.weight}):
            costs = {i: g.cost_per_unit for i, g in enumerate(listed) if g.weight and g.priority == priority}
            groups = [{i: cost} for i, cost in costs.items()] if worst_only else [costs]
            levels.append(Level(groups, is_tie_break=listed is weightless))
        # Below a further goal's worst miss, the others would be left to chance.
        levels += [
            Level([level.costs_per_unit], is_tie_break=True)
            for level in levels
            if level.groups[1:] and listed is goals and not all(it.is_criterion for it in goals)
        ]
    return levels


def add_goals(model: pyo.ConcreteModel, goals: Sequence[Goal], levels: Sequence[Level]) -> pyo.Block:
    model.goals = block = pyo.Block()
    block.wishes = pyo.Set(initialize=range(len(goals)))
    block.levels = pyo.Set(initialize=range(len(levels)))
    block.miss = pyo.Var(block.wishes, bounds=lambda _, i: (-goals[i].certain_miss, None))
    block.worst = pyo.Var([k for k, level in enumerate(levels) if level.groups[1:]], bounds=(0, None))
    block.held = pyo.ConstraintList()

    @block.Constraint(block.wishes)
    def target_is_met_or_missed(block: pyo.Block, i: int) -> Any:
        goal = goals[i]
        target = 0 if goal.certain_miss else goal.target
        return goal.direction * (goal.expression - target) + block.miss[i] >= 0

    def cost_of(k: int, group: int) -> Any:
        return sum(
            cost * (goals[i].certain_miss + block.miss[i]) for i, cost in levels[k].groups[group].items()
        )

    @block.Constraint([(k, group) for k in block.worst for group in range(len(levels[k].groups))])
    def no_miss_exceeds_the_worst(block: pyo.Block, k: int, group: int) -> Any:
        return cost_of(k, group) <= block.worst[k]

    @block.Expression(block.levels)
    def cost(block: pyo.Block, k: int) -> Any:
        return block.worst[k] if k in block.worst else levels[k].cost(block.miss)

    for i, goal in enumerate(goals):
        model.scaling_factor[block.miss[i]] = 1 / goal.size
    for k in block.worst:
        # Midway between the groups, whose costs may lie many digits apart.
        sizes = [
            Level([group]).cost([it.size + it.certain_miss for it in goals]) for group in levels[k].groups
        ]
        model.scaling_factor[block.worst[k]] = 1 / max(math.sqrt(min(sizes) * max(sizes)), max(sizes) / FAR)
    return block


def margin_steps(goals: Sequence[Goal]) -> list[float]:
    """How far each target is beaten per unit of the margin."""
    weights = [goal.weight for goal in goals] if any(goal.weight for goal in goals) else [1.0] * len(goals)
    return [weight * goal.divisor for weight, goal in zip(weights, goals, strict=True)]


def add_margin(model: pyo.ConcreteModel, goals: Sequence[Goal]) -> pyo.Block:
    """`share` says how far all targets are beaten together, each in proportion to its weight."""
    steps = margin_steps(goals)
    model.margin = block = pyo.Block()
    block.share = pyo.Var()

    @block.Constraint(range(len(goals)))
    def target_is_beaten(block: pyo.Block, i: int) -> Any:
        return goals[i].direction * (goals[i].expression - goals[i].target) >= steps[i] * block.share

    model.scaling_factor[block.share] = max(
        step / (goal.size + abs(goal.target)) for step, goal in zip(steps, goals, strict=True)
    )
    return block
