"""Everyone's targets and plans on the frontier, large enough for a projector."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import altair as alt
import pandas as pd

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.participants import Participant
from goalprog.presentation.charts import frontier_design as look
from goalprog.presentation.charts.frontier import kinds_of, lines_table
from goalprog.presentation.charts.frontier_design import Series, Window, X, Y, of_kind
from goalprog.presentation.charts.marks import axis_for
from goalprog.presentation.charts.picture import TEXT, Picture, Spec, design_of
from goalprog.presentation.charts.time_axis import Ticks, ticks_for
from goalprog.table.draft import shortened
from goalprog.table.units import Units
from goalprog.workshop.records import Entry, Round, letter
from models.plan import Plan

STAR = "M0,-1L.29,-.4L.95,-.31L.48,.15L.59,.81L0,.5L-.59,.81L-.48,.15L-.95,-.31L-.29,-.4Z"
SERIES = {
    "target": Series("Targets", look.ORANGE, "cross", look.ORANGE),
    "own": Series("Own plans", look.GREEN, "diamond", look.GREEN),
    "earlier": Series("Last round", look.GREY, "cross"),
    "option": Series("Shortlist", look.PURPLE, "circle"),
    "chosen": Series("Plan for the room", look.PURPLE, STAR, look.PURPLE),
}
# Targets this close, as shares of the chart's width and height, would have overlapping names.
CROWDED = (0.13, 0.05)
NUMBERS = ["makespan", "income", "to_makespan", "to_income"]


def room_picture(
    snapshot: Snapshot,
    units: Units,
    entries: Sequence[Entry] = (),
    earlier: Sequence[Participant] = (),
    chosen: tuple[str, Plan] | None = None,
    font: int = 16,
) -> Picture:
    names = {entry.person.name for entry in entries}
    earlier = [person for person in earlier if person.name in names]
    people = [*(entry.person for entry in entries), *earlier]
    shown: list[Any] = [snapshot.richest, *(entry.own_plan for entry in entries)]
    furthest = max([*shown, *(chosen or ())[1:]], key=lambda plan: plan.makespan)
    left, right, xs = axis_for(snapshot.quickest.makespan, furthest.makespan, [it.makespan for it in people])
    highest = max(snapshot.richest.income, furthest.income)
    bottom, top, ys = axis_for(snapshot.quickest.income, highest, [it.income for it in people])
    places = [*zip(xs, ys, strict=True)]
    now = {entry.person.name: place for entry, place in zip(entries, places, strict=False)}

    def mark(kind: str, title: str, of: Any, at: tuple | None = None, to: tuple | None = None) -> tuple:
        at = at or (of.makespan, of.income)
        return kind, title, *at, *(to or at), units.money(of.income), units.when(of.makespan)

    rows: list[tuple] = [
        ("frame", SERIES["target"].label, *corner, *corner, "", "")
        for corner in ((left, bottom), (right, top))
    ]
    for entry in entries:
        name = entry.person.name
        rows += [
            mark("target", name, entry.person, now[name]),
            mark("own", name, entry.own_plan, to=now[name]),
        ]
    for person, place in zip(earlier, places[len(entries) :], strict=True):
        if place != now[person.name]:
            rows.append(mark("earlier", person.name, person, place, now[person.name]))
    rows += [mark("chosen", *chosen)] if chosen else []
    rows += [("name", title, *at, *at, "", "") for at, title in _labels(now, right - left, top - bottom)]
    return _picture(snapshot, units, rows, font)


def ballot_picture(snapshot: Snapshot, one: Round, font: int) -> Picture:
    """Zoomed to the shortlist. Neighbours have their letters on different sides."""
    units, plans = one.project.units, [it.plan for it in one.shortlist]
    rows: list[tuple] = []
    for turn, place in enumerate(sorted(range(len(plans)), key=lambda it: plans[it].makespan)):
        plan = plans[place]
        at = (plan.makespan, plan.income) * 2
        rows.append(("option", letter(place), *at, units.money(plan.income), units.when(plan.makespan)))
        rows.append((("above", "below")[turn % 2], letter(place).split()[-1], *at, "", ""))
    window = tuple(
        (min(its) - margin, max(its) + margin)
        for its in ([it.makespan for it in plans], [it.income for it in plans])
        for margin in [0.2 * (max(its) - min(its)) or 0.01 * abs(its[0]) or 1.0]
    )
    return _picture(snapshot, units, [("frame", SERIES["option"].label, *rows[0][2:]), *rows], font, window)


def _picture(snapshot: Snapshot, units: Units, rows: list[tuple], font: int, window: Window = ()) -> Picture:
    marks = pd.DataFrame(rows, columns=["kind", "title", *NUMBERS, "earns", "takes"])
    lines = lines_table(snapshot, None)
    ticks = ticks_for(units, snapshot.richest.makespan)
    kinds = frozenset(marks["kind"]) | kinds_of(snapshot, lines)
    return Picture(
        _design(units, ticks, kinds, font, window),
        {"lines": lines, "answer": marks.astype(dict.fromkeys(NUMBERS, float))},
    )


def _labels(
    places: Mapping[str, tuple[float, float]], width: float, height: float
) -> list[tuple[tuple, str]]:
    """One label for each crowd of marks, at its highest."""
    crowds: dict[tuple[float, float], list[str]] = {}
    for name, (x, y) in sorted(places.items(), key=lambda item: -item[1][1]):
        near = (
            at for at in crowds if abs(at[0] - x) < CROWDED[0] * width and at[1] - y < CROWDED[1] * height
        )
        crowds.setdefault(next(near, (x, y)), []).append(name)
    return [
        (
            at,
            ", ".join(shortened(name, 28 // len(names)) for name in sorted(names, key=places.__getitem__))
            if len(names) < 3
            else f"{len(names)} people",
        )
        for at, names in crowds.items()
    ]


@lru_cache(maxsize=32)
def _design(units: Units, ticks: Ticks, kinds: frozenset[str], font: int, window: Window) -> Spec:
    curve = look.WHOLE_PLANS if "whole" in kinds else look.CURVE
    series = [curve, *(one for kind, one in {"band": look.BAND, **SERIES}.items() if kind in kinds)]
    frame = design_of(alt.layer(look.frame_layer(units, ticks, series, font, window)))
    lines = [
        layer
        for layer in look.mark_layers()["layer"]
        if layer.get("name") in kinds & {*look.FRONTIER_KINDS, "band"}
    ]
    marks = [layer for layer in _marks(font)["layer"] if layer["name"].split("_")[0] in kinds]
    return frame | {"layer": [frame["layer"][0] | {"data": frame.pop("data")}, *lines, *marks]}


@lru_cache(maxsize=4)
def _marks(font: int) -> Spec:
    """Each layer's name begins with the kind of row that it draws."""
    tooltip = [
        alt.Tooltip("title:N"),
        alt.Tooltip("earns:N", title="Income"),
        alt.Tooltip("takes:N", title="All is made"),
    ]

    def rule(kind: str, **style: Any) -> alt.Chart:
        drawn = of_kind("answer", kind).mark_rule(color=SERIES[kind].colour, aria=False, **style)
        return drawn.encode(X, Y, x2="to_makespan", y2="to_income").properties(name=f"{kind}_rule")

    def point(kind: str, size: float) -> alt.Chart:
        one = SERIES[kind]
        drawn = of_kind("answer", kind).mark_point(
            shape=one.shape, stroke=one.colour, fill=one.fill, size=size * font**2, opacity=1, strokeWidth=2
        )
        return drawn.encode(X, Y, tooltip=tooltip).properties(name=f"{kind}_point")

    def label(kind: str, **style: Any) -> alt.Chart:
        drawn = of_kind("answer", kind).mark_text(
            color=TEXT, fontSize=font, fontWeight=600, aria=False, **style
        )
        return drawn.encode(X, Y, text="title:N").properties(name=f"{kind}_label")

    below = {"align": "left", "baseline": "top", "dx": 0.8 * font, "dy": 0.7 * font}
    return design_of(
        alt.layer(
            rule("earlier", strokeWidth=2),
            rule("own", strokeWidth=1.5, strokeDash=[4, 4], opacity=0.7),
            *(
                point(*one)
                for one in {"earlier": 0.7, "own": 0.9, "target": 0.8, "option": 2.6, "chosen": 5}.items()
            ),
            label("name", baseline="bottom", dy=-0.7 * font),
            label("above", align="right", baseline="bottom", dx=-0.8 * font, dy=-0.7 * font),
            label("below", **below),
            label("chosen", **below),
        )
    )
