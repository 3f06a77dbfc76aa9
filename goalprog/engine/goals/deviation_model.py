"""The Pyomo deviation model of a set of goals.

The search and the exported whole model both get theirs here.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pyomo.core as pyo

from goalprog.engine.goals.goal_set import CRITERIA, Goal, GoalSet, Level
from goalprog.engine.search.program import Program
from models.formulations.production import total
from models.tolerances import FAR


def figure_in(model: pyo.ConcreteModel, goal: Goal) -> Any:
    """Return what a goal is about, as an expression over the model's variables."""
    if goal.terms is None:
        return goal.of(model.income, model.makespan)
    return total(model, goal.terms)


def add_misses(model: pyo.ConcreteModel, goals: Sequence[Goal], certain_misses: Sequence[float]) -> list[Any]:
    """Add a deviation variable for each goal, and return each goal's whole miss as an expression.

    Each variable holds its miss less the goal's entry of `certain_misses`.
    """
    names = [goal.name for goal in goals]
    model.miss = pyo.Var(names)
    model.target_is_met_or_missed = pyo.Constraint(names)
    for goal, certain in zip(goals, certain_misses, strict=True):
        model.miss[goal.name].setlb(-certain)
        still_wanted = goal.direction * goal.target - certain
        reached = goal.direction * figure_in(model, goal)
        model.target_is_met_or_missed[goal.name] = reached + model.miss[goal.name] >= still_wanted
    return [certain + model.miss[name] for name, certain in zip(names, certain_misses, strict=True)]


def add_weighted_misses(model: pyo.ConcreteModel, levels: Mapping[int, Level], misses: Sequence[Any]) -> None:
    """Add a variable for each of these numbered levels, which none of its groups' costs may pass."""
    model.weighted_miss = pyo.Var(list(levels), bounds=(0, None))
    model.weighted_miss_is_counted = pyo.Constraint(pyo.Any)
    for number, level in levels.items():
        for group, cost in enumerate(level.group_costs(misses)):
            model.weighted_miss_is_counted[number, group] = model.weighted_miss[number] >= cost


class DeviationModel:
    """A set of goals, added to a program's model at the program's scale.

    A far-off target, such as an income of 1e15, would drown the other digits in its row. Its variable holds
    the miss less a *certain* part, which is the miss of doing nothing. The costs here are without those
    parts.
    """

    def __init__(self, program: Program, goal_set: GoalSet) -> None:
        self._program = program
        self._goal_set = goal_set
        model = program.model
        goals = goal_set.goals
        # How large each goal's figure usually is.
        self.sizes = [self._size_of(goal) for goal in goals]
        self._certain_misses = []
        for goal, size in zip(goals, self.sizes, strict=True):
            miss_of_nothing = goal.miss(0.0)
            self._certain_misses.append(miss_of_nothing if miss_of_nothing > FAR * size else 0.0)

        misses = add_misses(model, goals, self._certain_misses)
        for goal, size in zip(goals, self.sizes, strict=True):
            model.scaling_factor[model.miss[goal.name]] = 1 / size
        # A level that is one sum needs no variable of its own.
        comparing = {number: level for number, level in enumerate(goal_set.levels) if level.compares_groups}
        add_weighted_misses(model, comparing, misses)
        for number, level in comparing.items():
            model.scaling_factor[model.weighted_miss[number]] = 1 / self._size_of_worst(level)
        model.held = pyo.ConstraintList()
        program.load(*model.target_is_met_or_missed.values(), *model.weighted_miss_is_counted.values())

    def objective(self, number: int) -> Any:
        """Return the cost of the level with this number as an expression, without its certain part."""
        model = self._program.model
        level = self._goal_set.levels[number]
        if level.compares_groups:
            return model.weighted_miss[number]
        return level.cost([model.miss[goal.name] for goal in self._goal_set.goals])

    def certain_cost(self, level: Level) -> float:
        """Return what `objective` leaves out of a level's cost.

        Groups that are compared need all of theirs.
        """
        return 0.0 if level.compares_groups else level.cost(self._certain_misses)

    def objective_value(self, level: Level, values: Sequence[float]) -> float:
        """Return what `objective` comes to for a plan with these figures."""
        misses = self._goal_set.misses(values)
        if not level.compares_groups:
            for place, certain in enumerate(self._certain_misses):
                if certain > 0:
                    # Taking the certain part off the whole miss would lose the digits that matter.
                    misses[place] = max(-certain, -self._goal_set.goals[place].direction * values[place])
        return float(level.cost(misses))

    def require(self, relation: Any) -> None:
        """Add a constraint for good."""
        self._program.solver.add_constraints([self._program.model.held.add(relation)])

    def add_margin(self) -> Any:
        """Add a variable for how far both targets are beaten together, and return it."""
        model = self._program.model
        goals = self._goal_set.goals
        steps = self._goal_set.margin_steps
        model.margin = pyo.Var()
        model.scaling_factor[model.margin] = max(
            steps[place] / (self.sizes[place] + abs(goals[place].target)) for place in CRITERIA
        )

        @model.Constraint(CRITERIA)
        def target_is_beaten(model: pyo.ConcreteModel, place: int) -> Any:
            return goals[place].lead(figure_in(model, goals[place])) >= steps[place] * model.margin

        self._program.load(*model.target_is_beaten.values())
        return model.margin

    def remove_margin(self) -> None:
        """Free the criteria from the margin again."""
        self._program.solver.remove_constraints(self._program.model.target_is_beaten.values())

    def _size_of(self, goal: Goal) -> float:
        sizes = self._program.sizes
        if goal.terms is None:
            return goal.of(sizes.income, sizes.makespan)
        return self._program.size_of(goal.terms)

    def _size_of_worst(self, level: Level) -> float:
        """Return a size midway between those of the groups, whose costs may lie many digits apart."""
        usual_misses = [
            size + certain for size, certain in zip(self.sizes, self._certain_misses, strict=True)
        ]
        costs = level.group_costs(usual_misses)
        return max(math.sqrt(min(costs) * max(costs)), max(costs) / FAR)
