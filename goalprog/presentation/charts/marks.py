"""What moves on the frontier chart: the target, the plan and the miss between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.safe.frontier import Curve
from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.turns import Turn
from goalprog.engine.plan import Plan
from goalprog.presentation.charts.axis_range import (
    AxisRange,
    Outcome,
    Position,
    axis_range,
    frontier_extent,
    position_of,
)
from goalprog.presentation.charts.frontier_design import LONE_CORNERS, OWN, REGION
from goalprog.presentation.charts.picture import Rows
from goalprog.presentation.estimates import safe_makespan_in
from goalprog.tables.units import Units
from goalprog.whatif.clock import Rescaling

# These are shares of the chart's width and height. The room for text is what it needs on a phone.
WIDTH_PER_LETTER = 0.024
HEIGHT_FOR_LABEL_BELOW = 0.09
# A label that runs to the right of its mark must end before this.
LAST_LABEL_END = 0.95
# Beyond this, a label below its mark no longer runs to the right.
NEAR_RIGHT_EDGE = 0.85
# A mark within both of these distances from the plan would have its label over the plan's.
CROWDED_WIDTH = 0.1
CROWDED_HEIGHT = 0.05
NARROWEST_LABELLED_REGION = 0.35
# In a region that is lower than this, its label is level with the target's, and needs the width for both.
LOWEST_REGION_FOR_TWO_LINES = 0.22
NARROWEST_REGION_FOR_TWO_LABELS = 0.6


@dataclass(frozen=True)
class Overlay:
    """A second frontier to compare with, such as the plant before a what-if, and perhaps its plan."""

    label: str
    snapshot: Snapshot
    plan: Answer | None = None
    # What the legend calls the first frontier beside this one, if not by its usual name.
    own_label: str = ""
    # The units that its times are in, if they may differ from the chart's.
    units: Units | None = None
    # Under a confidence, this is drawn in place of its frontier.
    safe_curve: Curve = ()

    def rescaling_to(self, units: Units) -> Rescaling:
        """Return what puts its times on a chart in these units."""
        return Rescaling(self.units or units, units)


@dataclass(frozen=True)
class _Mark:
    # This picks the layer that draws it: "frame", "turn", "before", "own", "gain", "plan", "region", "target"
    # or "miss".
    kind: str
    title: str
    position: Position
    # The other end of a line, or the opposite corner of an area.
    end: Position | None = None
    # What the tooltip gives the figures of. For a far-off target that is not where it is drawn.
    outcome: Outcome | None = None
    # Whether the title is written on the chart, and not only in the tooltip.
    is_labelled: bool = False
    # The units of the outcome, if they may differ from the chart's.
    units: Units | None = None


class _LabelPlacement(NamedTuple):
    """How a label is aligned, and by how many pixels it lies to the right of its mark and below it."""

    align: str
    dx: float
    dy: float


LEFT_OF_MARK = _LabelPlacement("right", -14.0, 0.0)
RIGHT_OF_MARK = _LabelPlacement("left", 14.0, 0.0)
ABOVE_LEFT = _LabelPlacement("right", 0.0, -18.0)
ABOVE = _LabelPlacement("center", 0.0, -18.0)
ABOVE_RIGHT = _LabelPlacement("left", 9.0, -18.0)
BELOW_LEFT = _LabelPlacement("right", 0.0, 19.0)
BELOW = _LabelPlacement("center", 0.0, 19.0)
BELOW_RIGHT = _LabelPlacement("left", 9.0, 16.0)


def marks_table(
    snapshot: Snapshot,
    targets: Targets | None,
    plan: Plan | None,
    units: Units,
    turns: Sequence[Turn],
    other: Overlay | None,
    baseline: Baseline | None = None,
    also_shown: Sequence[Outcome] = (),
) -> Rows:
    """Return the chart's "answer" table, with a row for each mark that moves when the targets do.

    `turns` are the plans that other weights would give. The axes make room for `also_shown`.
    """
    place = _judged(plan) if plan else None
    has_extreme = bool(targets and targets.has_extreme)
    if targets and place:
        # An extreme has no place of its own, so it is drawn level with the plan.
        targets = targets.pinned_to(place.income, place.makespan)
    shown: list[Outcome] = [*frontier_extent(snapshot), *([place] if place else [])]
    if other:
        shown += [_placed(corner, other, units) for corner in frontier_extent(other.snapshot)]
    x_axis, y_axis = _axis_ranges(shown, targets, [*also_shown, *([baseline] if baseline else [])])
    # These two unseen marks are the corners of the chart.
    marks = [
        _Mark("frame", LONE_CORNERS.label, Position(x_axis.low, y_axis.low)),
        _Mark("frame", LONE_CORNERS.label, Position(x_axis.high, y_axis.high)),
    ]
    marks += _other_plan_marks(turns, other, place or snapshot.quickest, x_axis, y_axis, units)
    if baseline:
        marks += _own_plan_marks(baseline, units)

    # The upper left one of the plan and the target is labelled above, and the other below, so that no
    # label lies on the wrong mark.
    kind_labelled_above = "target"
    if place:
        marks.append(_Mark("plan", "Plan", place, outcome=place, is_labelled=True))
    if place and targets:
        drawn_target = Position(x_axis.targets[0], y_axis.targets[0])
        if place.income > drawn_target.income and place.makespan <= drawn_target.makespan:
            kind_labelled_above = "plan"
        if isinstance(plan, Answer):
            marks += _target_marks(targets, drawn_target, x_axis, y_axis, has_extreme)
            marks += _miss_marks(plan, drawn_target, units)

    rows = []
    for mark in marks:
        placement = _place_label(mark, x_axis, y_axis, is_above=mark.kind == kind_labelled_above)
        rows.append(_row(mark, placement, units))
    return rows


def _judged(plan: Plan) -> Position:
    """Return where a plan is drawn, which under a confidence is at its safe makespan."""
    return Position(safe_makespan_in(plan) or plan.makespan, plan.income)


def _own_plan_marks(baseline: Baseline, units: Units) -> list[_Mark]:
    """Return the planner's own plan, with lines up by the income to gain and back by the time to save."""
    own = position_of(baseline)
    marks = [_Mark("own", OWN.label, own, outcome=own)]
    if baseline.gain and baseline.gain > 0:
        richer = Position(own.makespan, own.income + baseline.gain)
        marks.append(_Mark("gain", f"{units.money(baseline.gain)} more", own, end=richer))
    if baseline.time_saved and baseline.time_saved > 0:
        quicker = Position(own.makespan - baseline.time_saved, own.income)
        marks.append(_Mark("gain", f"{units.delay(baseline.time_saved)} sooner", own, end=quicker))
    return marks


def _placed(outcome: Outcome, other: Overlay, units: Units) -> Position:
    """Return where an outcome of the overlay lies on a chart in these units."""
    return Position(other.rescaling_to(units).time(outcome.makespan), outcome.income)


def _axis_ranges(
    shown: Sequence[Outcome], targets: Targets | None, others: Sequence[Outcome]
) -> tuple[AxisRange, AxisRange]:
    """Return the ranges of makespans and of incomes that show these outcomes, the target and the others."""
    makespans = [outcome.makespan for outcome in shown]
    incomes = [outcome.income for outcome in shown]
    x_axis = axis_range(
        min(makespans),
        max(makespans),
        [targets.makespan] if targets else [],
        [other.makespan for other in others],
    )
    y_axis = axis_range(
        min(incomes), max(incomes), [targets.income] if targets else [], [other.income for other in others]
    )
    return x_axis, y_axis


def _other_plan_marks(
    turns: Sequence[Turn],
    other: Overlay | None,
    plan: Outcome,
    x_axis: AxisRange,
    y_axis: AxisRange,
    units: Units,
) -> list[_Mark]:
    """Return the marks of the plans that other weights would give, and of the overlay's plan."""

    def mark(kind: str, title: str, outcome: Outcome) -> _Mark:
        across = abs(outcome.makespan - plan.makespan) / x_axis.length
        up = abs(outcome.income - plan.income) / y_axis.length
        # A label that would lie over the plan's is left to the tooltip.
        has_room = across > CROWDED_WIDTH or up > CROWDED_HEIGHT
        return _Mark(kind, title, position_of(outcome), outcome=outcome, is_labelled=has_room)

    marks = [mark("turn", f"At {turn.percent}%", turn) for turn in turns]
    if other and other.plan:
        before = mark("before", other.label, _placed(_judged(other.plan), other, units))
        marks.append(replace(before, outcome=_judged(other.plan), units=other.units))
    return marks


def _target_marks(
    targets: Targets, drawn_target: Position, x_axis: AxisRange, y_axis: AxisRange, has_extreme: bool
) -> list[_Mark]:
    """Return the region in which a plan would meet both targets, and the target at its corner."""
    top_left = Position(x_axis.low, y_axis.high)
    width_needed = NARROWEST_LABELLED_REGION
    if 1 - y_axis.share_at(drawn_target.income) < LOWEST_REGION_FOR_TWO_LINES:
        width_needed = NARROWEST_REGION_FOR_TWO_LABELS
    is_region_wide = x_axis.share_at(drawn_target.makespan) > width_needed
    title = "Target" if drawn_target == position_of(targets) else "Target (far off)"
    return [
        _Mark(
            "region", REGION.label, top_left, end=drawn_target, is_labelled=is_region_wide and not has_extreme
        ),
        _Mark("target", title, drawn_target, outcome=targets, is_labelled=True),
    ]


def _miss_marks(plan: Answer, drawn_target: Position, units: Units) -> list[_Mark]:
    """Return the lines from the plan to the target: up by the shortfall, then across by the overrun."""
    marks = []
    place = _judged(plan)
    if plan.income_shortfall:
        title = f"{units.money(plan.income_shortfall)} short"
        marks.append(_Mark("miss", title, place, end=Position(place.makespan, drawn_target.income)))
    if plan.makespan_overrun:
        title = f"{units.delay(plan.makespan_overrun)} {units.too_long}"
        level = max(drawn_target.income, plan.income)
        start = Position(place.makespan, level)
        marks.append(_Mark("miss", title, start, end=Position(drawn_target.makespan, level)))
    return marks


def _place_label(mark: _Mark, x_axis: AxisRange, y_axis: AxisRange, is_above: bool) -> _LabelPlacement:
    """Return a place above or below the mark, or else beside it, that keeps its label inside the chart."""
    across = x_axis.share_at(mark.position.makespan)
    up = y_axis.share_at(mark.position.income)
    label_width = WIDTH_PER_LETTER * len(mark.title)
    overflows_left = across < label_width / 2
    overflows_right = across > 1 - label_width / 2

    if is_above:
        if overflows_left:
            return ABOVE_RIGHT
        return ABOVE_LEFT if overflows_right else ABOVE
    if up < HEIGHT_FOR_LABEL_BELOW:
        return RIGHT_OF_MARK if across + label_width < LAST_LABEL_END else LEFT_OF_MARK
    prefers_centre = mark.kind == "target" or across > NEAR_RIGHT_EDGE
    if overflows_left or not prefers_centre:
        return BELOW_RIGHT
    return BELOW_LEFT if overflows_right else BELOW


def _row(mark: _Mark, placement: _LabelPlacement, units: Units) -> dict[str, Any]:
    """Return a mark as a row of the table, under the names by which the design reads it."""
    end = mark.end or mark.position
    return {
        "kind": mark.kind,
        "title": mark.title,
        "makespan": float(mark.position.makespan),
        "income": float(mark.position.income),
        "to_makespan": float(end.makespan),
        "to_income": float(end.income),
        "earns": units.money(mark.outcome.income) if mark.outcome else "",
        "takes": (mark.units or units).when(mark.outcome.makespan) if mark.outcome else "",
        "label": mark.title if mark.is_labelled else "",
        "is_minor": mark.kind not in ("plan", "target"),
        # A click on a plan aims at it.
        "is_plan": mark.kind in ("plan", "turn"),
        "align": placement.align,
        "dx": placement.dx,
        "dy": placement.dy,
    }
