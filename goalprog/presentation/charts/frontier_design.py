"""How the frontier chart looks. Each series differs in shape as well as colour, on light and dark."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import altair as alt

from goalprog.presentation.charts.picture import TEXT, ZOOM_EVENTS, Spec, design_of, layer_of, number_axis
from goalprog.presentation.charts.time_axis import Ticks, time_axis
from goalprog.table.units import Units

PICK, ZOOM = "pick", "zoom"
BLUE, ORANGE, GREEN, PURPLE, RED, GREY = "#2b7bd6", "#dd7a00", "#14966b", "#a163d6", "#e0483e", "#8a8f98"
DASHES = "M-1.4,0H-0.3M0.3,0H1.4"
LINE = "M-1.4,0H1.4"
DOTTED_LINE = "M-1.4,0H1.4M-0.45,0a0.45,0.45 0 1,0 0.9,0a0.45,0.45 0 1,0 -0.9,0"


@dataclass(frozen=True)
class Series:
    label: str
    colour: str
    shape: str
    fill: str = "transparent"


CURVE = Series("Frontier: best plans", BLUE, LINE)
WHOLE_PLANS = Series("Best whole-unit plans", BLUE, "circle", BLUE)
CEILING = Series("Ceiling if divisible", BLUE, DASHES)
BAND = Series("Not yet ruled out", "#2b7bd655", "square", "#2b7bd655")
CORNERS = Series("Weighted-sum points", GREY, DOTTED_LINE)
LONE_CORNERS = Series(CORNERS.label, GREY, "circle")
TARGET = Series("Target", ORANGE, "cross", ORANGE)
PLAN = Series("Plan", GREEN, "diamond", GREEN)
COST = Series("Cost of further goals", PURPLE, LINE)
BOUNDED = Series("Within your bounds", "#14966b70", "square", "#14966b70")
BEST_NET = Series("Best net income", PURPLE, "triangle-down", PURPLE)
REGION = Series("Meets both targets", "#dd7a0030", "square", "#dd7a0030")

# The makespans and the incomes that a chart is zoomed to, or nothing.
Window = tuple[tuple[float, float], ...]
FRONTIER_KINDS = ("plans", "curve", "bridge", "jump")
X, Y = alt.X("makespan:Q"), alt.Y("income:Q")


@lru_cache(maxsize=64)
def frontier_design(units: Units, ticks: Ticks, kinds: frozenset[str], other_label: str) -> Spec:
    """`kinds` names what the table of lines holds. Each layer costs the browser time, so none is idle."""
    optional = {
        **dict.fromkeys(FRONTIER_KINDS, WHOLE_PLANS if "whole" in kinds else CURVE),
        "ceiling": CEILING,
        "other": Series(other_label, PURPLE, DASHES),
        "band": BAND,
        "cost": COST,
        "bounded": BOUNDED,
        "net": BEST_NET,
    }
    drawn = dict.fromkeys(series for kind, series in optional.items() if kind in kinds)
    corners = [LONE_CORNERS if "bridge" in kinds else CORNERS] if "corners" in kinds else []
    frame = design_of(alt.layer(frame_layer(units, ticks, [*drawn, *corners])))
    marks, idle = mark_layers(), optional.keys() - kinds
    if "bridge" in kinds:
        # A line between two weighted-sum points would pass through plans that cannot be made.
        idle.add("chords")
    layers = [frame["layer"][0] | {"data": frame.pop("data")}]
    layers += [layer for layer in marks["layer"] if layer.get("name") not in idle]
    if "picks" not in kinds:
        return frame | {"layer": [layer for layer in layers if layer["data"]["name"] != "picks"]}
    return frame | {"layer": layers, "params": frame["params"] + marks["params"]}


@cache
def mark_layers() -> Spec:
    """What all plants share. Altair needs a quarter of a second for it, so it is built once."""
    optional = {
        "band": of_kind("lines", "band").mark_area(color=BAND.fill).encode(X, Y, y2="ceiling"),
        "bounded": _line(
            "bounded", color=BOUNDED.colour, strokeWidth=18, strokeCap="round", strokeJoin="round"
        ),
        "cost": _line("cost", color=PURPLE, strokeWidth=5),
        "net": of_kind("lines", "net")
        .mark_point(shape=BEST_NET.shape, color=PURPLE, filled=True, size=380, opacity=1, yOffset=-14)
        .encode(X, Y),
        "other": _line("other", color=PURPLE, strokeWidth=2.5, strokeDash=[7, 4]),
        "ceiling": _line("ceiling", color=CEILING.colour, strokeWidth=1.5, strokeDash=[6, 4]),
        "bridge": _line("bridge", color=BLUE, strokeWidth=1.5),
        "jump": _line("jump", color=BLUE, strokeWidth=1, strokeDash=[1.5, 2.5]),
        "curve": _line("curve", color=BLUE, strokeWidth=3),
        "plans": of_kind("lines", "plans").mark_circle(color=BLUE, size=30, opacity=1).encode(X, Y),
    }
    tooltip = [
        alt.Tooltip("title:N"),
        alt.Tooltip("earns:N", title="Income"),
        alt.Tooltip("takes:N", title="All is made"),
    ]
    stretched = {"x2": "to_makespan", "y2": "to_income"}
    layers = [
        of_kind("answer", "region").mark_rect(color=REGION.fill).encode(X, Y, **stretched),
        _line("corners", color=GREY, strokeWidth=1.5).properties(name="chords"),
        of_kind("lines", "corners")
        .mark_point(color=GREY, strokeWidth=1.5, opacity=1, aria=False)
        .encode(X, Y, size=alt.Size("size:Q", scale=None)),
        *(layer.properties(name=kind) for kind, layer in optional.items()),
        _clickable(tooltip),
        of_kind("answer", "miss")
        .mark_rule(color=RED, strokeWidth=2.5, strokeDash=[5, 3])
        .encode(X, Y, **stretched, tooltip="title:N", description="title:N"),
        *(
            of_kind("answer", kind)
            .mark_point(shape=mark.shape, color=mark.colour, filled=True, size=size, opacity=1)
            .encode(X, Y, tooltip=tooltip)
            for kind, mark, size in (("plan", PLAN, 480), ("target", TARGET, 200))
        ),
        layer_of("answer")
        .transform_filter("datum.kind === 'turn' || datum.kind === 'before'")
        .mark_point(
            shape=PLAN.shape,
            stroke=alt.ExprRef(f"datum.kind === 'turn' ? '{GREEN}' : '{PURPLE}'"),
            size=200,
            strokeWidth=2,
            opacity=1,
        )
        .encode(X, Y, tooltip=tooltip),
        # One layer for all labels, since each layer costs time.
        layer_of("answer")
        .transform_filter("datum.label")
        .mark_text(
            color=TEXT,
            fontSize=alt.ExprRef("datum.is_minor ? 12 : 14"),
            fontWeight=alt.ExprRef("datum.is_minor ? 400 : 600"),
            align=alt.ExprRef("datum.align"),
            dx=alt.ExprRef("datum.dx"),
            dy=alt.ExprRef("datum.dy"),
            aria=False,
        )
        .encode(X, Y, text="label:N"),
    ]
    return design_of(alt.layer(*layers))


def of_kind(table: str, kind: str) -> alt.Chart:
    return layer_of(table).transform_filter(f"datum.kind === '{kind}'")


def _line(kind: str, **look: Any) -> alt.Chart:
    return of_kind("lines", kind).mark_line(**look).encode(X, Y, detail="piece:N", order="step:Q")


def frame_layer(
    units: Units, ticks: Ticks, series: list[Series], font: int = 13, window: Window = ()
) -> alt.Chart:
    """An invisible layer that carries the axes, the legend and the zoom."""
    labels = [one.label for one in series]
    legend = alt.Legend(
        orient="bottom",
        title=None,
        labelFontSize=font,
        labelColor=TEXT,
        labelLimit=220,
        symbolSize=150,
        symbolStrokeWidth=2,
        symbolOpacity=1,
        columnPadding=14,
        offset=8,
        columns=alt.ExprRef(f"width > {9 * font * len(series)} ? 0 : max(2, floor(width / {13 * font}))"),
    )
    across, up = (alt.Scale(nice=False, zero=False, domain=it) for it in window or [alt.Undefined] * 2)
    return (
        of_kind("answer", "frame")
        .mark_point(opacity=0, aria=False)
        .encode(
            X.scale(across).axis(time_axis(units, ticks, "Makespan: {} until all is made", font)),
            Y.scale(up).axis(number_axis(units.income_label, "height", font)),
            alt.Stroke("title:N", legend=legend).scale(domain=labels, range=[one.colour for one in series]),
            alt.Fill("title:N", legend=legend).scale(domain=labels, range=[one.fill for one in series]),
            alt.Shape("title:N", legend=legend).scale(domain=labels, range=[one.shape for one in series]),
        )
        .add_params(alt.selection_interval(ZOOM, bind="scales", zoom=ZOOM_EVENTS))
    )


def _clickable(tooltip: list[alt.Tooltip]) -> alt.Chart:
    """Wide, unseen dots along the frontier. `turn` makes a second click on one of them count as new."""
    hover = alt.selection_point(
        "hover", on="pointerover", clear="pointerout", fields=["makespan"], empty=False
    )
    pick = alt.selection_point(PICK, fields=["income", "makespan", "turn"], toggle=False, clear=False)
    return (
        layer_of("picks")
        .mark_circle(color=BLUE, size=380, cursor="pointer", aria=False)
        .encode(X, Y, tooltip=tooltip, opacity=alt.when(hover).then(alt.value(0.35)).otherwise(alt.value(0)))
        .add_params(hover, pick)
    )
