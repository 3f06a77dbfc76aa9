"""A small shop's whole frontier from one tree.

Each case keeps the range of makespans where it might still beat the curve, and a line that bounds it there.
Neighbouring cells need much the same cases, so this takes far fewer than a tree for each cell.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from goalprog.frontiers.bound_sets import BoundSets, Made
from goalprog.frontiers.ends import candidate_for
from goalprog.frontiers.tracing import trace
from goalprog.search.cases import Brancher, Case
from goalprog.search.linear import Solution
from goalprog.search.program import Program


@dataclass(frozen=True)
class Doubt:
    """From `start` to `end`, a case's plans earn at most `net` after paying `price` for their time."""

    case: Case = field(repr=False)
    start: float
    end: float
    price: float
    net: float


class FrontierProof:
    def __init__(self, program: Program, bounds: BoundSets, tolerance: float) -> None:
        self._program, self._bounds, self._tolerance = program, bounds, tolerance
        self._brancher, self._ages = Brancher(program), itertools.count(0, -1)
        self._open: list[tuple[float, int, Doubt]] = []
        # The most that is lacked in cases which rounding error keeps from being split.
        self._unsettled = 0.0
        self._read_curve()

    def steps(self) -> Iterator[None]:
        """The widest gap comes first."""
        most, published = self._bounds.ends.most_income, math.inf
        self._keep(Doubt(({}, self._program.box), self._starts[0], self._ends[-1], 0, most))
        while self._open:
            if (lack := -self._open[0][0]) < 0.7 * published:
                self._publish(published := lack)
            doubt = heapq.heappop(self._open)[2]
            if parts := self._parts(doubt):
                yield from self._settle(replace(doubt, start=parts[0][1].start, end=parts[-1][1].end))
                yield
        self._publish(self._tolerance)

    def _settle(self, doubt: Doubt) -> Iterator[None]:
        program, made = self._program, self._bounds.made
        starts, ends, heights, slopes = self._curve_within(doubt)
        rise = heights[-1] + slopes[-1] * (ends[-1] - starts[-1]) - heights[0]
        price = float(rise / (ends[-1] - starts[0]) if len(starts) > 1 else slopes[0])
        beaten = (
            np.minimum(heights - price * starts, heights + slopes * (ends - starts) - price * ends)
        ).min()
        program.limit_makespan(doubt.start, doubt.end)
        program.charge_for_time(price)
        relaxed = program.relax(*doubt.case, cutoff=-beaten - 0.9 * self._tolerance)
        if not relaxed or not (parts := self._parts(doubt := replace(doubt, price=price, net=-relaxed.cost))):
            return
        if len(starts) > 1 and not self._is_above(relaxed.income, relaxed.makespan):
            self._keep_apart(parts, relaxed.makespan, doubt.end - doubt.start)
            return
        cases, lots, is_real = self._brancher.verdict(*doubt.case, relaxed)
        if is_better := bool(lots and self._beats_curve(lots)):
            assert lots
            yield from trace(
                program, self._bounds, lots, made.cell_at(relaxed.makespan), self._tolerance / 10
            )
            self._read_curve()
        for case in cases or ([doubt.case] if is_real and is_better else []):
            self._keep(replace(doubt, case=case))
        if not cases and not (is_real and is_better):
            self._unsettled = max(self._unsettled, *(lack for lack, _ in parts))

    def _keep_apart(self, parts: list[tuple[float, Doubt]], makespan: float, width: float) -> None:
        """The case does not beat the curve at this makespan, so each side gets a line of its own."""
        before = sum(part.start + part.end < 2 * makespan for _, part in parts)
        has_shrunk = parts[-1][1].end - parts[0][1].start < 0.7 * width
        middle = before if 0 < before < len(parts) or has_shrunk else len(parts) // 2
        for side in filter(None, (parts[:middle], parts[middle:])):
            self._keep(replace(side[0][1], end=side[-1][1].end))

    def _beats_curve(self, lots: Solution) -> bool:
        candidate = candidate_for(self._program, lots)
        return self._is_above(candidate.income, candidate.makespan, share=0.1)

    def _is_above(self, income: float, makespan: float, share: float = 0.9) -> bool:
        made = self._bounds.made.at(makespan + self._bounds.instant(makespan) / 10)
        return income > made + share * self._tolerance

    def _keep(self, doubt: Doubt) -> None:
        if parts := self._parts(doubt):
            heapq.heappush(self._open, (-max(lack for lack, _ in parts), next(self._ages), doubt))

    def _parts(self, doubt: Doubt) -> list[tuple[float, Doubt]]:
        """In each cell of the curve, where the line is above it, and by how much."""
        starts, ends, heights, slopes = self._curve_within(doubt)
        left = doubt.net + doubt.price * starts - heights
        right = left + (doubt.price - slopes) * (ends - starts)
        parts, tolerance = [], self._tolerance
        for k in np.flatnonzero(np.maximum(left, right) > tolerance).tolist():
            start, end, first, last = starts.item(k), ends.item(k), left.item(k), right.item(k)
            if min(first, last) < 0:
                crossing = start + (end - start) * first / (first - last)
                start, end = (start, crossing) if first > 0 else (crossing, end)
            parts.append((max(first, last), Doubt(doubt.case, start, end, doubt.price, doubt.net)))
        return parts

    def _curve_within(self, doubt: Doubt) -> tuple[np.ndarray, ...]:
        inside = slice(self._ends.searchsorted(doubt.start, "right"), self._starts.searchsorted(doubt.end))
        starts, slopes = np.maximum(self._starts[inside], doubt.start), self._slopes[inside]
        heights = self._heights[inside] + slopes * (starts - self._starts[inside])
        return starts, np.minimum(self._ends[inside], doubt.end), heights, slopes

    def _read_curve(self) -> None:
        bounds = self._bounds
        self._cells: list[Made] = bounds.real_cells()
        # The next cell may start with a jump, which is not this cell's to answer for.
        rows = [(it.start, it.end - bounds.instant(it.end), it.height, it.slope) for it in self._cells]
        self._starts, self._ends, self._heights, self._slopes = np.array(rows).T.copy()

    def _publish(self, lack: float) -> None:
        for cell in self._cells:
            self._bounds.add_bound(cell.start, cell.end, cell.slope, cell.at(0) + max(lack, self._unsettled))
