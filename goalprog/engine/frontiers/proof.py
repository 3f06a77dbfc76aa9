"""A small shop's whole frontier from one tree.

Each node keeps the range of makespans in which it might still beat the curve, and a line that bounds it
there. Neighbouring cells of the curve need much the same nodes, so this takes far fewer than a tree for each
cell.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.tracing import trace
from goalprog.engine.search.branching import Brancher, Subproblem
from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.program import Program
from models.bounds.interfaces import UNORDERED
from models.plant.shop import Vector

# The ceiling is lowered each time the widest gap, and a node's range is kept whole each time that range, has
# shrunk to this share.
SHRUNK = 0.7
# As shares of the tolerance: how far above the curve a relaxed solution must be to count, and a real plan.
RELAXED_MARGIN = 0.9
PLAN_MARGIN = 0.1


@dataclass(frozen=True)
class _Node:
    """From `start` to `end`, a subproblem's plans earn at most `net` after paying `price` for time."""

    subproblem: Subproblem = field(repr=False)
    start: float
    end: float
    price: float
    net: float


class _Gap(NamedTuple):
    """A range, within one cell of the curve, in which a node's line is above it, and by how much at most."""

    start: float
    end: float
    lack: float


class _Cells(NamedTuple):
    """Cells of the curve as arrays."""

    starts: Vector
    ends: Vector
    heights: Vector
    slopes: Vector

    @property
    def end_heights(self) -> Vector:
        return self.heights + self.slopes * (self.ends - self.starts)

    def between(self, start: float, end: float) -> "_Cells":
        """Return the parts that lie in a range."""
        inside = slice(self.ends.searchsorted(start, "right"), self.starts.searchsorted(end))
        starts = np.maximum(self.starts[inside], start)
        heights = self.heights[inside] + self.slopes[inside] * (starts - self.starts[inside])
        return _Cells(starts, np.minimum(self.ends[inside], end), heights, self.slopes[inside])


class FrontierProof:
    """Raises the curve and lowers the ceiling until they are within a tolerance of income."""

    def __init__(self, program: Program, bounds: BoundSets, tolerance: float) -> None:
        self._program = program
        self._bounds = bounds
        self._tolerance = tolerance
        self._brancher = Brancher(program)
        # A heap with the widest gap first, and of equal gaps the newest node. Both numbers are negated.
        self._open: list[tuple[float, int, _Node]] = []
        self._ages = itertools.count()
        # The most that is lacked in nodes which rounding error keeps from being split.
        self._unsettled_lack = 0.0
        self._read_curve()

    def steps(self) -> Iterator[None]:
        """Work through the tree, and yield after each node."""
        everything = Subproblem(UNORDERED, self._program.box)
        cells = self._cells
        self._keep(_Node(everything, cells.starts[0], cells.ends[-1], 0, self._bounds.ends.most_income))
        lack_of_ceiling = math.inf
        while self._open:
            negated_lack, _, node = heapq.heappop(self._open)
            if -negated_lack < SHRUNK * lack_of_ceiling:
                lack_of_ceiling = -negated_lack
                self._lower_ceiling(lack_of_ceiling)
            # The curve may have risen since the node was kept.
            gaps = self._gaps_of(node)
            if gaps:
                yield from self._solve(replace(node, start=gaps[0].start, end=gaps[-1].end))
                yield
        self._lower_ceiling(self._tolerance)

    def _solve(self, node: _Node) -> Iterator[None]:
        """Find the node's best line at the curve's own slope, and close, narrow or split the node."""
        program = self._program
        cells = self._cells.between(node.start, node.end)
        spans_several_cells = len(cells.starts) > 1
        price = float(cells.slopes[0])
        if spans_several_cells:
            price = float((cells.end_heights[-1] - cells.heights[0]) / (cells.ends[-1] - cells.starts[0]))
        lowest_net = np.minimum(
            cells.heights - price * cells.starts, cells.end_heights - price * cells.ends
        ).min()

        program.limit_makespan(node.start, node.end)
        program.charge_for_time(price)
        known, box, rules = node.subproblem
        relaxed = program.relax(
            known, box, cutoff=-lowest_net - RELAXED_MARGIN * self._tolerance, rules=rules
        )
        if relaxed is None:
            return
        node = replace(node, price=price, net=-relaxed.cost)
        gaps = self._gaps_of(node)
        if not gaps:
            return
        if spans_several_cells and not self._is_above_curve(relaxed.income, relaxed.makespan, RELAXED_MARGIN):
            self._split_range(node, gaps, relaxed.makespan)
        else:
            yield from self._branch(node, gaps, relaxed)

    def _branch(self, node: _Node, gaps: list[_Gap], relaxed: Optimum) -> Iterator[None]:
        """Deal with a relaxed solution above the curve: add it if it is a plan, and split the node if not."""
        verdict = self._brancher.verdict(node.subproblem, relaxed)
        has_raised_curve = False
        if verdict.allowed is not None:
            plan = self._program.plan_of(verdict.allowed)
            if self._is_above_curve(plan.income, plan.makespan, PLAN_MARGIN):
                cell = self._bounds.curve.cell_at(relaxed.makespan)
                yield from trace(
                    self._program, self._bounds, plan, cell.end - cell.start, self._tolerance / 10
                )
                self._read_curve()
                has_raised_curve = True

        if verdict.parts:
            for part in verdict.parts:
                self._keep(replace(node, subproblem=part))
        elif verdict.is_plan and has_raised_curve:
            # It may hold other plans that beat the new curve elsewhere.
            self._keep(node)
        else:
            self._unsettled_lack = max(self._unsettled_lack, *(gap.lack for gap in gaps))

    def _split_range(self, node: _Node, gaps: list[_Gap], makespan: float) -> None:
        """The node does not beat the curve at this makespan, so each side of it gets a line of its own."""
        count_before = sum(1 for gap in gaps if (gap.start + gap.end) / 2 < makespan)
        is_on_both_sides = 0 < count_before < len(gaps)
        has_shrunk = gaps[-1].end - gaps[0].start < SHRUNK * (node.end - node.start)
        if not is_on_both_sides and not has_shrunk:
            # Solving it again would give much the same line.
            count_before = len(gaps) // 2
        for side in (gaps[:count_before], gaps[count_before:]):
            if side:
                self._keep(replace(node, start=side[0].start, end=side[-1].end))

    def _is_above_curve(self, income: float, makespan: float, margin: float) -> bool:
        known = self._bounds.curve.at(makespan + self._bounds.instant(makespan) / 10)
        return income > known + margin * self._tolerance

    def _keep(self, node: _Node) -> None:
        gaps = self._gaps_of(node)
        if gaps:
            heapq.heappush(self._open, (-max(gap.lack for gap in gaps), -next(self._ages), node))

    def _gaps_of(self, node: _Node) -> list[_Gap]:
        """Return where the node's line is above the curve by more than the tolerance."""
        cells = self._cells.between(node.start, node.end)
        lacks_at_start = node.net + node.price * cells.starts - cells.heights
        lacks_at_end = lacks_at_start + (node.price - cells.slopes) * (cells.ends - cells.starts)
        gaps = []
        for cell in np.flatnonzero(np.maximum(lacks_at_start, lacks_at_end) > self._tolerance).tolist():
            start, end = cells.starts.item(cell), cells.ends.item(cell)
            at_start, at_end = lacks_at_start.item(cell), lacks_at_end.item(cell)
            if at_end < 0:
                end = start + (end - start) * at_start / (at_start - at_end)
            elif at_start < 0:
                start += (end - start) * at_start / (at_start - at_end)
            gaps.append(_Gap(start, end, max(at_start, at_end)))
        return gaps

    def _read_curve(self) -> None:
        bounds = self._bounds
        self._real_cells = bounds.real_cells()
        # The next cell may start with a jump, which is not this cell's to answer for.
        rows = [
            (cell.start, cell.end - bounds.instant(cell.end), cell.height, cell.slope)
            for cell in self._real_cells
        ]
        self._cells = _Cells(*np.array(rows).T.copy())

    def _lower_ceiling(self, lack: float) -> None:
        lack = max(lack, self._unsettled_lack)
        for cell in self._real_cells:
            self._bounds.add_bound(cell.start, cell.end, cell.slope, cell.at(0) + lack)
