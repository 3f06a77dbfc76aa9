"""Solving a deviation model in stages, each keeping what the ones before it achieved.

1. Each level of the goals is minimised in turn.
2. If both targets are met, they are beaten together, in proportion to their weights.
3. Whatever slack is left in the income or in the makespan is taken up, so that no plan dominates the answer.
4. Lots that earn nothing are dropped.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from goalprog.engine.goals.deviation_model import DeviationModel, figure_in
from goalprog.engine.goals.goal_set import CRITERIA, INCOME, MAKESPAN, GoalSet, Level
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.useless_lots import without_useless_lots
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.diagnosis import nothing_found
from goalprog.engine.search.kernel_improver import KernelImprover
from goalprog.engine.search.kernel_search import kernel_search
from goalprog.engine.search.program import Program
from goalprog.engine.search.tree import BranchAndBound
from goalprog.engine.search.watching import Figures, report_progress
from models.kernels.annealing import KeptTotal
from models.plan import Candidate
from models.tolerances import CHECK_TOLERANCE, CLEAR_OF_ROUNDING, ROUNDING_ERROR, SMALLEST_SCALE

# With fixed amounts every stage that is left open asks for the same thing, so the first may take this share.
STAGE_SHARE_FOR_FIRM_ORDERS = 0.95


@dataclass(frozen=True)
class Outcome:
    """The closest plan that was found, and what was proven about it."""

    plan: Candidate
    # How far the goal objective could still fall, over max(1, objective).
    objective_gap: float
    # The most that a plan can earn without missing any goal by more than this one does.
    most_income: float
    # False if the solver denied a plan that it had found before, so that one stage proved nothing.
    is_consistent: bool
    # False if the time ran out before the first stage had any bound.
    has_bounds: bool


class PreemptiveSolve:
    """Solves one question. It changes the program's model for good, so a program serves only one."""

    _improver: KernelImprover

    def __init__(
        self, program: Program, goal_set: GoalSet, wanted_by: Deadline, starts: StartingPoints
    ) -> None:
        self._program = program
        self._goal_set = goal_set
        self._wanted_by = wanted_by
        self._starts = starts
        self._model = DeviationModel(program, goal_set)
        self._plan: Candidate | None = None
        self._last_tree: BranchAndBound | None = None
        self._is_consistent = True

    def run(self) -> Outcome:
        """Go through all stages."""
        kept = [
            KeptTotal(goal.direction * goal.terms, goal.direction * goal.target)
            for goal in self._goal_set.goals
            if goal.terms is not None
        ]
        with kernel_search(self._program, self._wanted_by) as kernels:
            self._improver = KernelImprover(self._program, kernels, kept)
            level_bounds = [self._minimise_level(number) for number in range(len(self._goal_set.levels))]
            most_income = self._take_up_slack()
        assert self._plan is not None
        with suppress(OutOfTime):
            self._plan = without_useless_lots(self._program, self._plan)

        gaps = [0.0]
        for level, bound in zip(self._goal_set.levels, level_bounds, strict=True):
            most_income = min(most_income, self._most_income_under(level, bound))
            if not level.is_tie_break:
                gaps.append(self._gap_of(level, bound))
        has_bounds = math.isfinite(most_income) or not self._is_consistent
        return Outcome(self._plan, max(gaps), most_income, self._is_consistent, has_bounds)

    # The stages.

    def _minimise_level(self, number: int) -> float:
        """Minimise one level and hold it there. Returns the proven bound on its objective."""
        level = self._goal_set.levels[number]
        relative = self._program.strategy.tolerance
        rounding = ROUNDING_ERROR * min(
            cost * self._model.sizes[goal] for goal, cost in level.costs_per_unit.items()
        )
        is_far_off = self._model.certain_cost(level) > 0

        def tolerance(cost: float) -> float:
            if is_far_off:
                return relative * abs(cost) + rounding
            # Near zero it shrinks with the cost, so that a target that can be met is met exactly.
            return min(relative * max(1, cost), SMALLEST_SCALE * cost) + rounding

        objective = self._model.objective(number)
        bound = self._minimise(objective, tolerance, level.costs_per_unit.get(INCOME, 0.0))
        if len(level.costs_per_unit) == 1:
            # A bound on the figure itself keeps more digits than one on its weighted miss.
            self._hold_misses(list(level.costs_per_unit))
        else:
            self._model.require(objective <= self._model.objective_value(level, self._values()))
        return bound

    def _take_up_slack(self) -> float:
        """Improve each criterion as far as no goal suffers. Returns the bound on the income."""
        goals = self._goal_set.goals
        misses = self._goal_set.misses(self._values())
        missed = [place for place in CRITERIA if misses[place] > CLEAR_OF_ROUNDING * self._model.sizes[place]]
        self._hold_misses(range(len(goals)))
        in_turn = missed + [place for place in CRITERIA if place not in missed]
        if not missed:
            with suppress(OutOfTime):
                in_turn = self._beat_targets()

        bounds = {}
        for place in in_turn:
            objective = -goals[place].direction * figure_in(self._program.model, goals[place])
            bounds[place] = self._minimise(objective, self._program.tolerance_for(self._model.sizes[place]))
            self._hold(place, self._values()[place])
        return -bounds[INCOME]

    def _beat_targets(self) -> list[int]:
        """Beat both targets by the widest margin. Returns the criteria in the order for taking up slack."""
        goal_set = self._goal_set
        margin = self._model.add_margin()
        self._minimise(-margin, self._program.tolerance_for(1 / self._program.model.scaling_factor[margin]))
        self._model.remove_margin()

        values = self._values()
        reached = max(0.0, goal_set.margin(values))
        steps = goal_set.margin_steps
        for place in CRITERIA:
            goal = goal_set.goals[place]
            self._hold(
                place, goal.target + goal.direction * min(reached * steps[place], goal.lead(values[place]))
            )
        # A criterion that the margin moves in far coarser steps than the other is pinned down less exactly.
        coarseness = [steps[place] / self._model.sizes[place] for place in CRITERIA]
        if coarseness[INCOME] < SMALLEST_SCALE * coarseness[MAKESPAN]:
            return [MAKESPAN, INCOME]
        return [INCOME, MAKESPAN]

    def _minimise(
        self, objective: Any, tolerance: Callable[[float], float], per_income: float = 0.0
    ) -> float:
        """Run one stage's search, and return its proven bound. The plan stays unless a better one is found.

        `per_income` is by how much one more unit of income lowers the objective.
        """
        program = self._program
        program.minimise(objective)
        tree = BranchAndBound(program, tolerance, improver=self._improver)
        if self._last_tree is not None:
            tree.continue_from(self._last_tree)
        share = STAGE_SHARE_FOR_FIRM_ORDERS if program.box.is_point else program.strategy.stage_share
        try:
            self._try_starting_points(tree)
            tree.run(
                self._wanted_by.share(share),
                has_fallback=self._plan is not None,
                after_step=lambda: report_progress(lambda: _figures(tree, per_income)),
            )
        except OutOfTime:
            if self._plan is None and tree.best is None:
                raise

        if tree.best is not None:
            self._plan = tree.best
            self._last_tree = tree
            return tree.bound
        if self._plan is None:
            raise nothing_found(program)
        self._last_tree = None
        if tree.finished:
            self._is_consistent = False
            return -math.inf
        return tree.bound

    def _try_starting_points(self, tree: BranchAndBound) -> None:
        if self._plan is not None:
            tree.try_plan(self._plan)
        for plan in self._starts.plans_beside(self._plan):
            tree.try_plan(plan)
            if plan.configuration is None:
                # A rule's configuration costs only one small linear program to follow.
                tree.local_search.try_configuration(self._program.configuration_of(plan))
        if self._last_tree is None or not self._wanted_by.passed:
            for configuration in self._starts.configurations:
                tree.local_search.try_configuration(configuration, tree.incumbent.cost)

    # Keeping what was achieved.

    def _values(self) -> list[float]:
        assert self._plan is not None
        return self._goal_set.values(self._plan)

    def _hold_misses(self, places: Sequence[int]) -> None:
        """Let none of these goals be missed by more than it is now."""
        values = self._values()
        for place in places:
            goal = self._goal_set.goals[place]
            self._hold(place, values[place] if goal.miss(values[place]) > 0 else goal.target)

    def _hold(self, place: int, value: float) -> None:
        """Keep a goal's figure at this value or a better one."""
        model = self._program.model
        goal = self._goal_set.goals[place]
        figure = figure_in(model, goal)
        self._model.require(goal.direction * (figure - value) >= 0)
        if figure is model.makespan:
            self._program.expect_makespan(value)

    # What was proven.

    def _gap_of(self, level: Level, bound: float) -> float:
        """Return how far a level's cost could still fall, over max(1, cost)."""
        cost = float(level.cost(self._goal_set.misses(self._values())))
        room = cost - max(0.0, self._model.certain_cost(level) + bound)
        # A huge weight would blow rounding error up into a gap.
        if room <= CLEAR_OF_ROUNDING * level.cost(self._model.sizes):
            return 0.0
        return room / max(1.0, cost)

    def _most_income_under(self, level: Level, bound: float) -> float:
        """Return a bound on the income from a level's own bound, or infinity if it gives none.

        While the income target is missed, more income with no other miss larger lowers the level's cost.
        """
        if level.compares_groups or INCOME not in level.costs_per_unit:
            return math.inf
        values = self._values()
        room = max(0.0, self._model.objective_value(level, values) - bound)
        more_income = (room + CHECK_TOLERANCE * level.cost(self._model.sizes)) / level.costs_per_unit[INCOME]
        if more_income >= self._goal_set.income.miss(values[INCOME]):
            return math.inf
        return values[INCOME] + more_income


def _figures(tree: BranchAndBound, per_income: float) -> Figures | None:
    """Return the best plan so far, and the share that this stage leaves open."""
    plan = tree.best
    if plan is None or math.isinf(tree.bound):
        return None
    cost = tree.incumbent.cost
    size = min(1.0, per_income * abs(plan.income)) if per_income > 0 else abs(cost)
    return Figures(plan.income, plan.makespan, (cost - tree.bound) / (size or 1.0))
