"""The frontier, with the targets and the plan on it.

The picture's tables are "lines" for the curves, "picks" for the plans that can be clicked, and "answer" and
"highlights" for the marks and the lines that move. Varying times add "spread" and "safety".
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.frontiers.pricing import Pricing, best_net, within_bounds
from goalprog.engine.frontiers.result import Point
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.safe.frontier import Curve
from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.turns import Turn
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import Assessment
from goalprog.presentation.charts.axis_range import Outcome, Position, position_of
from goalprog.presentation.charts.frontier_design import frontier_design
from goalprog.presentation.charts.marks import Overlay, marks_table
from goalprog.presentation.charts.picture import Picture, Rows
from goalprog.presentation.charts.spread import bars_for, safe_staircase, spread_table
from goalprog.presentation.charts.time_axis import style_of, tick_values, ticks_between
from goalprog.presentation.curve import flats, is_in_whole_units, jumps, staircase
from goalprog.presentation.estimates import sure_words
from goalprog.presentation.verdict import ON_TARGET
from goalprog.tables.units import Units
from goalprog.whatif.clock import Rescaling

CLICKABLE_PLANS = 120
# A table that drops out of the cache has to be sent to its browser again.
CACHED_FRONTIERS = 48
# The area of a weighted-sum point's ring, for up to so many points. Many large rings would hide the curve.
RING_SIZES = {12: 150.0, 50: 70.0, math.inf: 16.0}
# The band takes the foot of a jump this share of its makespan before the jump.
JUST_BEFORE = 1e-9

# A second frontier, and what puts its times on the chart's scale.
_OtherFrontier = tuple[Snapshot, Rescaling]


class _LinePoint(NamedTuple):
    """A row of the "lines" table. `frontier_design` lists the kinds."""

    kind: str
    # The points of one kind and one piece are joined.
    piece: int
    makespan: float
    income: float
    # The upper edge of the band. For any other kind it repeats the income.
    ceiling: float


def frontier_picture(
    snapshot: Snapshot,
    targets: Targets | None,
    answer: Plan | None,
    units: Units,
    other: Overlay | None = None,
    pricing: Pricing | None = None,
    is_clickable: bool = True,
    has_table_steps: bool = False,
    turns: Sequence[Turn] = (),
    shows_gap: bool = True,
    *,
    baseline: Baseline | None = None,
    assessment: Assessment | None = None,
    safe_curve: Curve = (),
) -> Picture:
    """Return the chart of a frontier, with the targets and the plan if there are any.

    `other` is a second frontier to compare with. `pricing` marks the plans that suit the user's price of
    time. `turns` are the plans that other weights would give. `shows_gap` draws what is not ruled out.
    `baseline` marks the planner's own plan, `assessment` adds the spread of the plan's finish, and
    `safe_curve` is the frontier under the targets' confidence.
    """
    other_frontier = None
    if other and not other.safe_curve:
        other_frontier = other.snapshot, other.rescaling_to(units)
    has_corners = is_clickable and not safe_curve
    lines, kinds = _fixed_lines(snapshot, other_frontier, has_table_steps, has_corners, shows_gap)
    tables: dict[str, pd.DataFrame | Rows] = {"lines": lines}
    highlights = _cost_of_goals(snapshot, answer) + _priced_plans(snapshot, pricing or Pricing())
    safe_lines = _safe_lines(safe_curve, other, units)
    for name, points in (("highlights", highlights), ("safety", safe_lines)):
        if points:
            tables[name] = [point._asdict() | {"step": step} for step, point in enumerate(points)]
            kinds |= {point.kind for point in points}

    if is_clickable:
        tables["picks"] = _safe_picks(safe_curve, units) if safe_curve else _clickable_plans(snapshot, units)
        kinds |= {"picks"}
    if baseline:
        kinds |= {"own"}
    bars = bars_for(answer, assessment)
    also_shown: list[Outcome] = [*safe_lines]
    if answer and bars:
        also_shown += [Position(bars[0].begin, answer.income), Position(bars[-1].end, answer.income)]
    marks = marks_table(snapshot, targets, answer, units, turns, other, baseline, also_shown)
    tables["answer"] = marks

    # The first two marks are the corners of the chart.
    window = {
        "makespans": [mark["makespan"] for mark in marks[:2]],
        "incomes": [mark["income"] for mark in marks[:2]],
    }
    if bars:
        tables["spread"] = spread_table(bars, targets.deadline if targets else None, *window["incomes"])
        kinds |= {"spread"}
    ticks = ticks_between(units, snapshot.richest.makespan, *window["makespans"])
    labels = (other.label, other.own_label) if other else ("", "")
    design = frontier_design(units, style_of(ticks), kinds, *labels, sure_words(targets))
    return Picture(design, tables, window | tick_values(ticks))


@lru_cache(maxsize=8)
def lines_table(snapshot: Snapshot, other: _OtherFrontier | None) -> pd.DataFrame:
    """Return the "lines" table: the points of every line that belongs to a frontier and to its overlay."""
    frontier = snapshot.frontier
    points = _line_points("corners", [frontier.supported])
    points += _line_points("curve", [piece for piece in frontier.curve if len(piece) > 1])
    points += _line_points("plans", [piece for piece in frontier.curve if len(piece) == 1])
    points += _line_points("bridge", flats(frontier))
    points += _line_points("jump", jumps(frontier))
    if snapshot.whole_units:
        points += _line_points("ceiling", [snapshot.ceiling or frontier.supported])
    elif frontier.status != "optimal":
        points += _band_points(snapshot)
    if other:
        other_snapshot, rescaling = other
        points += _line_points("other", [rescaling.line(staircase(other_snapshot.frontier))])

    ring_size = next(size for most, size in RING_SIZES.items() if len(frontier.supported) <= most)
    # "step" is the order in which a line's points are joined.
    return pd.DataFrame(points).assign(step=np.arange(len(points), dtype=np.int32), size=ring_size)


def kinds_of(snapshot: Snapshot, lines: pd.DataFrame) -> frozenset[str]:
    """Return the kinds of line that a design must draw, and "whole" if its plans may be called whole."""
    kinds = set(lines["kind"].unique())
    if snapshot.whole_units and is_in_whole_units(snapshot.frontier):
        kinds.add("whole")
    return frozenset(kinds)


@lru_cache(maxsize=CACHED_FRONTIERS)
def _fixed_lines(
    snapshot: Snapshot,
    other: _OtherFrontier | None,
    has_table_steps: bool,
    with_corners: bool,
    with_gap: bool,
) -> tuple[pd.DataFrame, frozenset[str]]:
    """Return the lines that do not move with the targets, and their kinds."""
    lines = lines_table(snapshot, other)
    # Where the table itself rules out divisible amounts, their curve serves only to limit a gap.
    if has_table_steps and snapshot.frontier.status == "optimal":
        lines = lines[lines["kind"] != "ceiling"]
    if not with_gap:
        lines = lines[~lines["kind"].isin(["ceiling", "band"])]
    if not with_corners:
        lines = lines[lines["kind"] != "corners"]
    return lines, kinds_of(snapshot, lines)


def _line_points(kind: str, pieces: Iterable[Sequence[Outcome]]) -> list[_LinePoint]:
    return [
        _LinePoint(kind, piece_number, point.makespan, point.income, ceiling=point.income)
        for piece_number, piece in enumerate(pieces)
        for point in piece
    ]


def _band_points(snapshot: Snapshot) -> list[_LinePoint]:
    """Return the band between the income that is reached and the income that is not yet ruled out."""
    lower_edge = staircase(snapshot.frontier)
    upper_edge = snapshot.ceiling or lower_edge
    # An area has one height at each makespan, so the foot of a jump is taken just before it.
    before_jumps = {foot.makespan * (1 - JUST_BEFORE) for foot, _ in jumps(snapshot.frontier)}
    makespans = sorted(before_jumps | {point.makespan for point in (*lower_edge, *upper_edge)})
    incomes = _incomes_along(lower_edge, makespans)
    ceilings = _incomes_along(upper_edge, makespans)
    return [
        _LinePoint("band", 0, makespan, income, ceiling)
        for makespan, income, ceiling in zip(makespans, incomes, ceilings, strict=True)
    ]


def _incomes_along(line: Sequence[Point], makespans: list[float]) -> list[float]:
    """Return the height of a line at each of these makespans."""
    incomes = np.interp(makespans, [point.makespan for point in line], [point.income for point in line])
    return incomes.tolist()


def _safe_lines(safe_curve: Curve, other: Overlay | None, units: Units) -> list[_LinePoint]:
    """Return the safe frontier, and the overlay's if it has one."""
    points = []
    if safe_curve:
        points += _line_points("safe", [safe_staircase(safe_curve)])
    if other and other.safe_curve:
        line = other.rescaling_to(units).line(safe_staircase(other.safe_curve))
        points += _line_points("other_safe", [line])
    return points


def _cost_of_goals(snapshot: Snapshot, answer: Plan | None) -> list[_LinePoint]:
    """Return a line from the plan up to the frontier, if further goals keep it below that."""
    if not (isinstance(answer, Answer) and answer.goals) or answer.safe_makespan:
        return []
    best = snapshot.best_within(answer.makespan)
    if best and best.income - answer.income > ON_TARGET * abs(best.income):
        return _line_points("cost", [[answer, Point(best.income, answer.makespan)]])
    return []


def _priced_plans(snapshot: Snapshot, pricing: Pricing) -> list[_LinePoint]:
    """Return the best plan at the user's cost of time, and the stretch of the curve within their bounds."""
    frontier = snapshot.frontier
    points = []
    if pricing.cost is not None:
        points += _line_points("net", [[best_net(frontier, pricing.cost)]])
    if pricing.has_bounds:
        corners = within_bounds(frontier, pricing.least, pricing.most)
        if corners:
            first, last = corners[0], corners[-1]
            between = [
                point for point in staircase(frontier) if first.makespan < point.makespan <= last.makespan
            ]
            points += _line_points("bounded", [[first, *between, last]])
    return points


@lru_cache(maxsize=CACHED_FRONTIERS)
def _clickable_plans(snapshot: Snapshot, units: Units) -> pd.DataFrame:
    """Return the "picks" table: real plans at even steps along the curve, and the weighted-sum points."""
    quickest, richest = snapshot.quickest, snapshot.richest
    makespans = np.linspace(quickest.makespan, richest.makespan, CLICKABLE_PLANS)
    incomes = np.linspace(quickest.income, richest.income, CLICKABLE_PLANS // 2)
    plans = [snapshot.best_within(makespan) for makespan in makespans]
    plans += [snapshot.quickest_earning(income) for income in incomes]
    titles = {position_of(plan): "Click to aim here" for plan in plans if plan}

    corners = snapshot.frontier.supported
    stride = 1 + len(corners) // CLICKABLE_PLANS
    for corner in (*corners[::stride], richest):
        # Corners must come last, so that they lie on top. A key that is only overwritten keeps its place.
        titles.pop(position_of(corner), None)
        titles[position_of(corner)] = "Weighted-sum point: click to aim here"
    return _picks_table(titles, units)


@lru_cache(maxsize=CACHED_FRONTIERS)
def _safe_picks(safe_curve: Curve, units: Units) -> pd.DataFrame:
    """Return the "picks" table under a confidence, when only the safe frontier's plans can be aimed at."""
    titles = {position_of(point): "Click to aim here" for piece in safe_curve for point in piece}
    return _picks_table(titles, units)


def _picks_table(titles: dict[Position, str], units: Units) -> pd.DataFrame:
    rows = [
        (makespan, income, title, units.money(income), units.when(makespan), True)
        for (makespan, income), title in titles.items()
    ]
    return pd.DataFrame(rows, columns=["makespan", "income", "title", "earns", "takes", "is_plan"])
