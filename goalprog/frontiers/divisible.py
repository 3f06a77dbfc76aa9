"""The frontier in divisible units: the upper envelope of one concave curve per configuration."""

from collections.abc import Iterator

import numpy as np

from goalprog.frontiers.bound_sets import BoundSets
from goalprog.frontiers.dichotomic import Candidate, dichotomic
from goalprog.frontiers.ends import candidate_of, find_ends
from goalprog.frontiers.refine import refine
from goalprog.search.diagnosis import lost_plan
from goalprog.search.program import Program
from models.plan import broken_limit
from models.plant.shop import Vector

# The precision of the first approximation, and of the second, as shares of the highest income.
PRECISIONS = (4e-3, 3e-4)


class DivisibleFrontier:
    def __init__(self, program: Program, horizon: float) -> None:
        self.program = program
        self.bounds = BoundSets(find_ends(program), program.sizes, horizon)
        self._outline = [self.bounds.ends.quickest, self.bounds.ends.richest]

    def steps(self) -> Iterator[None]:
        """Improve the bounds, yielding whenever it is worth showing."""
        program, bounds = self.program, self.bounds
        first, second = (share * bounds.yardstick for share in PRECISIONS)
        for _ in self._approximate(first):
            pass
        yield
        if program.tuning.is_exact:
            yield from self._approximate(bounds.noise if program.tuning.is_linear else second)
        yield from refine(program, bounds)

    def _approximate(self, tolerance: float) -> Iterator[None]:
        """Dichotomic search with the configuration left open. Each chord gives a bound and real plans."""
        program, bounds = self.program, self.bounds

        def best_at(price: float) -> Candidate:
            program.charge_for_time(price)
            relaxed = program.relax({}, program.box, slack=tolerance / (10 * price) if price else 0)
            if relaxed is None:
                raise lost_plan(program.shop)
            return Candidate(relaxed.makespan, relaxed.income, relaxed.amounts)

        outline, start = self._outline[:1], 0.0
        for chord in dichotomic(self._outline, best_at, lambda _: tolerance):
            self._add_between(chord.left.amounts, chord.right.amounts)
            bounds.add_bound(start, chord.right.makespan, chord.price, chord.best.net(chord.price))
            outline.append(chord.right)
            start = chord.right.makespan
            yield
        self._outline = outline

    def _add_between(self, left: Vector, right: Vector) -> None:
        """Real plans near two relaxed ones, and the way between them as far as one configuration holds."""
        program, bounds, domain = self.program, self.bounds, self.program.domain
        if not domain.has_choices:
            configuration = program.scheduler.best(left + right)
            bounds.add_segment(*(candidate_of(program, it, configuration) for it in (left, right)))
            return
        right = np.maximum(domain.below(domain.without_crumbs(right)), program.box[0])
        configuration = program.scheduler.best(right)
        if (box := program.box_of(configuration)) and not broken_limit(program.shop, right):
            left = np.clip(left, *box)
            left = right if broken_limit(program.shop, left) else left
            bounds.add_segment(*(candidate_of(program, it, configuration) for it in (left, right)))
