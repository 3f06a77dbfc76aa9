"""The linear program that chooses new amounts near the present ones, by the tangents of their figures."""

import numpy as np

from goalprog.engine.goals.goal_set import CRITERIA, INCOME, MAKESPAN, GoalSet, Level
from goalprog.engine.goals.safe.tangents import Limits, Tangent
from goalprog.engine.search.small_program import SmallProgram, Terms
from models.detailed.lots import Lot, rounded_down
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


class AmountStep:
    """One linear program over the changes of some lots' amounts. The last tangent is the present plan's."""

    def __init__(
        self, goal_set: GoalSet, lots: list[Lot], reach: Vector, tangents: list[Tangent], limits: Limits
    ) -> None:
        self._goal_set = goal_set
        self._lots = lots
        self._reach = reach
        self._tangents = tangents
        self._limits = limits
        self._amounts, values, slopes = tangents[-1]
        self._values: list[float] = values.tolist()
        # About how much each goal's value could change.
        sizes = np.abs(slopes) @ reach
        self._sizes = np.where(sizes > 0, sizes, np.where(values != 0, np.abs(values), 1.0))

    def amounts(self) -> Vector | None:
        """Return the lots' new amounts, or None if the limits cannot be kept within their reach."""
        with SmallProgram() as program:
            self._add_amounts(program)
            solution = program.minimise_in_turn(self._add_goals(program, self._add_changes(program)))
        if solution is None:
            return None
        return self._in_steps(self._amounts + solution[: len(self._lots)])

    def _add_amounts(self, program: SmallProgram) -> None:
        """Add the change of each amount as the first columns, with the hard limits."""
        for lot, amount, reach in zip(self._lots, self._amounts.tolist(), self._reach.tolist(), strict=True):
            program.column(
                reach, min(0, max(-reach, lot.least - amount)), max(0, min(reach, lot.most - amount))
            )
        (_, totals, slopes), least, most = self._limits
        for row, total in enumerate(totals.tolist()):
            program.row(_terms_of(slopes[row]), least[row] - total, most[row] - total)

    def _add_changes(self, program: SmallProgram) -> list[Terms]:
        """Return how each goal's value changes. The safe makespan gets a column, above all its tangents."""
        changes = [_terms_of(slopes) for slopes in self._tangents[-1].slopes]
        changes[MAKESPAN] = {program.column(self._sizes[MAKESPAN]): 1.0}
        for tangent in self._tangents:
            # Chance can put an earlier tangent above the present plan, which it must not rule out.
            above = min(0.0, tangent.at(self._amounts)[MAKESPAN] - self._values[MAKESPAN])
            program.row(_terms_of(-tangent.slopes[MAKESPAN]) | changes[MAKESPAN], lower=above)
        return changes

    def _add_goals(self, program: SmallProgram, changes: list[Terms]) -> list[Terms]:
        """Return the objectives, in the order in which `GoalSet` compares two plans."""
        goal_set = self._goal_set
        misses = goal_set.misses(self._values)
        # These columns hold how much each miss grows, since a far-off target's miss would lose its digits.
        growths = []
        for place, goal in enumerate(goal_set.goals):
            growths.append(program.column(self._sizes[place], lower=-misses[place]))
            to_spare = max(0.0, goal.lead(self._values[place]))
            program.row(_times(changes[place], goal.direction) | {growths[place]: 1.0}, lower=-to_spare)

        levels = [level for level in goal_set.levels if any(level.groups)]
        objectives = [self._add_level(program, level, growths, misses) for level in levels]
        if not any(misses[goal] for goal in CRITERIA):
            objectives.append(self._add_margin(program, changes))
        return [*objectives, _times(changes[INCOME], -1.0), changes[MAKESPAN]]

    def _add_level(
        self, program: SmallProgram, level: Level, growths: list[int], misses: list[float]
    ) -> Terms:
        groups = [{growths[goal]: cost for goal, cost in group.items()} for group in level.groups]
        if not level.compares_groups:
            return groups[0]
        worst = program.column(float(level.cost(self._sizes.tolist())))
        for group, cost in zip(groups, level.group_costs(misses), strict=True):
            program.row(_times(group, -1.0) | {worst: 1.0}, lower=cost - float(level.cost(misses)))
        return {worst: 1.0}

    def _add_margin(self, program: SmallProgram, changes: list[Terms]) -> Terms:
        goal_set = self._goal_set
        steps = {goal: step for goal, step in zip(CRITERIA, goal_set.margin_steps, strict=True) if step > 0}
        margin = goal_set.margin(self._values)
        wider = program.column(max(self._sizes[goal] / step for goal, step in steps.items()))
        for place, step in steps.items():
            goal = goal_set.goals[place]
            to_spare = goal.lead(self._values[place]) - margin * step
            program.row(_times(changes[place], goal.direction) | {wider: -step}, lower=-to_spare)
        return {wider: -1.0}

    def _in_steps(self, wanted: Vector) -> Vector:
        """Round each amount down to its step, and then up again wherever the tangent says that it helps."""
        tangent, limits = self._tangents[-1], self._limits
        steps = np.array([lot.step for lot in self._lots])
        amounts = np.array(list(map(rounded_down, wanted, steps)))
        stepped = np.flatnonzero(steps)
        for place in stepped[np.argsort((amounts - wanted)[stepped] / steps[stepped])].tolist():
            more = amounts.copy()
            more[place] += steps[place]
            if more[place] > self._lots[place].most * (1 + CLEAR_OF_ROUNDING):
                continue
            newly_broken = limits.broken_by(more) - limits.broken_by(amounts)
            is_closer = self._goal_set.are_closer(tangent.at(more).tolist(), tangent.at(amounts).tolist())
            if newly_broken < 0 or (newly_broken == 0 and is_closer):
                amounts = more
        return amounts


def _terms_of(slopes: Vector) -> Terms:
    return dict(enumerate(slopes.tolist()))


def _times(terms: Terms, factor: float) -> Terms:
    return {column: factor * coefficient for column, coefficient in terms.items()}
