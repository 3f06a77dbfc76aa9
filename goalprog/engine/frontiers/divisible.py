"""The frontier in divisible units: the upper envelope of one concave curve for each configuration."""

from collections.abc import Iterator

import numpy as np

from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.dichotomic import dichotomic
from goalprog.engine.frontiers.ends import find_ends
from goalprog.engine.frontiers.refining import refine
from goalprog.engine.search.diagnosis import lost_plan
from goalprog.engine.search.program import Program, RuleProgram
from goalprog.engine.search.strategies import KernelStrategy
from models.bounds.interfaces import UNORDERED
from models.checks import broken_limit
from models.plan import Candidate, candidate_of
from models.plant.shop import Vector

# The precision of the first outline, and of the second, as shares of the highest income.
ROUGH_PRECISION = 4e-3
FINE_PRECISION = 3e-4
# Where the curve comes from annealing, the outline only has to give that its starting points.
PRECISION_BEFORE_ANNEALING = 2e-2


class DivisibleFrontier:
    """Outlines the frontier from the relaxation, and then refines it."""

    def __init__(self, program: Program, horizon: float) -> None:
        self.program = program
        self.bounds = BoundSets(find_ends(program), program.sizes, horizon)
        # The frontier of the relaxation, whose points need not be real plans.
        self._relaxed_corners = [self.bounds.ends.quickest, self.bounds.ends.richest]

    @property
    def divisible_bounds(self) -> BoundSets:
        """The bounds of the plant in divisible units, which are its own."""
        return self.bounds

    def steps(self) -> Iterator[None]:
        """Improve the bounds, and yield whenever they are worth showing.

        The first time, they have an outline.
        """
        program = self.program
        bounds = self.bounds
        precision = (
            PRECISION_BEFORE_ANNEALING if isinstance(program.strategy, KernelStrategy) else ROUGH_PRECISION
        )
        for _ in self._outline(precision * bounds.yardstick):
            pass
        yield
        if program.holds_every_plan:
            yield from self._outline(bounds.noise)
        elif isinstance(program, RuleProgram):
            # Its relaxation is close to the truth, so a finer outline is the quickest gain.
            yield from self._outline(FINE_PRECISION * bounds.yardstick)
        yield from refine(program, bounds)

    def _outline(self, precision: float) -> Iterator[None]:
        """Run a dichotomic search with the configuration left open.

        Each chord gives a bound and real plans.
        """
        program = self.program

        def best_at(price: float) -> Candidate:
            program.charge_for_time(price)
            # Cuts need not be chased beyond a tenth of the precision.
            slack = precision / (10 * price) if price > 0 else 0
            relaxed = program.relax(UNORDERED, program.box, slack=slack)
            if relaxed is None:
                raise lost_plan(program.shop)
            return Candidate(relaxed.makespan, relaxed.income, relaxed.amounts)

        corners = self._relaxed_corners[:1]
        start = 0.0
        for chord in dichotomic(self._relaxed_corners, best_at, lambda _: precision):
            self._add_plans_near(chord.left.amounts, chord.right.amounts)
            self.bounds.add_bound(start, chord.right.makespan, chord.price, chord.best.net(chord.price))
            corners.append(chord.right)
            start = chord.right.makespan
            yield
        self._relaxed_corners = corners

    def _add_plans_near(self, left: Vector, right: Vector) -> None:
        """Add real plans near two relaxed ones, and their mixes as far as one configuration holds."""
        program = self.program
        domain = program.domain
        if domain.has_choices:
            right = np.maximum(domain.below(domain.without_crumbs(right)), program.box.lower)
            configuration = program.scheduler.best(right)
            box = program.box_of(configuration)
            if box is None or broken_limit(program.shop, right):
                return
            left = np.clip(left, box.lower, box.upper)
            if broken_limit(program.shop, left):
                left = right
        else:
            configuration = program.scheduler.best(left + right)
        self.bounds.add_segment(
            candidate_of(program.shop_type, left, configuration),
            candidate_of(program.shop_type, right, configuration),
        )
