"""The frontier in whole units or steps: real plans beneath the divisible curve, which is their ceiling."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from goalprog.frontiers.bound_sets import BoundSets
from goalprog.frontiers.dichotomic import Candidate, dichotomic
from goalprog.frontiers.divisible import DivisibleFrontier
from goalprog.frontiers.ends import brief, candidate_for, find_ends
from goalprog.frontiers.refine import refine
from goalprog.search.linear import OPTIMAL_GAP, Lots
from goalprog.search.program import Program
from goalprog.search.tree import Search
from models.plan import broken_limit

# A plant with lots in the thousands has about as many efficient plans; a chart needs only some of them.
MOST_PLANS = 400


class WholeFrontier:
    def __init__(self, program: Program, horizon: float) -> None:
        self.program = program
        self.bounds = BoundSets(find_ends(program), program.sizes, horizon)
        self.divisible = DivisibleFrontier(
            Program(replace(program.shop_type, steps=0 * program.domain.steps), program.deadline), horizon
        )

    def steps(self) -> Iterator[None]:
        divisible_steps = self.divisible.steps()
        next(divisible_steps)
        is_quick = self.program.tuning.is_small and self.program.tuning.is_exact
        if not is_quick:
            self._round_down(MOST_PLANS // 8)
            yield
        seconds_kept = self.program.deadline.remaining * (0.7 if self.program.tuning.is_large else 0.5)
        for _ in divisible_steps:
            is_close = not self.program.tuning.is_small and self.divisible.bounds.gap < 0.5 / MOST_PLANS
            if is_close or self.program.deadline.remaining < seconds_kept:
                break
            if not is_quick:
                yield
        self._round_down(MOST_PLANS)
        yield
        yield from self._weighted_sums()
        for step, _ in enumerate(refine(self.program, self.bounds)):
            plans = len(self.bounds.made.cells)
            # Working out the gap takes as long as many steps.
            is_dense = plans > MOST_PLANS and step % 100 == 0 and self.bounds.gap < 2 / MOST_PLANS
            if is_dense or plans > 2 * MOST_PLANS:
                return
            yield

    def _add(self, lots: Lots) -> Candidate:
        candidate = candidate_for(self.program, lots)
        self.bounds.add_plan(candidate)
        return candidate

    def _round_down(self, count: int) -> None:
        """Take over the divisible ceiling, and round plans at even steps of income along its curve."""
        divisible = self.divisible.bounds
        for bound in divisible.ceiling():
            self.bounds.add_bound(bound.start, bound.end, bound.slope, bound.at(0))
        if not (real := divisible.real_cells()):
            return
        cells = iter(real)
        cell = next(cells)
        for income in np.linspace(divisible.ends.quickest.income, real[-1].at(real[-1].end), count):
            while cell.at(cell.end) < income and (following := next(cells, None)):
                cell = following
            makespan = cell.start + max(0, income - cell.height) / cell.slope if cell.slope else cell.start
            assert cell.source
            candidate = cell.source.within(makespan)
            amounts = np.clip(
                self.program.domain.below(candidate.amounts + 1e-9 * self.program.domain.is_stepped),
                *self.program.box,
            )
            if not broken_limit(self.program.shop, amounts):
                self._add(replace(candidate, amounts=amounts))

    def _weighted_sums(self) -> Iterator[None]:
        program, bounds = self.program, self.bounds
        tolerance = OPTIMAL_GAP / 2 * bounds.yardstick

        def best_at(price: float) -> Candidate:
            known = (cell.source.left for cell in bounds.made.cells if cell.source)
            best = max(known, key=lambda candidate: candidate.net(price))
            program.charge_for_time(price)
            search = Search(program, lambda _: bounds.noise if program.tuning.is_small else tolerance)
            search.try_lots(best)
            search.run(brief(program))
            return self._add(search.best) if search.best else best

        precision = tolerance if program.tuning.is_small else bounds.yardstick / MOST_PLANS
        for _ in dichotomic([bounds.ends.quickest, bounds.ends.richest], best_at, lambda _: precision):
            yield
