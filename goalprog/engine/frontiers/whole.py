"""The frontier in whole units or steps: real plans beneath the divisible curve, which is their ceiling."""

from collections.abc import Iterator

import numpy as np

from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.dichotomic import dichotomic
from goalprog.engine.frontiers.divisible import DivisibleFrontier
from goalprog.engine.frontiers.ends import brief_deadline, find_ends
from goalprog.engine.frontiers.refining import refine
from goalprog.engine.search.program import Program, RuleProgram, program_of
from goalprog.engine.search.strategies import ExactStrategy, KernelStrategy
from goalprog.engine.search.tree import BranchAndBound
from models.checks import broken_limit
from models.plan import Candidate, candidate_of
from models.tolerances import OPTIMAL_GAP, ROUNDING_ERROR

# A plant with lots in the thousands has about as many efficient plans, and a chart needs only some of them.
# The search ends at this many if they lie evenly, and at twice as many in any case.
MOST_PLANS = 400
PLANS_IN_FIRST_OUTLINE = 50
# Working out the gap takes as long as many steps.
STEPS_BETWEEN_GAP_CHECKS = 100
# The divisible curve may take this share of the time.
SHARE_FOR_DIVISIBLE = 0.5


class WholeFrontier:
    """Rounds the divisible curve down, and refines that. `whole_frontier` picks the kind for a shop."""

    def __init__(self, program: Program, horizon: float) -> None:
        self.program = program
        self.bounds = BoundSets(find_ends(program), program.sizes, horizon)
        self._divisible = DivisibleFrontier(
            program_of(program.shop_type.divisible(), program.deadline), horizon
        )

    @property
    def divisible_bounds(self) -> BoundSets:
        """The bounds of the same plant in divisible units."""
        return self._divisible.bounds

    def steps(self) -> Iterator[None]:
        """Improve the bounds, and yield whenever they are worth showing."""
        divisible_steps = self._divisible.steps()
        next(divisible_steps)
        yield from self._first_plans(divisible_steps)
        for step, _ in enumerate(refine(self.program, self.bounds)):
            if self._has_enough_plans(step):
                return
            yield

    def _first_plans(self, divisible_steps: Iterator[None]) -> Iterator[None]:
        self._round_down(PLANS_IN_FIRST_OUTLINE)
        yield
        # Once the divisible curve is closer than the whole plans are to each other, more of it gains nothing.
        yield from self._refine_divisible(divisible_steps, close_enough=0.5 / MOST_PLANS)
        self._round_down(MOST_PLANS)
        yield
        tolerance = OPTIMAL_GAP / 2 * self.bounds.yardstick
        yield from self._add_weighted_sums(tolerance, precision=self.bounds.yardstick / MOST_PLANS)

    def _has_enough_plans(self, step: int) -> bool:
        plans = len(self.bounds.curve.cells)
        if plans > 2 * MOST_PLANS:
            return True
        return (
            plans > MOST_PLANS and step % STEPS_BETWEEN_GAP_CHECKS == 0 and self.bounds.gap < 2 / MOST_PLANS
        )

    def _refine_divisible(
        self, divisible_steps: Iterator[None], close_enough: float | None = None
    ) -> Iterator[None]:
        deadline = self.program.deadline
        seconds_kept = (1 - SHARE_FOR_DIVISIBLE) * deadline.remaining
        for _ in divisible_steps:
            if deadline.remaining < seconds_kept:
                return
            if close_enough is not None and self.divisible_bounds.gap < close_enough:
                return
            yield

    def _round_down(self, count: int) -> None:
        """Take over the divisible ceiling, and round down plans at even steps of income along its curve."""
        program = self.program
        divisible = self.divisible_bounds
        self.bounds.adopt_ceiling(divisible)
        cells = divisible.real_cells()
        if not cells:
            return
        place = 0
        for income in np.linspace(divisible.ends.quickest.income, cells[-1].at(cells[-1].end), count):
            while cells[place].at(cells[place].end) < income and place + 1 < len(cells):
                place += 1
            cell = cells[place]
            makespan = cell.start
            if cell.slope > 0:
                makespan += max(0, income - cell.height) / cell.slope
            assert cell.source is not None
            plan = cell.source.within(makespan)
            # An amount that is whole but for rounding error must not lose a step.
            amounts = program.domain.below(plan.amounts + ROUNDING_ERROR * program.domain.is_stepped)
            amounts = np.clip(amounts, program.box.lower, program.box.upper)
            if not broken_limit(program.shop, amounts):
                self.bounds.add_plan(candidate_of(program.shop_type, amounts, plan.configuration))

    def _add_weighted_sums(self, tolerance: float, precision: float) -> Iterator[None]:
        """Search for the best whole plan at each price of time that the corners so far suggest."""
        program = self.program
        bounds = self.bounds

        def best_at(price: float) -> Candidate:
            known = (cell.source.left for cell in bounds.curve.cells if cell.source)
            best_known = max(known, key=lambda plan: plan.net(price))
            program.charge_for_time(price)
            tree = BranchAndBound(program, lambda _: tolerance)
            tree.try_plan(best_known)
            tree.run(brief_deadline(program))
            if tree.best is None:
                return best_known
            bounds.add_plan(tree.best)
            return tree.best

        for _ in dichotomic([bounds.ends.quickest, bounds.ends.richest], best_at, lambda _: precision):
            yield


class ExactWholeFrontier(WholeFrontier):
    """For small shops, whose divisible curve and weighted-sum points are found exactly."""

    def _first_plans(self, divisible_steps: Iterator[None]) -> Iterator[None]:
        refining = self._refine_divisible(divisible_steps)
        if isinstance(self.program, RuleProgram):
            # That takes only a moment, so no outline is shown before it.
            for _ in refining:
                pass
        else:
            self._round_down(PLANS_IN_FIRST_OUTLINE)
            yield
            yield from refining
        self._round_down(MOST_PLANS)
        yield
        yield from self._add_weighted_sums(
            self.bounds.noise, precision=OPTIMAL_GAP / 2 * self.bounds.yardstick
        )


class AnnealedWholeFrontier(WholeFrontier):
    """For large shops. Annealing works in whole units directly, so the divisible curve is only outlined."""

    def _first_plans(self, divisible_steps: Iterator[None]) -> Iterator[None]:
        self._round_down(PLANS_IN_FIRST_OUTLINE)
        yield

    def _has_enough_plans(self, step: int) -> bool:
        """Its plans keep getting better, however many there are."""
        return False


def whole_frontier(program: Program, horizon: float) -> WholeFrontier:
    """Return the kind of search that suits the program's strategy."""
    if isinstance(program.strategy, ExactStrategy):
        return ExactWholeFrontier(program, horizon)
    if isinstance(program.strategy, KernelStrategy):
        return AnnealedWholeFrontier(program, horizon)
    return WholeFrontier(program, horizon)
