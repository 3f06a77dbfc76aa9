"""The frontier, with the targets and the plan on it."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from goalprog.frontiers.pricing import Pricing, best_net, within_bounds
from goalprog.frontiers.result import Corner, Point
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.targets import Targets
from goalprog.goals.turns import Turn
from goalprog.presentation.charts.frontier_design import frontier_design
from goalprog.presentation.charts.marks import Overlay, marks_table
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.charts.time_axis import ticks_for
from goalprog.presentation.curve import flats, is_in_whole_units, jumps, staircase
from goalprog.presentation.sentences import ON_TARGET
from goalprog.table.units import Units

CLICKABLE_PLANS = 120


def frontier_picture(
    snapshot: Snapshot,
    targets: Targets | None,
    answer: ProvenPlan | None,
    units: Units,
    other: Overlay | None = None,
    turn: int = 0,
    pricing: Pricing | None = None,
    is_clickable: bool = True,
    has_table_steps: bool = False,
    turns: Sequence[Turn] = (),
) -> Picture:
    lines, kinds = _drawn(snapshot, other.snapshot if other else None, has_table_steps, is_clickable)
    if extras := [*_cost_of_goals(snapshot, answer), *_prices(snapshot, pricing or Pricing())]:
        rows = [
            (kind, 0, at.makespan, at.income, at.income, step, 0.0) for step, (kind, at) in enumerate(extras)
        ]
        lines = pd.concat([lines, pd.DataFrame(rows, columns=lines.columns)], ignore_index=True)
        kinds |= {kind for kind, _ in extras}
    snapshots = [snapshot, *([other.snapshot] if other else [])]
    marks = marks_table(snapshots, targets, answer, units, turns, other, turn)
    picks = {"picks": _picks(snapshot, units, turn)} if is_clickable else {}
    return Picture(
        frontier_design(
            units, ticks_for(units, snapshot.richest.makespan), kinds | {*picks}, other.label if other else ""
        ),
        {"lines": lines, **picks, "answer": marks},
    )


@lru_cache(maxsize=16)
def _drawn(
    snapshot: Snapshot, other: Snapshot | None, has_table_steps: bool, with_corners: bool
) -> tuple[pd.DataFrame, frozenset[str]]:
    lines = lines_table(snapshot, other)
    # Where the table itself rules out divisible amounts, their curve serves only to limit a gap.
    if has_table_steps and snapshot.frontier.status == "optimal":
        lines = lines[lines["kind"] != "ceiling"]
    lines = lines if with_corners else lines[lines["kind"] != "corners"]
    return lines, kinds_of(snapshot, lines)


def kinds_of(snapshot: Snapshot, lines: pd.DataFrame) -> frozenset[str]:
    """What a design must be able to draw, and whether its plans may be called whole."""
    is_whole = snapshot.whole_units and is_in_whole_units(snapshot.frontier)
    return frozenset([*lines["kind"].unique(), *(["whole"] if is_whole else [])])


def _cost_of_goals(snapshot: Snapshot, answer: ProvenPlan | None) -> Iterator[tuple[str, Point]]:
    if not (isinstance(answer, Answer) and answer.goals):
        return
    best = snapshot.best_within(answer.makespan)
    if best and best.income - answer.income > ON_TARGET * abs(best.income):
        yield from (("cost", Point(income, answer.makespan)) for income in (answer.income, best.income))


def _prices(snapshot: Snapshot, pricing: Pricing) -> Iterator[tuple[str, Point | Corner]]:
    frontier = snapshot.frontier
    if pricing.cost is not None:
        yield "net", best_net(frontier, pricing.cost)
    if pricing.has_bounds and (corners := within_bounds(frontier, pricing.least, pricing.most)):
        first, last = corners[0], corners[-1]
        between = (p for p in staircase(frontier) if first.makespan < p.makespan <= last.makespan)
        along: list[Point | Corner] = [first, *between, last]
        yield from (("bounded", point) for point in along)


@lru_cache(maxsize=8)
def lines_table(snapshot: Snapshot, other: Snapshot | None) -> pd.DataFrame:
    def rows(kind: str, pieces: Iterable[Sequence[Point | Corner]]) -> list[tuple]:
        return [
            (kind, number, point.makespan, point.income, point.income)
            for number, piece in enumerate(pieces)
            for point in piece
        ]

    frontier = snapshot.frontier
    lines = rows("corners", [frontier.supported])
    lines += rows("curve", (piece for piece in frontier.curve if len(piece) > 1))
    lines += rows("plans", (piece for piece in frontier.curve if len(piece) == 1))
    lines += rows("bridge", flats(frontier))
    lines += rows("jump", jumps(frontier))
    if snapshot.whole_units:
        lines += rows("ceiling", [snapshot.ceiling or frontier.supported])
    elif frontier.status != "optimal":
        lines += [("band", 0, *row) for row in _band(snapshot)]
    if other:
        lines += rows("other", [staircase(other.frontier)])
    table = pd.DataFrame(lines, columns=["kind", "piece", "makespan", "income", "ceiling"])
    # Hundreds of full-sized rings would hide the curve.
    return table.assign(
        step=np.arange(len(table), dtype=np.int32), size=90.0 if len(frontier.supported) < 50 else 16.0
    )


def _band(snapshot: Snapshot) -> Iterator[tuple[float, float, float]]:
    """Makespans, each with the income that is reached and the income that is not ruled out."""
    made = staircase(snapshot.frontier)
    # An area has one height at each makespan, so the foot of a jump is taken just before it.
    feet = (foot.makespan * (1 - 1e-9) for foot, _ in jumps(snapshot.frontier))
    makespans = sorted({*feet, *(point.makespan for point in (*made, *snapshot.ceiling))})
    reached, ceiling = (
        np.interp(makespans, [point.makespan for point in side], [point.income for point in side])
        for side in (made, snapshot.ceiling or made)
    )
    return zip(makespans, reached, ceiling, strict=True)


@lru_cache(maxsize=8)
def _picks(snapshot: Snapshot, units: Units, turn: int) -> pd.DataFrame:
    """Real plans at even steps along the curve. Corners come last, so that they lie on top."""
    quickest, richest = snapshot.quickest, snapshot.richest
    along = [
        *map(snapshot.best_within, np.linspace(quickest.makespan, richest.makespan, CLICKABLE_PLANS)),
        *map(snapshot.quickest_earning, np.linspace(quickest.income, richest.income, CLICKABLE_PLANS // 2)),
    ]
    corners = snapshot.frontier.supported
    picks = {(pick.makespan, pick.income): "Click to aim here" for pick in along if pick}
    for corner in (*corners[:: 1 + len(corners) // CLICKABLE_PLANS], richest):
        picks.pop((corner.makespan, corner.income), None)
        picks[corner.makespan, corner.income] = "Weighted-sum point: click to aim here"
    return pd.DataFrame(
        [
            (makespan, income, title, units.money(income), units.when(makespan), float(turn))
            for (makespan, income), title in picks.items()
        ],
        columns=["makespan", "income", "title", "earns", "takes", "turn"],
    )
