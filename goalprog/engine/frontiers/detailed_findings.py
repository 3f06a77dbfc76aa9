"""What is known of a detailed plant's frontier: the least late plans so far, and a ceiling over all plans."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from goalprog.engine.frontiers.dichotomic import corners
from goalprog.engine.frontiers.envelope import Cell, Envelope
from goalprog.engine.frontiers.result import Point
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot, frontier_through
from goalprog.engine.frontiers.spans import Spans, spans_between
from goalprog.engine.frontiers.warm_starts import segments_in
from goalprog.engine.search.deadline import Deadline
from models.detailed.figures import INCOME, LATENESS
from models.plan import Candidate
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import CLEAR_OF_ROUNDING, END_TOLERANCE, EXACT_WITH_CHOICES, UNSETTLED_GAP, WIDEST_GAP


class Lack(NamedTuple):
    """The most income that one cell of the curve may lack."""

    income: float
    cell: Cell[Segment | None]


class DetailedFindings:
    """All that a snapshot is made from. It outlasts the search, so that later plans can still be added."""

    def __init__(self, first: Candidate, end: float, sizes: Vector) -> None:
        """Plans count up to the makespan `end`, and their figures have about these sizes."""
        self.end = end
        self._income_size = sizes.item(INCOME)
        self._lateness_size = sizes.item(LATENESS)
        self.noise = CLEAR_OF_ROUNDING * self._income_size
        # That of all plans on the curve, and a proven least.
        self.lateness = math.inf
        self.least_lateness = 0.0
        # Both are proven for the plans that are no later.
        self.least_makespan = 0.0
        self.most_income = math.inf
        # Given if the frontier goes on beyond `end`.
        self.spans: Spans | None = None
        # The lowest of some lines is the highest of their negatives.
        self._negated_ceiling: Envelope[None] = Envelope(Cell(0.0, end, -math.inf, 0.0, None), 0.0)
        self.add(Segment.at(first))

    def add(self, segment: Segment) -> bool:
        """Return whether some plans lift the curve. If they are less late than it, they begin a new one."""
        left, right = segment.left, segment.right
        lateness = max(left.lateness, right.lateness)
        rounding = CLEAR_OF_ROUNDING * self._lateness_size
        if lateness > self.lateness + rounding or left.makespan >= self.end:
            return False
        if lateness < self.lateness - rounding:
            self.lateness = lateness
            self.curve: Envelope[Segment | None] = Envelope(
                Cell(0.0, self.end, -math.inf, 0.0, None), self.noise
            )
        before = list(self.curve.cells)
        if right.makespan > left.makespan and right.income > left.income:
            slope = (right.income - left.income) / (right.makespan - left.makespan)
            self.curve.lift(Cell(left.makespan, right.makespan, left.income, slope, segment))
        else:
            self.curve.lift(Cell(left.makespan, self.end, left.income, 0.0, Segment.at(left)))
        self.curve.lift(Cell(right.makespan, self.end, right.income, 0.0, Segment.at(right)))
        self._lift_quicker_equal(right)
        return self.curve.cells != before

    def _lift_quicker_equal(self, plan: Candidate) -> None:
        """Let a plan's level run take in the next, if that one is a slower plan with the same income."""
        cells = self.curve.cells
        for place, (cell, following) in enumerate(pairwise(cells)):
            if cell.source and cell.source.right is plan and cell.slope == following.slope == 0:
                if following.height <= cell.height + self.noise:
                    cells[place : place + 2] = [cell.part(cell.start, following.end)]
                return

    def adopt(self, shop_type: ShopType, warm_starts: Iterable[Segment], deadline: Deadline) -> bool:
        """Add plans from elsewhere until the deadline, and return whether any of them lifts the curve."""
        has_grown = False
        for warm_start in warm_starts:
            if deadline.passed:
                break
            for segment in segments_in(shop_type, warm_start):
                has_grown |= self.add(segment)
        return has_grown

    def cap(self, start: float, end: float, height: float, slope: float = 0.0) -> None:
        """Take note that between two makespans no plan earns more than a line, which begins at `height`."""
        if math.isfinite(height):
            self._negated_ceiling.lift(Cell(start, min(end, self.end), -height, -slope, None))

    def cap_income(self, most_income: float) -> None:
        """Take note that no plan earns more than this."""
        self.most_income = min(self.most_income, most_income)
        self.cap(0.0, self.end, most_income)

    @property
    def segments(self) -> list[Segment]:
        """The curve's efficient parts. A level run adds time and no income, so only its start counts."""
        segments: list[Segment] = []
        for cell in self._cells():
            assert cell.source is not None
            right = cell.source.within(cell.end)
            if not segments or right.income > segments[-1].right.income + self.noise:
                segments.append(Segment(cell.source.within(cell.start), right))
        return segments

    @property
    def yardstick(self) -> float:
        """The income that a gap is a share of."""
        cells = list(self._cells())
        return max(abs(cells[0].height), abs(cells[-1].at(cells[-1].end)), self.noise / EXACT_WITH_CHOICES)

    def lacks(self) -> list[Lack]:
        """Return what each cell of the curve may lack."""
        lacks = []
        for cell in self._cells():
            most = 0.0
            for line in self._negated_ceiling.over(cell.start, cell.end):
                ends = max(cell.start, line.start), min(cell.end, line.end)
                if not _is_sliver(*ends):
                    most = max(most, *(-line.at(makespan) - cell.at(makespan) for makespan in ends))
            lacks.append(Lack(most, cell))
        return lacks

    def snapshot(self, shop_type: ShopType) -> Snapshot:
        """Return the frontier that the findings show."""
        segments = self.segments
        pieces = self._pieces(segments)
        supported = self._supported([plan for piece in pieces for plan in piece])
        quickest, richest = supported[0], supported[-1]
        lack = max(lack.income for lack in self.lacks())
        gap = lack / self.yardstick if lack > self.noise else 0.0
        if quickest.makespan > self.least_makespan * (1 + END_TOLERANCE):
            gap = max(gap, 1 - self.least_makespan / quickest.makespan)
        if self.lateness > self.least_lateness + EXACT_WITH_CHOICES * self._lateness_size:
            gap = max(gap, UNSETTLED_GAP)
        return Snapshot(
            frontier=frontier_through(shop_type, min(gap, WIDEST_GAP), supported, pieces),
            ceiling=self._ceiling(quickest.makespan, richest.makespan),
            segments=tuple(segments),
            # Its ceiling is not that of the plant in divisible units.
            whole_units=False,
            least_makespan=min(self.least_makespan, quickest.makespan),
            most_income=math.inf if self.spans else max(self.most_income, richest.income),
            lack=lack + self.noise,
            spans=self.spans or spans_between(quickest, richest, self._income_size),
            horizon=self.end if self.spans else math.inf,
            least_lateness=self.least_lateness,
        )

    def _cells(self) -> Iterator[Cell[Segment | None]]:
        cells = self.curve.cells
        return (
            cell
            for cell in cells
            if cell.source and (cell is cells[-1] or not _is_sliver(cell.start, cell.end))
        )

    def _pieces(self, segments: list[Segment]) -> list[list[Candidate]]:
        """Return the corners of each run of segments that follow one another without a jump."""
        pieces: list[list[Candidate]] = []
        nearness = EXACT_WITH_CHOICES * self._income_size
        for segment in segments:
            last = pieces[-1][-1] if pieces else None
            goes_on = (
                last is not None
                and not segment.is_point
                and segment.left.makespan - last.makespan <= 4 * END_TOLERANCE * segment.right.makespan
                and segment.left.income - last.income <= nearness
            )
            if not goes_on:
                pieces.append([segment.left])
            if not segment.is_point:
                pieces[-1].append(segment.right)
        return [corners(piece, lambda _: self.noise) for piece in pieces]

    def _supported(self, plans: list[Candidate]) -> list[Candidate]:
        """Return the corners of the concave hull of plans that go by rising makespan and income."""
        hull = [plans[0]]
        for plan in plans[1:]:
            if plan.makespan <= hull[-1].makespan or plan.income <= hull[-1].income:
                continue
            while len(hull) > 1:
                price = (plan.income - hull[-2].income) / (plan.makespan - hull[-2].makespan)
                if hull[-1].net(price) > plan.net(price) + self.noise:
                    break
                hull.pop()
            hull.append(plan)
        return hull

    def _ceiling(self, first: float, last: float) -> tuple[Point, ...]:
        points = []
        for line in self._negated_ceiling.cells:
            if line.end > first and line.start <= last and not _is_sliver(line.start, line.end):
                for makespan in (max(line.start, first), min(line.end, last)):
                    points.append(Point(-line.at(makespan), makespan))
        return tuple(points)


def _is_sliver(start: float, end: float) -> bool:
    return end - start <= END_TOLERANCE * end
