"""How a Gantt chart looks.

It draws the table "bars", and "waits", "dues", "closures", "stops", "pauses" and "now" if there are any.
"""

import json
from functools import lru_cache
from typing import Any, NamedTuple

import altair as alt

from goalprog.presentation.charts.closures import DAYS_OFF, NIGHT
from goalprog.presentation.charts.frontier_design import GREY, ZOOM
from goalprog.presentation.charts.picture import (
    DARK_TEXT_COLOUR,
    FONT_SIZE,
    TEXT_COLOUR,
    ZOOM_EVENTS,
    Spec,
    design_of,
    layer_of,
)
from goalprog.presentation.charts.time_axis import Ticks, time_axis
from goalprog.tables.units import Units

# These are entries of the legend, as are `NIGHT` and `DAYS_OFF`.
SETUP = "Set-up"
CHANGEOVER = "Changeover"
WAIT = "Wait after a machine"
DUE = "Due"
MISSED = "Late"
BEGUN = "Begun"
NO_SHIFT = "No shift"
DOWNTIME = "Downtime"
# This is a kind of due date, like `DUE` and `MISSED`, for one that lies beyond the end of the axis.
DUE_LATER = "Due later"

# These are pale enough for dark labels in either theme.
LOT_COLOURS = (
    "#8ec1f0", "#f7c07a", "#8fd6b4", "#f2a7a2", "#c9b0ec",
    "#e6dc84", "#8fdbe0", "#efb0d8", "#c3d68c", "#d9bb9f",
)  # fmt: skip
IDLE_COLOUR = "#8a8f9826"
SETUP_COLOUR = "#667085"
CHANGEOVER_COLOUR = "#8655c7"
DUE_COLOUR = "#1f9160"
LATE_COLOUR = "#e0342a"
WHITE = "#ffffff"
# These are translucent, so that they are quiet on a dark page too, and a lot's name can be read over them.
CLOSURE_COLOURS = {NIGHT: "#8c96ab80", DAYS_OFF: "#7d88a3c0"}
STOP_COLOURS = {NO_SHIFT: "#8c96ab", DOWNTIME: "#e8710a"}
# Closed time is hatched, so that it cannot be taken for a lot. These are the pixels of a stripe and a gap.
HATCHING = [1.5, 2.5]
HATCHING_OPACITY = 0.6
# What has begun is drawn with this opacity.
BEGUN_OPACITY = 0.5
LEGEND_COLOURS = {
    SETUP: SETUP_COLOUR,
    CHANGEOVER: CHANGEOVER_COLOUR,
    WAIT: LOT_COLOURS[0],
    DUE: DUE_COLOUR,
    MISSED: LATE_COLOUR,
    BEGUN: f"{LOT_COLOURS[0]}{round(255 * BEGUN_OPACITY):02x}",
    **STOP_COLOURS,
    **CLOSURE_COLOURS,
}
# Any other entry is a square. The SVG paths are of a thin bar, a thicker one, and three stripes.
SHAPES = {
    WAIT: "M-1,-0.3H1V0.3H-1Z",
    CHANGEOVER: "M-1,-0.55H1V0.55H-1Z",
    **dict.fromkeys(STOP_COLOURS, "M-1,-1h0.35v2h-0.35ZM-0.175,-1h0.35v2h-0.35ZM0.65,-1h0.35v2h-0.35Z"),
    DUE: "triangle-down",
    MISSED: "diamond",
    DUE_LATER: "triangle-right",
}
# A changeover is no work on any lot, so it takes only this share of a lane's height.
CHANGEOVER_HEIGHT = 0.45
# The opacity of all other bars while one lot is followed.
FADED = 0.2

# These heights are in pixels.
AXIS_HEIGHT = 80
LEGEND_HEIGHT = 30
NOW_HEIGHT = 14
# A legend of more entries is set in columns, of about this many pixels.
LONGEST_LEGEND_ROW = 4
LEGEND_COLUMN_WIDTH = 115

# Lots wait side by side, so their lines take turns on a few tracks, each this many pixels high.
WAIT_TRACKS = 3
TRACK_HEIGHT = 4
# The thickness of the line beneath what is late.
LATE_LINE = 3
# The thickness of the line that joins the parts of a bar across a pause.
PAUSE_LINE = 2
DUE_MARK_ROOM = 8

# A bar must be wider than this many pixels to have an outline, an upright label, or a level one.
WIDTH_FOR_OUTLINE = 4
WIDTH_FOR_UPRIGHT_LABEL = 11
WIDTH_FOR_LEVEL_LABEL = 30
# In a bar that is wider than this, a label never stands upright.
WIDEST_BAR_WITH_UPRIGHT_LABEL = 36
# About as many pixels as a letter or a digit needs.
LETTER_WIDTH = 7

# These are Vega expressions about one bar. Its width is in pixels, and follows the zoom.
IS_IDLE = f"datum.colour === '{IDLE_COLOUR}'"
IS_SETUP = f"datum.colour === '{SETUP_COLOUR}'"
IS_CHANGEOVER = f"datum.colour === '{CHANGEOVER_COLOUR}'"
BAR_WIDTH = "(scale('x', datum.end) - scale('x', datum.start))"
LABEL_WIDTH = f"({LETTER_WIDTH} * length(datum.label) + 8)"


# This is the name of the selection that a click on a bar makes.
FOLLOWED = "followed"
IS_FOLLOWED = f"datum.lot === {FOLLOWED}.lot[0]"


class Look(NamedTuple):
    """What one Gantt chart's design has that another's may not."""

    # What it shows besides work and idle time.
    legend: tuple[str, ...]
    has_order_lanes: bool = False
    has_upright_labels: bool = False
    # Whether a click on a bar picks out its lot's way through the machines.
    follows_lots: bool = False
    # The name that the legend gives to each of the first `LOT_COLOURS`.
    colour_names: tuple[str, ...] = ()


@lru_cache(maxsize=16)
def gantt_design(units: Units, ticks: Ticks, look: Look) -> Spec:
    """Return the design of a Gantt chart. The value "lanes" must give the names of its lanes."""
    legend = look.legend
    axis = time_axis(units, ticks, "{}")
    if look.has_order_lanes:
        # The chart may be longer than the screen, and the most urgent orders are at its top.
        axis.orient = "top"
    # A due date's mark at either end needs room for its outer half.
    padding = DUE_MARK_ROOM if DUE in legend else alt.Undefined
    start = alt.X("start:Q").scale(nice=False, padding=padding).axis(axis)
    lane = _lane_encoding(look)
    colour = alt.Color("colour:N", scale=None)
    title_line = alt.Tooltip("title:N")
    from_line = alt.Tooltip("runs:N", title="From")
    due_line = alt.Tooltip("due:N", title="Due")
    tooltip = [
        title_line,
        alt.Tooltip("machine:N", title="Machine"),
        alt.Tooltip("amount:N", title="Amount"),
        from_line,
        alt.Tooltip("takes:N", title="Takes"),
    ]
    if DUE in legend:
        tooltip.append(due_line)
    bars = layer_of("bars").encode(start, lane, tooltip=tooltip)
    selections = [alt.selection_interval(ZOOM, bind="scales", encodings=["x"], zoom=ZOOM_EVENTS)]
    fading: dict[str, Any] = {}
    if look.follows_lots:
        selections.append(alt.selection_point(FOLLOWED, fields=["lot"], toggle=False))
        fading["opacity"] = _unless_faded(IS_FOLLOWED)

    full_bars = bars.transform_filter(f"!({IS_CHANGEOVER})") if CHANGEOVER in legend else bars
    bar_style = dict(fading)
    if BEGUN in legend:
        bar_style["fillOpacity"] = alt.ExprRef(f"datum.has_begun ? {BEGUN_OPACITY} : 1")
    layers = [_outlined_bars(full_bars, **bar_style).encode(colour, x2="end").add_params(*selections)]
    if CHANGEOVER in legend:
        thin_bars = bars.transform_filter(IS_CHANGEOVER).mark_bar(
            height={"band": CHANGEOVER_HEIGHT}, **bar_style
        )
        layers.append(thin_bars.encode(colour, x2="end"))
    if NO_SHIFT in legend or DOWNTIME in legend:
        stop_tooltip = [title_line, alt.Tooltip("machine:N", title="Machine"), from_line]
        layers += _stop_layers(layer_of("stops").encode(start, lane, tooltip=stop_tooltip), colour)
        pauses = layer_of("pauses").mark_rule(strokeWidth=PAUSE_LINE, **fading)
        layers.append(pauses.encode(start, lane, colour, x2="end", tooltip=tooltip))
    if DUE in legend and not look.has_order_lanes:
        layers.append(_late_lines(bars.transform_filter("datum.is_late"), **fading))
    if NIGHT in legend or DAYS_OFF in legend:
        bands = layer_of("closures").mark_rect()
        layers.append(bands.encode(start, colour, x2="end", tooltip=[title_line, from_line]))
    layers.append(_bar_labels(bars, look))
    if WAIT in legend:
        layers.append(_wait_lines(look, **fading).encode(start, lane, colour, x2="end", tooltip=tooltip))
    if DUE in legend:
        due_tooltip = [title_line, due_line, alt.Tooltip("ready:N", title="Ready")]
        layers += _due_layers(layer_of("dues").encode(start, lane, tooltip=due_tooltip), look)
    if BEGUN in legend:
        layers += _now_layers(layer_of("now").encode(start, tooltip=[title_line]))
    if legend or look.colour_names:
        layers.append(_legend_layer(look))
    return design_of(alt.layer(*layers))


def _unless_faded(is_followed: str) -> alt.ExprRef:
    """Return the opacity of a mark, given the expression that says if it belongs to the followed lot."""
    return alt.ExprRef(f"!{FOLLOWED}.lot || !{FOLLOWED}.lot[0] || {is_followed} ? 1 : {FADED}")


def _lane_encoding(look: Look) -> alt.Y:
    """Return the lanes. A machine's has room beneath it for the waits, if there are any."""
    names = alt.ExprRef("lanes")
    if WAIT in look.legend and not look.has_order_lanes:
        scale = alt.Scale(domain=names, paddingInner=0.36, paddingOuter=0.2, align=0)
    else:
        scale = alt.Scale(domain=names, paddingInner=0.2)
    if BEGUN in look.legend:
        scale.range = [NOW_HEIGHT, alt.ExprRef("height")]
    axis = alt.Axis(labelColor=TEXT_COLOUR, labelFontSize=14, labelLimit=140, labelFlush=False)
    if look.has_order_lanes:
        # An order's lane is mostly empty, so a line leads the eye from its name to its bars.
        axis.grid = True
    return alt.Y("lane:N", title=None, axis=axis, scale=scale)


def _outlined_bars(bars: alt.Chart, **style: Any) -> alt.Chart:
    """Return the bars, with a dashed grey outline for idle time and a solid white one for the rest."""
    return bars.mark_bar(
        stroke=alt.ExprRef(f"{IS_IDLE} ? '{GREY}' : '{WHITE}'"),
        strokeWidth=alt.ExprRef(f"{BAR_WIDTH} > {WIDTH_FOR_OUTLINE} ? 1 : 0"),
        strokeDash=alt.ExprRef(f"{IS_IDLE} ? [3, 3] : [1, 0]"),
        **style,
    )


def _stop_layers(stops: alt.Chart, colour: alt.Color) -> list[alt.Chart]:
    """Return the shading of closed time. Downtime is named as well, so that it does not rest on colour."""
    names = stops.transform_filter(f"datum.title === '{DOWNTIME}'").mark_text(
        text="Down",
        align="left",
        baseline="bottom",
        dx=3,
        dy=-1,
        fontSize=11,
        fontWeight="bold",
        color=TEXT_COLOUR,
        opacity=alt.ExprRef(f"{BAR_WIDTH} > {WIDTH_FOR_LEVEL_LABEL} ? 1 : 0"),
        aria=False,
    )
    # The stripes are the dashes of a line as thick as the lane. The tint behind them carries the tooltip.
    shaded = stops.encode(colour, x2="end")
    stripes = shaded.mark_rule(
        strokeWidth=alt.ExprRef("bandwidth('y')"), strokeDash=HATCHING, opacity=HATCHING_OPACITY, aria=False
    )
    return [shaded.mark_bar(opacity=0.12), stripes, names]


def _now_layers(now: alt.Chart) -> list[alt.Chart]:
    """Return the line at which an updated plan goes on, and its name in the room above the lanes."""
    name = now.mark_text(
        text="Now",
        align=alt.ExprRef("scale('x', datum.start) < width / 2 ? 'left' : 'right'"),
        dx=alt.ExprRef("scale('x', datum.start) < width / 2 ? 4 : -4"),
        baseline="top",
        fontSize=FONT_SIZE,
        fontWeight="bold",
        color=TEXT_COLOUR,
        aria=False,
    )
    return [now.mark_rule(color=TEXT_COLOUR, strokeWidth=1.5), name.encode(y=alt.value(1))]


def _late_lines(spans: alt.Chart, **style: Any) -> alt.Chart:
    """Return red lines along the lower edge of the lanes."""
    lower_edge = alt.ExprRef(f"(bandwidth('y') - {LATE_LINE}) / 2")
    return spans.mark_rule(color=LATE_COLOUR, strokeWidth=LATE_LINE, yOffset=lower_edge, **style).encode(
        x2="end"
    )


def _bar_labels(bars: alt.Chart, look: Look) -> alt.Chart:
    """Return the names on the bars. A name is cut to its bar's width, and hidden if that is too small."""
    is_upright = "false"
    if look.has_upright_labels:
        widest = str(WIDEST_BAR_WITH_UPRIGHT_LABEL)
        if look.follows_lots:
            widest = f"min({LABEL_WIDTH}, max({widest}, bandwidth('y') + 16))"
        is_narrow = f"{BAR_WIDTH} > {WIDTH_FOR_UPRIGHT_LABEL} && {BAR_WIDTH} <= {widest}"
        is_upright = f"(!({IS_IDLE}) && {is_narrow})"
    narrowest = str(WIDTH_FOR_LEVEL_LABEL)
    opacity = "1"
    style: dict[str, Any] = {}
    if look.follows_lots:
        opacity = f"({_unless_faded(IS_FOLLOWED).expr})"
        # Order numbers differ at their ends, so it is their beginnings that are cut.
        style["dir"] = alt.ExprRef("datum.is_order ? 'rtl' : 'ltr'")
    elif look.has_order_lanes:
        # A machine's first letter would say less than its colour does.
        narrowest = f"min({LABEL_WIDTH}, {2 * WIDTH_FOR_LEVEL_LABEL})"
    # The page shows through these bars, so its own colour for text reads best on them.
    is_faint = f"{IS_IDLE} || datum.has_begun" if BEGUN in look.legend else IS_IDLE
    return bars.mark_text(
        align=alt.ExprRef(f"{is_upright} ? 'center' : 'left'"),
        angle=alt.ExprRef(f"{is_upright} ? 270 : 0"),
        dx=alt.ExprRef(f"{is_upright} ? 0 : 5"),
        dy=alt.ExprRef(f"{is_upright} ? {BAR_WIDTH} / 2 : 0"),
        fontSize=alt.ExprRef(f"{is_upright} ? 11 : {FONT_SIZE}"),
        color=alt.ExprRef(f"{is_faint} ? '{TEXT_COLOUR}' : {IS_SETUP} ? '{WHITE}' : '{DARK_TEXT_COLOUR}'"),
        limit=alt.ExprRef(f"{is_upright} ? bandwidth('y') - 2 : max(1, {BAR_WIDTH} - 8)"),
        opacity=alt.ExprRef(f"{is_upright} || {BAR_WIDTH} > {narrowest} ? {opacity} : 0"),
        aria=False,
        **style,
    ).encode(text="label:N")


def _wait_lines(look: Look, **style: Any) -> alt.Chart:
    """Return the waits as thin lines: in an order's lane, or each on its track beneath a machine's."""
    if not look.has_order_lanes:
        style["yOffset"] = alt.ExprRef(f"bandwidth('y') / 2 + {TRACK_HEIGHT} * (datum.track + 0.75)")
    return layer_of("waits").mark_rule(strokeWidth=TRACK_HEIGHT - 0.5, **style)


def _due_layers(dues: alt.Chart, look: Look) -> list[alt.Chart]:
    """Return the marks of the due dates: with a line for the lateness in an order's lane, or else a name."""
    is_missed = f"datum.kind === '{MISSED}'"
    style: dict[str, Any] = {"opacity": 1}
    if look.follows_lots:
        style["opacity"] = _unless_faded(f"indexof(datum.lots, {FOLLOWED}.lot[0]) >= 0")
    shapes = {kind: SHAPES[kind] for kind in (DUE, MISSED, DUE_LATER)}
    marks = dues.mark_point(
        filled=True,
        size=130,
        stroke=WHITE,
        strokeWidth=0.8,
        color=alt.ExprRef(f"{is_missed} ? '{LATE_COLOUR}' : '{DUE_COLOUR}'"),
        shape=alt.ExprRef(f"{json.dumps(shapes)}[datum.kind]"),
        **style,
    )
    if look.has_order_lanes:
        return [_late_lines(dues), marks]

    room = "(scale('x', datum.start) - scale('x', datum.room_from) - 18)"
    names = dues.mark_text(
        align="right",
        dx=-9,
        fontSize=FONT_SIZE,
        color=TEXT_COLOUR,
        # A name that is cut short would not tell one order number from the next.
        opacity=alt.ExprRef(f"{room} > {LETTER_WIDTH} * length(datum.label) ? 1 : 0"),
        aria=False,
    )
    return [marks, names.encode(text="label:N")]


def _legend_layer(look: Look) -> alt.Chart:
    """Return a layer that draws no rows, and is there only to carry the legend."""
    entries = [*look.colour_names, *look.legend]
    roomy_width = 10 * FONT_SIZE * len(entries)
    legend = alt.Legend(
        orient="top" if look.has_order_lanes else "bottom",
        title=None,
        labelFontSize=FONT_SIZE,
        labelColor=TEXT_COLOUR,
        symbolSize=150,
        symbolOpacity=1,
        symbolStrokeWidth=0,
        # A report's reader may have a wider font than the one that the labels were measured in.
        columnPadding=alt.ExprRef(f"width > {roomy_width} ? 30 : 16"),
        labelOffset=6,
        offset=4,
    )
    colours = [*LOT_COLOURS[: len(look.colour_names)], *(LEGEND_COLOURS[entry] for entry in look.legend)]
    shapes = [SHAPES.get(entry, "square") for entry in entries]
    if len(entries) > LONGEST_LEGEND_ROW or {BEGUN, NO_SHIFT, DOWNTIME} & set(look.legend):
        legend.columns = alt.ExprRef(f"max(2, floor(width / {LEGEND_COLUMN_WIDTH}))")
    return (
        layer_of("bars")
        .transform_filter("false")
        .mark_point(filled=True, aria=False)
        .encode(
            alt.Fill("title:N", legend=legend).scale(domain=entries, range=colours),
            alt.Shape("title:N", legend=legend).scale(domain=entries, range=shapes),
        )
    )
