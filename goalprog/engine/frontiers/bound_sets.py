"""What is known of a frontier so far: the *curve* of incomes that can be made, and a *ceiling* above it."""

from dataclasses import dataclass

from goalprog.engine.frontiers.envelope import Cell, Envelope
from goalprog.engine.frontiers.segments import Segment
from models.plan import Candidate
from models.plant.magnitudes import Magnitudes
from models.tolerances import CLEAR_OF_ROUNDING, LEGIBLE, NOISES_IN_A_REAL_GAIN, ROUNDING_ERROR, SAME_MAKESPAN

# A cell of the curve. Its source is None before the first plan.
CurveCell = Cell[Segment | None]


@dataclass(frozen=True)
class Ends:
    """The quickest plan and the richest one that are known, and the proven limits beyond them."""

    quickest: Candidate
    richest: Candidate
    least_makespan: float
    most_income: float


class BoundSets:
    """The curve and the ceiling. Both only ever move towards each other."""

    def __init__(self, ends: Ends, sizes: Magnitudes, horizon: float) -> None:
        """Makespans beyond the horizon are left out."""
        self.ends = ends
        self.horizon = horizon
        self._sizes = sizes
        # Gaps are shares of this, the highest income within the horizon.
        self.yardstick = abs(ends.richest.income) * min(1.0, horizon / (ends.richest.makespan or 1.0))
        if self.yardstick < LEGIBLE * sizes.income:
            # A shop that at best breaks even still needs one.
            self.yardstick = abs(ends.quickest.income) or sizes.income
        # Incomes that are closer than this count as one.
        self.noise = ROUNDING_ERROR * max(self.yardstick, abs(ends.quickest.income), sizes.income / 100)

        self._end = min(horizon, 2 * ends.richest.makespan + sizes.makespan)
        below_any_plan = min(0, ends.quickest.income) - self.yardstick
        self.curve: Envelope[Segment | None] = Envelope(
            Cell(0, self._end, below_any_plan, 0, None), self.noise / 10
        )
        # Negating turns the lowest of the bounds into an upper envelope.
        self._negated_ceiling = Envelope(Cell(0, self._end, -ends.most_income, 0, None), self.noise / 10)
        self.add_plan(ends.quickest)
        self.add_plan(ends.richest)

    def instant(self, makespan: float) -> float:
        """Return the difference below which two makespans of this size count as one."""
        return SAME_MAKESPAN * makespan + CLEAR_OF_ROUNDING * self._sizes.makespan

    # The curve.

    def add_plan(self, plan: Candidate) -> None:
        """Lift the curve to a plan's income, from its makespan on."""
        self.curve.lift(Cell(plan.makespan, self._end, plan.income, 0, Segment.at(plan)))

    def add_segment(self, one: Candidate, other: Candidate) -> None:
        """Lift the curve to two plans of one configuration, and to every mix of them."""
        left, right = sorted((one, other), key=lambda plan: plan.makespan)
        if right.makespan > left.makespan and right.income > left.income + self.noise:
            slope = (right.income - left.income) / (right.makespan - left.makespan)
            self.curve.lift(Cell(left.makespan, right.makespan, left.income, slope, Segment(left, right)))
        elif left.income > self.curve.at(left.makespan):
            self.add_plan(left)
        if right.income > self.curve.at(right.makespan):
            self.add_plan(right)

    def adopt(self, segment: Segment) -> bool:
        """Add what was found elsewhere if it is clearly better than the curve, and return whether it was."""
        ends = (segment.left, segment.right)
        is_in_range = all(plan.makespan < self._end for plan in ends)
        is_better = is_in_range and any(self._clearly_beats_curve(plan) for plan in ends)
        if is_better:
            self.add_segment(*ends)
        return is_better

    def _clearly_beats_curve(self, plan: Candidate) -> bool:
        known = self.curve.at(plan.makespan + self.instant(plan.makespan))
        return plan.income > known + NOISES_IN_A_REAL_GAIN * self.noise

    def real_cells(self) -> list[CurveCell]:
        """Return the cells of the curve that have plans, and are more than an instant wide."""
        return [cell for cell in self.curve.cells if cell.source and not self.is_sliver(cell.start, cell.end)]

    # The ceiling.

    def add_bound(self, start: float, end: float, price: float, net: float) -> None:
        """Note that no plan with a makespan in this range earns more than `net` after paying for its time."""
        self._negated_ceiling.lift(Cell(start, end, -net - price * start, -price, None))

    def ceiling(self) -> list[Cell[None]]:
        """Return the income that no plan passes, as cells."""
        return [
            Cell(cell.start, cell.end, -cell.height, -cell.slope, None)
            for cell in self._negated_ceiling.cells
        ]

    def adopt_ceiling(self, other: "BoundSets") -> None:
        """Take over the ceiling of a plant that has every plan of this one."""
        for cell in other.ceiling():
            self.add_bound(cell.start, cell.end, cell.slope, cell.at(0))

    # The gap between them.

    def lack(self, cell: CurveCell) -> float:
        """Return the most income that a cell of the curve can lack."""
        most = 0.0
        for negated in self._negated_ceiling.over(cell.start, cell.end):
            start = max(cell.start, negated.start)
            end = min(cell.end, negated.end)
            if not self.is_sliver(start, end):
                most = max(most, -negated.at(start) - cell.at(start), -negated.at(end) - cell.at(end))
        return most

    def most_lacked(self, after: float = 0.0) -> float:
        """Return the most income that the curve can lack at any makespan beyond this one."""
        cells = [
            cell.part(max(after, cell.start), cell.end) for cell in self.real_cells() if cell.end > after
        ]
        return max(map(self.lack, cells), default=0.0)

    @property
    def gap_of_start(self) -> float:
        """The share by which a plan may be quicker than the first. There the curve has no income to lack."""
        first = self.real_cells()[0].start
        if self.is_sliver(self.ends.least_makespan, first):
            return 0.0
        return 1 - self.ends.least_makespan / first

    @property
    def gap(self) -> float:
        """The frontier's proven gap."""
        return max(self.gap_of_start, self.most_lacked() / self.yardstick)

    def is_sliver(self, start: float, end: float) -> bool:
        """Return whether a range is too narrow to be told from a single makespan."""
        return end - start <= 2 * self.instant(start)
