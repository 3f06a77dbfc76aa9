"""How the frontier chart looks. Each series differs in shape as well as colour, on light and dark.

Each row of the "lines" table has one of these kinds, and each kind has its own layer:

    curve    a piece of the frontier along which every point is a plan
    plans    a plan that stands alone, such as one in whole units
    bridge   a flat stretch between two pieces
    jump     a rise at the end of a flat stretch
    corners  the weighted-sum points
    ceiling  the frontier if amounts were divisible
    band     the incomes that are not yet ruled out
    other    a second frontier to compare with

Those of the "highlights" table are:

    cost     the income that further goals cost
    bounded  the stretch within the user's bounds on the price of time
    net      the plan with the best income after the cost of time

Those of the "safety" table are:

    safe        the frontier under a confidence
    other_safe  a second frontier under the same confidence

The "spread" table has the bars of the finishing times.
"""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import altair as alt

from goalprog.presentation.charts.picture import (
    FONT_SIZE,
    TEXT_COLOUR,
    ZOOM_EVENTS,
    Spec,
    design_of,
    layer_of,
    layer_of_kind,
    number_axis,
    outcome_tooltip,
)
from goalprog.presentation.charts.time_axis import Ticks, time_axis
from goalprog.presentation.own_plan import OWN_PLAN
from goalprog.tables.units import Units

# The names under which a chart reports a click and a zoom to the app.
PICK = "pick"
ZOOM = "zoom"

BLUE = "#2b7bd6"
ORANGE = "#dd7a00"
GREEN = "#14966b"
PURPLE = "#a163d6"
RED = "#e0483e"
GREY = "#8a8f98"
PINK = "#d6409f"
TRANSLUCENT_BLUE = f"{BLUE}55"
TRANSLUCENT_GREEN = f"{GREEN}70"
TRANSLUCENT_ORANGE = f"{ORANGE}30"

# These SVG paths stand for lines in the legend.
SOLID_LINE = "M-1.4,0H1.4"
DASHED_LINE = "M-1.4,0H-0.3M0.3,0H1.4"
DOTTED_LINE = "M-1.4,0H-1M-0.6,0H-0.2M0.2,0H0.6M1,0H1.4"
BARS = "M-1,1V0H-0.4V-1H0.4V0.3H1V1Z"
LINE_WITH_RING = "M-1.4,0H1.4M-0.45,0a0.45,0.45 0 1,0 0.9,0a0.45,0.45 0 1,0 -0.9,0"
# The width of a legend entry in multiples of the font size: if all are in one row, and if in columns.
LEGEND_ENTRY_WIDTH = 9
LEGEND_COLUMN_WIDTH = 13
# A chart that is wider than this many pixels has room to set its legend's entries further apart.
WIDEST_TIGHT_LEGEND = 500


@dataclass(frozen=True)
class Series:
    """One kind of thing on a chart, with its name and its symbol in the legend."""

    label: str
    colour: str
    shape: str
    fill: str = "transparent"


CURVE = Series("Frontier: best plans", BLUE, SOLID_LINE)
WHOLE_PLANS = Series("Best whole-unit plans", BLUE, "circle", fill=BLUE)
CEILING = Series("Ceiling if divisible", BLUE, DASHED_LINE)
BAND = Series("Not yet ruled out", TRANSLUCENT_BLUE, "square", fill=TRANSLUCENT_BLUE)
CORNERS = Series("Weighted-sum points", GREY, LINE_WITH_RING)
LONE_CORNERS = Series(CORNERS.label, GREY, "circle")
TARGET = Series("Target", ORANGE, "cross", fill=ORANGE)
PLAN = Series("Plan", GREEN, "diamond", fill=GREEN)
COST = Series("Cost of further goals", PURPLE, SOLID_LINE)
BOUNDED = Series("Within your bounds", TRANSLUCENT_GREEN, "square", fill=TRANSLUCENT_GREEN)
BEST_NET = Series("Best net income", PURPLE, "triangle-down", fill=PURPLE)
REGION = Series("Meets both targets", TRANSLUCENT_ORANGE, "square", fill=TRANSLUCENT_ORANGE)
OWN = Series(OWN_PLAN, PINK, "square", fill=PINK)
SPREAD = Series("When it may finish", TRANSLUCENT_GREEN, BARS, fill=TRANSLUCENT_GREEN)

# The kinds of line that together make up the frontier itself.
FRONTIER_KINDS = ("plans", "curve", "bridge", "jump")
# The table of each kind of line that is not in "lines".
TABLES_BY_KIND = {"cost": "highlights", "bounded": "highlights", "safe": "safety", "other_safe": "safety"}
MAKESPAN_X = alt.X("makespan:Q")
INCOME_Y = alt.Y("income:Q")

# The range of makespans and the range of incomes that a chart is zoomed to.
Window = tuple[tuple[float, float] | alt.ExprRef, tuple[float, float] | alt.ExprRef]
# The frontier's picture gives the two as values. Its axes then need no work while marks move.
WINDOW_BY_NAME = (alt.ExprRef("makespans"), alt.ExprRef("incomes"))


@lru_cache(maxsize=64)
def frontier_design(
    units: Units,
    ticks: Ticks,
    kinds: frozenset[str],
    other_label: str = "",
    own_label: str = "",
    sure: str = "",
) -> Spec:
    """Return the design of the frontier chart.

    `kinds` names what the table of lines holds. It also has "whole" for plans in whole units, and "picks"
    if they can be clicked. Each layer costs the browser time, so one with nothing to draw is left out.
    `sure` names the confidence, as in "90% sure".
    """
    own_series = frontier_series(kinds)
    if own_label:
        own_series = replace(own_series, label=own_label)
    series_by_kind = {
        **dict.fromkeys(FRONTIER_KINDS, own_series),
        "ceiling": CEILING,
        "other": Series(other_label, PURPLE, DASHED_LINE),
        "safe": Series(f"Frontier if {sure}", GREEN, DOTTED_LINE),
        "other_safe": Series(f"{other_label}, {sure}", PURPLE, DASHED_LINE),
        "own": OWN,
        "spread": SPREAD,
        "band": BAND,
        "cost": COST,
        "bounded": BOUNDED,
        "net": BEST_NET,
    }
    legend = []
    for kind, series in series_by_kind.items():
        if kind in kinds and series not in legend:
            legend.append(series)
    is_in_pieces = "bridge" in kinds
    if "corners" in kinds:
        legend.append(LONE_CORNERS if is_in_pieces else CORNERS)

    unused_layers = series_by_kind.keys() - kinds
    if "own" not in kinds:
        unused_layers.add("gain")
    if "safe" in kinds:
        # On the chart "best" would be taken for the plan, which is only an estimate.
        legend[0] = replace(legend[0], label=own_label or "If no time varies")
    if is_in_pieces:
        # A line between two weighted-sum points would pass through plans that cannot be made.
        unused_layers.add("chords")
    layers = [layer for layer in mark_layers()["layer"] if layer.get("name") not in unused_layers]

    if "picks" not in kinds:
        layers = [layer for layer in layers if layer["data"]["name"] != "picks"]
        return framed_design(layers, units, ticks, legend, window=WINDOW_BY_NAME)
    design = framed_design(layers, units, ticks, legend, window=WINDOW_BY_NAME)
    return design | {"params": design["params"] + mark_layers()["params"]}


def frontier_series(kinds: frozenset[str]) -> Series:
    """Return the legend's entry for the frontier itself: dots for whole units, or else a line."""
    return WHOLE_PLANS if "whole" in kinds else CURVE


# The axes, the legend and the zoom


def framed_design(
    layers: list[Spec],
    units: Units,
    ticks: Ticks,
    legend: list[Series],
    font_size: int = FONT_SIZE,
    window: Window | None = None,
) -> Spec:
    """Return a design that draws these layers, with the axes, the legend and the zoom of a frontier chart."""
    design = design_of(alt.layer(_frame_layer(units, ticks, legend, font_size, window)))
    # Altair moves a lone layer's data up to the whole chart. It goes back, since the others have their own.
    frame = design["layer"][0] | {"data": design.pop("data")}
    return design | {"layer": [frame, *layers]}


def _frame_layer(
    units: Units, ticks: Ticks, entries: list[Series], font_size: int, window: Window | None
) -> alt.Chart:
    """Return an invisible layer that carries the axes, the legend and the zoom."""
    x_scale = alt.Scale(nice=False, zero=False)
    y_scale = alt.Scale(nice=False, zero=False)
    if window:
        x_scale.domain, y_scale.domain = window

    legend = _legend(len(entries), font_size)
    labels = [series.label for series in entries]
    colours = [series.colour for series in entries]
    fills = [series.fill for series in entries]
    shapes = [series.shape for series in entries]
    return (
        layer_of_kind("answer", "frame")
        .mark_point(opacity=0, aria=False)
        .encode(
            MAKESPAN_X.scale(x_scale).axis(
                time_axis(units, ticks, "Makespan: {} until all is made", font_size)
            ),
            INCOME_Y.scale(y_scale).axis(number_axis(units.income_label, "height", font_size)),
            alt.Stroke("title:N", legend=legend).scale(domain=labels, range=colours),
            alt.Fill("title:N", legend=legend).scale(domain=labels, range=fills),
            alt.Shape("title:N", legend=legend).scale(domain=labels, range=shapes),
        )
        .add_params(alt.selection_interval(ZOOM, bind="scales", zoom=ZOOM_EVENTS))
    )


def _legend(entry_count: int, font_size: int) -> alt.Legend:
    """Return a legend in one row where that fits, or else in at least two columns."""
    row_width = LEGEND_ENTRY_WIDTH * font_size * entry_count
    column_width = LEGEND_COLUMN_WIDTH * font_size
    return alt.Legend(
        orient="bottom",
        title=None,
        labelFontSize=font_size,
        labelColor=TEXT_COLOUR,
        labelLimit=220,
        symbolSize=150,
        symbolStrokeWidth=2,
        symbolOpacity=1,
        # A report's reader may have a wider font than the one that the labels were measured in.
        columnPadding=alt.ExprRef(f"width > {WIDEST_TIGHT_LEGEND} ? 28 : 14"),
        offset=8,
        # To Vega, 0 columns means one row.
        columns=alt.ExprRef(f"width > {row_width} ? 0 : max(2, floor(width / {column_width}))"),
    )


# The layers


@cache
def mark_layers() -> Spec:
    """Return every layer that a frontier chart can have, from the bottom up.

    They are the same for all plants. Altair needs a quarter of a second for them, so they are built once.
    """
    layers = [
        _region_layer(),
        _spread_layer(),
        _line_layer("corners", color=GREY, strokeWidth=1.5).properties(name="chords"),
        _corner_rings_layer(),
        *_optional_layers(),
        _clickable_layer(),
        _gain_layer(),
        _miss_layer(),
        _solid_mark_layer("plan", PLAN, size=480),
        _solid_mark_layer("own", OWN, size=130).properties(name="own"),
        _solid_mark_layer("target", TARGET, size=200),
        _other_plans_layer(),
        _labels_layer(),
    ]
    return design_of(alt.layer(*layers))


def _optional_layers() -> list[alt.Chart]:
    """Return the layers for the lines and highlights, each named by kind so that a design can drop it."""
    band = layer_of_kind("lines", "band").mark_area(color=BAND.fill)
    best_net = layer_of_kind("highlights", "net").mark_point(
        shape=BEST_NET.shape, color=BEST_NET.colour, filled=True, size=380, opacity=1, yOffset=-14
    )
    lone_plans = layer_of_kind("lines", "plans").mark_circle(color=BLUE, size=30, opacity=1)
    layers = {
        "band": band.encode(MAKESPAN_X, INCOME_Y, y2="ceiling"),
        "bounded": _line_layer(
            "bounded", color=BOUNDED.colour, strokeWidth=18, strokeCap="round", strokeJoin="round"
        ),
        "cost": _line_layer("cost", color=COST.colour, strokeWidth=5),
        "net": best_net.encode(MAKESPAN_X, INCOME_Y),
        "other": _line_layer("other", color=PURPLE, strokeWidth=2.5, strokeDash=[7, 4]),
        "other_safe": _line_layer("other_safe", color=PURPLE, strokeWidth=2.5, strokeDash=[7, 4]),
        "safe": _line_layer("safe", color=GREEN, strokeWidth=3, strokeDash=[3, 2.5]),
        "ceiling": _line_layer("ceiling", color=CEILING.colour, strokeWidth=1.5, strokeDash=[6, 4]),
        "bridge": _line_layer("bridge", color=BLUE, strokeWidth=1.5),
        "jump": _line_layer("jump", color=BLUE, strokeWidth=1, strokeDash=[1.5, 2.5]),
        "curve": _line_layer("curve", color=BLUE, strokeWidth=3),
        "plans": lone_plans.encode(MAKESPAN_X, INCOME_Y),
    }
    return [layer.properties(name=kind) for kind, layer in layers.items()]


def _line_layer(kind: str, **style: Any) -> alt.Chart:
    return (
        layer_of_kind(TABLES_BY_KIND.get(kind, "lines"), kind)
        .mark_line(**style)
        .encode(MAKESPAN_X, INCOME_Y, detail="piece:N", order="step:Q")
    )


def _corner_rings_layer() -> alt.Chart:
    return (
        layer_of_kind("lines", "corners")
        .mark_point(color=GREY, strokeWidth=2, opacity=1, aria=False)
        .encode(MAKESPAN_X, INCOME_Y, size=alt.Size("size:Q", scale=None))
    )


def _clickable_layer() -> alt.Chart:
    """Return wide dots along the frontier that can be clicked, and are unseen until pointed at."""
    hover = alt.selection_point(
        "hover", on="pointerover", clear="pointerout", fields=["makespan"], empty=False
    )
    opacity = alt.when(hover).then(alt.value(0.35)).otherwise(alt.value(0))
    return (
        layer_of("picks")
        .mark_circle(color=BLUE, size=380, cursor="pointer", aria=False)
        .encode(MAKESPAN_X, INCOME_Y, tooltip=mark_tooltip(), opacity=opacity)
        .add_params(hover)
    )


def _region_layer() -> alt.Chart:
    """Return the shaded area in which a plan would meet both targets."""
    return (
        layer_of_kind("answer", "region")
        .mark_rect(color=REGION.fill)
        .encode(MAKESPAN_X, INCOME_Y, x2="to_makespan", y2="to_income")
    )


def _spread_layer() -> alt.Chart:
    """Return the bars of the finishing times. Those after the deadline are red."""
    colour = alt.ExprRef(f"datum.is_late ? '{RED}70' : '{SPREAD.fill}'")
    return (
        layer_of("spread")
        .mark_rect(fill=colour, aria=False)
        .encode(MAKESPAN_X, INCOME_Y, x2="to_makespan", y2="to_income")
        .properties(name="spread")
    )


def _gain_layer() -> alt.Chart:
    """Return the lines from the planner's own plan to the plans that earn more or end sooner."""
    return (
        layer_of_kind("answer", "gain")
        .mark_rule(color=OWN.colour, strokeWidth=1.5, strokeDash=[2, 3], aria=False)
        .encode(MAKESPAN_X, INCOME_Y, x2="to_makespan", y2="to_income", tooltip="title:N")
        .properties(name="gain")
    )


def _miss_layer() -> alt.Chart:
    return (
        layer_of_kind("answer", "miss")
        .mark_rule(color=RED, strokeWidth=2.5, strokeDash=[5, 3])
        .encode(
            MAKESPAN_X, INCOME_Y, x2="to_makespan", y2="to_income", tooltip="title:N", description="title:N"
        )
    )


def _solid_mark_layer(kind: str, series: Series, size: int) -> alt.Chart:
    return (
        layer_of_kind("answer", kind)
        .mark_point(shape=series.shape, color=series.colour, filled=True, size=size, opacity=1)
        .encode(MAKESPAN_X, INCOME_Y, tooltip=mark_tooltip())
    )


def _other_plans_layer() -> alt.Chart:
    """Return hollow diamonds: green for the plans of other weights, and purple for the overlay's plan."""
    return (
        layer_of("answer")
        .transform_filter("datum.kind === 'turn' || datum.kind === 'before'")
        .mark_point(
            shape=PLAN.shape,
            stroke=alt.ExprRef(f"datum.kind === 'turn' ? '{GREEN}' : '{PURPLE}'"),
            size=200,
            strokeWidth=2,
            opacity=1,
        )
        .encode(MAKESPAN_X, INCOME_Y, tooltip=mark_tooltip())
    )


def _labels_layer() -> alt.Chart:
    """Return one layer for the labels of all marks, since each layer costs time."""
    return (
        layer_of("answer")
        .transform_filter("datum.label")
        .mark_text(
            color=TEXT_COLOUR,
            fontSize=alt.ExprRef("datum.is_minor ? 12 : 14"),
            fontWeight=alt.ExprRef("datum.is_minor ? 400 : 600"),
            align=alt.ExprRef("datum.align"),
            dx=alt.ExprRef("datum.dx"),
            dy=alt.ExprRef("datum.dy"),
            aria=False,
        )
        .encode(MAKESPAN_X, INCOME_Y, text="label:N")
    )


def mark_tooltip() -> list[alt.Tooltip]:
    """Return the tooltip of a plan or a target: its title, its income and its makespan."""
    return [alt.Tooltip("title:N"), *outcome_tooltip()]
