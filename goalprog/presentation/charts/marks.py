"""What moves on the frontier chart: the target, the plan and the miss between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.targets import Targets
from goalprog.goals.turns import Turn
from goalprog.presentation.charts.frontier_design import LONE_CORNERS, REGION
from goalprog.table.units import Units

COLUMNS = [
    "kind",
    "title",
    "makespan",
    "income",
    "to_makespan",
    "to_income",
    "earns",
    "takes",
    "label",
    "is_minor",
    "turn",
    "align",
    "dx",
    "dy",
]
# A target further out than this many spans would flatten the frontier, so it is drawn at the edge.
FURTHEST_TARGET = 1.0
MARGIN = 0.1
# As shares of the chart's width and height on a phone.
ROOM_PER_LETTER, ROOM_BELOW = 0.024, 0.09


@dataclass(frozen=True)
class Overlay:
    label: str
    snapshot: Snapshot
    plan: Answer | None = None


def axis_for(low: float, high: float, targets: Sequence[float]) -> tuple[float, float, list[float]]:
    """The two ends of an axis for a frontier from `low` to `high`, and where on it each target is drawn."""
    span = high - low or abs(high) or 1.0
    low = 0 if 0 < low <= span else low
    drawn = [
        min(max(target, low - FURTHEST_TARGET * span), high + FURTHEST_TARGET * span) for target in targets
    ]
    low, high = min([low, *drawn]), max([high, *drawn])
    margin = MARGIN * max(span, high - low)
    return low - margin / 3, high + margin, drawn


def _name_beside(
    name: str, across: float, up: float, is_above: bool, is_centred: bool
) -> tuple[str, float, float]:
    """Alignment and pixel offsets that keep a name in the chart. `across` and `up` run from 0 to 1."""
    room = ROOM_PER_LETTER * len(name) / 2
    if up < ROOM_BELOW and not is_above:
        return ("left", 14.0, 0.0) if across + 2 * room < 0.95 else ("right", -14.0, 0.0)
    if across < room or not (is_above or is_centred or across > 0.85):
        return "left", 9.0, -18.0 if is_above else 16.0
    return "right" if across > 1 - room else "center", 0.0, -18.0 if is_above else 19.0


def marks_table(
    snapshots: Sequence[Snapshot],
    targets: Targets | None,
    plan: ProvenPlan | None,
    units: Units,
    turns: Sequence[Turn],
    other: Overlay | None,
    clicks: int,
) -> pd.DataFrame:
    ends: list[Any] = [*filter(None, [plan]), *(end for it in snapshots for end in (it.quickest, it.richest))]
    makespans, incomes = [end.makespan for end in ends], [end.income for end in ends]
    left, right, xs = axis_for(min(makespans), max(makespans), [targets.makespan] if targets else [])
    bottom, top, ys = axis_for(min(incomes), max(incomes), [targets.income] if targets else [])
    rows = []
    # The upper left of the two is named above, and the other below, so that no name lies on the wrong mark.
    is_beaten = bool(plan and targets and plan.income > ys[0] and plan.makespan <= xs[0])

    def add(kind: str, title: str, at: tuple, to: tuple = (), of: Any = None, is_named: bool = False) -> None:
        figures = (units.money(of.income), units.when(of.makespan)) if of else ("", "")
        is_minor, turn = kind not in ("plan", "target"), clicks if kind in ("plan", "turn") else -1
        share = (at[0] - left) / (right - left), (at[1] - bottom) / (top - bottom)
        is_above = kind == ("plan" if is_beaten else "target")
        name = _name_beside(title, *share, is_above, is_centred=kind == "target")
        label = title if is_named else ""
        rows.append(
            (kind, title, *map(float, (*at, *(to or at))), *figures, label, is_minor, float(turn), *name)
        )

    for corner in ((left, bottom), (right, top)):
        add("frame", LONE_CORNERS.label, corner)
    others: list[tuple[str, str, Any]] = [("turn", f"At {it.percent}%", it) for it in turns]
    for kind, title, it in [
        *others,
        *([("before", other.label, other.plan)] if other and other.plan else []),
    ]:
        # A name that would lie over the plan's is left to the tooltip.
        across, up = (
            abs(it.makespan - makespans[0]) / (right - left),
            abs(it.income - incomes[0]) / (top - bottom),
        )
        add(kind, title, (it.makespan, it.income), of=it, is_named=across > 0.1 or up > 0.05)
    if plan:
        add("plan", "Plan", (plan.makespan, plan.income), of=plan, is_named=True)
    if targets and isinstance(plan, Answer):
        (x,), (y,) = xs, ys
        is_in_place, level = (x, y) == (targets.makespan, targets.income), max(y, plan.income)
        add("region", REGION.label, (left, top), (x, y), is_named=x - left > 0.35 * (right - left))
        add("target", "Target" if is_in_place else "Target (far off)", (x, y), of=targets, is_named=True)
        if plan.income_shortfall:
            add(
                "miss",
                f"{units.money(plan.income_shortfall)} short",
                (plan.makespan, plan.income),
                (plan.makespan, y),
            )
        if plan.makespan_overrun:
            add(
                "miss",
                f"{units.duration(plan.makespan_overrun)} {units.too_long}",
                (plan.makespan, level),
                (x, level),
            )
    return pd.DataFrame(rows, columns=COLUMNS)
