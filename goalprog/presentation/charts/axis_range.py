"""Positions on a frontier chart, and the stretch of makespans and of incomes that it shows."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from goalprog.engine.frontiers.snapshot import Snapshot

# A target further out than this many times the frontier's span would flatten it, so it is drawn at the edge.
FURTHEST_TARGET = 1.0
# An order book's frontier is often narrow beside its own figures. A target within this share of them is near,
# and is drawn in its place for up to so many spans.
NEAR_SHARE = 0.2
FURTHEST_NEAR_TARGET = 5.0
# The free space at the high end of an axis, as a share of what it shows. The low end has a third of it.
MARGIN = 0.1
# The room on each side of a detailed plant's only plan, as a share of its figures.
ROOM_AROUND_ONE_PLAN = 0.12


class Outcome(Protocol):
    """Anything that has a makespan and an income, such as a plan, a point of the frontier or a target."""

    @property
    def makespan(self) -> float: ...

    @property
    def income(self) -> float: ...


class Position(NamedTuple):
    """A place on the chart: the makespan across, and the income up."""

    makespan: float
    income: float


class AxisRange(NamedTuple):
    """The two ends of an axis, and where on it each target is drawn."""

    low: float
    high: float
    targets: list[float]

    @property
    def length(self) -> float:
        """The distance from one end to the other."""
        return self.high - self.low

    def share_at(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 at the low end to 1 at the high end."""
        return (value - self.low) / self.length


def position_of(outcome: Outcome) -> Position:
    """Return the place on the chart that has this makespan and income."""
    return Position(outcome.makespan, outcome.income)


def frontier_extent(snapshot: Snapshot) -> tuple[Position, Position]:
    """Return the lower left and the upper right corner of what a chart must show of a frontier."""
    low, high = position_of(snapshot.quickest), position_of(snapshot.richest)
    if low != high or not snapshot.segments[0].left.detail:
        return low, high
    # An order book often has one plan. From zero, the axes would leave it and its targets in a corner.
    across, up = ROOM_AROUND_ONE_PLAN * low.makespan, ROOM_AROUND_ONE_PLAN * abs(low.income)
    return Position(low.makespan - across, low.income - up), Position(low.makespan + across, low.income + up)


def axis_range(low: float, high: float, targets: Sequence[float], others: Sequence[float] = ()) -> AxisRange:
    """Return the range of an axis that shows a frontier from `low` to `high`, and these targets.

    It also makes room for `others`. They never make it start at zero, or it would jump as they move.
    """
    span = high - low
    if span == 0:
        span = abs(high) or 1.0
    # The axis starts at zero if that takes no more room than the frontier itself.
    if 0 < low <= span:
        low = 0
    low, high = min([low, *others]), max([high, *others])

    reach = max(FURTHEST_TARGET * span, min(NEAR_SHARE * abs(high), FURTHEST_NEAR_TARGET * span))
    lowest_drawn = low - reach
    highest_drawn = high + reach
    drawn_targets = [min(max(target, lowest_drawn), highest_drawn) for target in targets]
    low = min([low, *drawn_targets])
    high = max([high, *drawn_targets])
    margin = MARGIN * max(span, high - low)
    return AxisRange(low - margin / 3, high + margin, drawn_targets)
