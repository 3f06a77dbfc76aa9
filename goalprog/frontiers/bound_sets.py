"""What is known of a frontier so far: the income that can be made, and the income that cannot be passed."""

from dataclasses import dataclass

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.ends import Ends
from goalprog.frontiers.envelope import Cell, Envelope
from models.plant.magnitudes import Magnitudes


@dataclass(frozen=True, eq=False)
class Segment:
    """Two plans that fit one configuration, and so every mix of them. Both may be the same plan."""

    left: Candidate
    right: Candidate

    def within(self, makespan: float) -> Candidate:
        left, right = self.left, self.right
        if makespan >= right.makespan:
            return right
        if makespan <= left.makespan:
            return left
        share = (makespan - left.makespan) / (right.makespan - left.makespan)
        # Written so that an amount that is the same at both ends stays exactly that.
        amounts = left.amounts + share * (right.amounts - left.amounts)
        return Candidate(
            makespan, left.income + share * (right.income - left.income), amounts, left.configuration
        )


Made = Cell[Segment | None]


class BoundSets:
    def __init__(self, ends: Ends, sizes: Magnitudes, horizon: float) -> None:
        """Makespans beyond the horizon are left out."""
        self.ends, self._sizes, self.horizon = ends, sizes, horizon
        # Gaps are shares of the highest income; a shop that at best breaks even still needs a yardstick.
        self.yardstick = abs(ends.richest.income) * min(1.0, horizon / (ends.richest.makespan or 1.0))
        if self.yardstick < 1e-6 * sizes.income:
            self.yardstick = abs(ends.quickest.income) or sizes.income
        self.noise = 1e-9 * max(self.yardstick, abs(ends.quickest.income), 0.01 * sizes.income)
        self._end = min(horizon, 2 * ends.richest.makespan + sizes.makespan)
        nothing = min(0, ends.quickest.income) - self.yardstick
        self.made: Envelope[Segment | None] = Envelope(Cell(0, self._end, nothing, 0, None), self.noise / 10)
        # Negated, which turns the lowest of the bounds into an upper envelope.
        self._unreachable = Envelope(Cell(0, self._end, -ends.most_income, 0, None), self.noise / 10)
        self.add_plan(ends.quickest)
        self.add_plan(ends.richest)

    def instant(self, makespan: float) -> float:
        """Makespans closer than this count as one. It exceeds the solver's tolerance."""
        return 1e-7 * makespan + 1e-8 * self._sizes.makespan

    def add_plan(self, candidate: Candidate) -> None:
        self.made.lift(
            Cell(candidate.makespan, self._end, candidate.income, 0, Segment(candidate, candidate))
        )

    def add_segment(self, one: Candidate, other: Candidate) -> None:
        left, right = sorted((one, other), key=lambda candidate: candidate.makespan)
        if right.makespan > left.makespan and right.income > left.income + self.noise:
            slope = (right.income - left.income) / (right.makespan - left.makespan)
            self.made.lift(Cell(left.makespan, right.makespan, left.income, slope, Segment(left, right)))
        elif left.income > self.made.at(left.makespan):
            self.add_plan(left)
        if right.income > self.made.at(right.makespan):
            self.add_plan(right)

    def adopt(self, segment: Segment) -> bool:
        """Add what was found elsewhere, if it is news."""
        ends = segment.left, segment.right
        is_news = max(it.makespan for it in ends) < self._end and any(
            it.income > self.made.at(it.makespan + self.instant(it.makespan)) + 1e3 * self.noise
            for it in ends
        )
        if is_news:
            self.add_segment(*ends)
        return is_news

    def add_bound(self, start: float, end: float, price: float, net: float) -> None:
        """No plan with a makespan in this range earns more than `net` after paying `price` for its time."""
        self._unreachable.lift(Cell(start, end, -net - price * start, -price, None))

    def ceiling(self) -> list[Cell[None]]:
        return [
            Cell(cell.start, cell.end, -cell.height, -cell.slope, None) for cell in self._unreachable.cells
        ]

    def real_cells(self) -> list[Made]:
        return [cell for cell in self.made.cells if cell.source and not self._is_sliver(cell.start, cell.end)]

    def lack(self, cell: Made) -> float:
        """The most income that this cell can lack."""
        worst = 0.0
        for bound in self._unreachable.over(cell.start, cell.end):
            start, end = max(cell.start, bound.start), min(cell.end, bound.end)
            if not self._is_sliver(start, end):
                worst = max(worst, -bound.at(start) - cell.at(start), -bound.at(end) - cell.at(end))
        return worst

    @property
    def doubt_of_start(self) -> float:
        """Left of its first plan a frontier has no income to lack, so doubt there is a share of time."""
        first, least = self.real_cells()[0].start, self.ends.least_makespan
        return 0.0 if self._is_sliver(least, first) else 1 - least / first

    def most_lacked(self, after: float = 0.0) -> float:
        cells = [
            cell.part(max(after, cell.start), cell.end) for cell in self.real_cells() if cell.end > after
        ]
        return max(map(self.lack, cells), default=0.0)

    @property
    def gap(self) -> float:
        return max(self.doubt_of_start, self.most_lacked() / self.yardstick)

    def _is_sliver(self, start: float, end: float) -> bool:
        return end - start <= 2 * self.instant(start)
