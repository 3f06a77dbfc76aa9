"""Lowering the ceiling of a frontier whose curve comes from annealing.

That curve changes all the time, so trees for its cells would not last. The axis is cut into fixed ranges
instead, each with a tree of its own, and the range with the widest gap gets the next steps.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from goalprog.engine.frontiers.annealing import FrontierAnnealing
from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.scaling import add_with_scaled_copies
from goalprog.engine.search.program import Program
from goalprog.engine.search.tree import BranchAndBound

RANGE_COUNT = 14
STEPS_PER_TURN = 10
# A range is halved once this share of its gap is due to the curve's bending away from the range's line.
SHARE_DUE_TO_BENDING = 0.3
MOST_RANGES = 200


class _Range:
    """A range of makespans, and the tree that bounds the net income there at one price of time."""

    def __init__(
        self, program: Program, bounds: BoundSets, start: float, end: float, tolerance: float
    ) -> None:
        self.start = start
        self.end = end
        self.price = max(0.0, (bounds.curve.at(end) - bounds.curve.at(start)) / (end - start))
        self.tree = BranchAndBound(program, lambda _: tolerance)
        self.tree.local_search_share = 0

    def nets_of_curve(self, bounds: BoundSets) -> list[float]:
        """Return the curve's net income at both ends of each of its cells in the range."""
        nets = []
        for cell in bounds.curve.over(self.start, self.end):
            for makespan in (max(cell.start, self.start), min(cell.end, self.end)):
                nets.append(cell.at(makespan) - self.price * makespan)
        return nets

    def lack(self, bounds: BoundSets) -> float:
        """Return the most income that the curve can lack in the range."""
        cells = bounds.curve.over(self.start, self.end)
        parts = (cell.part(max(cell.start, self.start), min(cell.end, self.end)) for cell in cells)
        return max(map(bounds.lack, parts), default=0.0)


class CeilingSearch:
    """Shares the main thread between the trees of the ranges and the annealing's results."""

    def __init__(
        self, program: Program, bounds: BoundSets, tolerance: float, annealing: FrontierAnnealing
    ) -> None:
        self._program = program
        self._bounds = bounds
        self._tolerance = tolerance
        self._annealing = annealing
        cells = bounds.real_cells()
        borders = np.linspace(cells[0].start, cells[-1].start, RANGE_COUNT + 1).tolist()
        # What each range lacked when it was last looked at. It can only have fallen since.
        self._lacks: dict[_Range, float] = {}
        for start, end in pairwise([*borders, cells[-1].end]):
            self._add_range(start, end)

    def steps(self) -> Iterator[None]:
        """Work until no range lacks more than the tolerance, and yield after each small step."""
        while self._lacks:
            yield from self._annealing.step()
            widest = max(self._lacks, key=self._lacks.__getitem__)
            lack = widest.lack(self._bounds)
            if lack <= self._tolerance:
                del self._lacks[widest]
            elif lack < self._lacks[widest]:
                self._lacks[widest] = lack
            else:
                yield from self._take_turn(widest, lack)
                if not self._annealing.is_at_work:
                    yield from self._annealing.search_without_kernels()

    def _take_turn(self, span: _Range, lack: float) -> Iterator[None]:
        program = self._program
        bounds = self._bounds
        nets = span.nets_of_curve(bounds)
        is_bent = max(nets) - min(nets) > SHARE_DUE_TO_BENDING * lack
        if span.tree.finished or (is_bent and span.tree.steps > 0 and len(self._lacks) < MOST_RANGES):
            del self._lacks[span]
            middle = (span.start + span.end) / 2
            self._add_range(span.start, middle)
            self._add_range(middle, span.end)
            return

        program.limit_makespan(span.start, span.end)
        program.charge_for_time(span.price)
        tree = span.tree
        # The tree need not look for plans that are no better than the curve's best there.
        tree.incumbent.cost = min(tree.incumbent.cost, -max(nets))
        for _ in range(STEPS_PER_TURN):
            if not tree.finished:
                tree.step(good_enough=-math.inf)
                yield
        bounds.add_bound(span.start, span.end, span.price, -tree.bound)
        if tree.best is not None:
            add_with_scaled_copies(program.shop_type, program.domain, bounds, tree.best)

    def _add_range(self, start: float, end: float) -> None:
        if not self._bounds.is_sliver(start, end):
            self._lacks[_Range(self._program, self._bounds, start, end, self._tolerance / 2)] = math.inf
