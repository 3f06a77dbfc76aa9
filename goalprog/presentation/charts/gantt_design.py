"""How the Gantt chart looks. It draws the tables "bars" and, where there are any, "waits" and "closures"."""

from functools import lru_cache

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
WAIT = "Wait after a machine"

# These are pale enough for dark labels in either theme.
LOT_COLOURS = (
    "#8ec1f0", "#f7c07a", "#8fd6b4", "#f2a7a2", "#c9b0ec",
    "#e6dc84", "#8fdbe0", "#efb0d8", "#c3d68c", "#d9bb9f",
)  # fmt: skip
IDLE_COLOUR = "#8a8f9826"
SETUP_COLOUR = "#667085"
WHITE = "#ffffff"
# These are translucent, so that they are quiet on a dark page too, and a lot's name can be read over them.
CLOSURE_COLOURS = {NIGHT: "#8c96ab80", DAYS_OFF: "#7d88a3c0"}
LEGEND_COLOURS = {SETUP: SETUP_COLOUR, WAIT: LOT_COLOURS[0], **CLOSURE_COLOURS}
# The SVG path of a thin bar, which stands for a wait in the legend.
WAIT_SHAPE = "M-1,-0.3H1V0.3H-1Z"

# Lots wait side by side, so their lines take turns on a few tracks, each this many pixels high.
WAIT_TRACKS = 3
TRACK_HEIGHT = 4

# A bar must be wider than this many pixels to have an outline, an upright label, or a level one.
WIDTH_FOR_OUTLINE = 4
WIDTH_FOR_UPRIGHT_LABEL = 11
WIDTH_FOR_LEVEL_LABEL = 30
# In a bar that is wider than this, a label never stands upright.
WIDEST_BAR_WITH_UPRIGHT_LABEL = 36

# These are Vega expressions about one bar. Its width is in pixels, and follows the zoom.
IS_IDLE = f"datum.colour === '{IDLE_COLOUR}'"
IS_SETUP = f"datum.colour === '{SETUP_COLOUR}'"
BAR_WIDTH = "(scale('x', datum.end) - scale('x', datum.start))"


@lru_cache(maxsize=16)
def gantt_design(units: Units, ticks: Ticks, legend: tuple[str, ...]) -> Spec:
    """Return the design of the Gantt chart. `legend` names what it shows besides work and idle time."""
    start = alt.X("start:Q").scale(nice=False).axis(time_axis(units, ticks, "{}"))
    lane = _lane_encoding(has_waits=WAIT in legend)
    colour = alt.Color("colour:N", scale=None)
    title_line = alt.Tooltip("title:N")
    from_line = alt.Tooltip("runs:N", title="From")
    tooltip = [
        title_line,
        alt.Tooltip("machine:N", title="Machine"),
        alt.Tooltip("amount:N", title="Amount"),
        from_line,
        alt.Tooltip("takes:N", title="Takes"),
    ]
    bars = layer_of("bars").encode(start, lane, tooltip=tooltip)
    zoom = alt.selection_interval(ZOOM, bind="scales", encodings=["x"], zoom=ZOOM_EVENTS)

    layers = [_outlined_bars(bars).encode(colour, x2="end").add_params(zoom)]
    if NIGHT in legend or DAYS_OFF in legend:
        bands = layer_of("closures").mark_rect()
        layers.append(bands.encode(start, colour, x2="end", tooltip=[title_line, from_line]))
    layers.append(_bar_labels(bars, has_setups=SETUP in legend))
    if WAIT in legend:
        layers.append(_wait_lines().encode(start, lane, colour, x2="end", tooltip=tooltip))
    if legend:
        layers.append(_legend_layer(legend))
    return design_of(alt.layer(*layers))


def _lane_encoding(has_waits: bool) -> alt.Y:
    """Return the machines' lanes, with room beneath each for the waits if there are any."""
    if has_waits:
        spacing = alt.Scale(paddingInner=0.36, paddingOuter=0.2, align=0)
    else:
        spacing = alt.Scale(paddingInner=0.2)
    return (
        alt.Y("machine:N", sort=None, title=None)
        .axis(labelColor=TEXT_COLOUR, labelFontSize=14, labelLimit=140, labelFlush=False)
        .scale(spacing)
    )


def _outlined_bars(bars: alt.Chart) -> alt.Chart:
    """Return the bars, with a dashed grey outline for idle time and a solid white one for the rest."""
    return bars.mark_bar(
        stroke=alt.ExprRef(f"{IS_IDLE} ? '{GREY}' : '{WHITE}'"),
        strokeWidth=alt.ExprRef(f"{BAR_WIDTH} > {WIDTH_FOR_OUTLINE} ? 1 : 0"),
        strokeDash=alt.ExprRef(f"{IS_IDLE} ? [3, 3] : [1, 0]"),
    )


def _bar_labels(bars: alt.Chart, has_setups: bool) -> alt.Chart:
    """Return the names on the bars. A name is cut to its bar's width, and hidden if that is too small."""
    is_upright = "false"
    if has_setups:
        # Set-ups leave the work less room, so there a name stands upright where it would not fit across.
        is_narrow = (
            f"{BAR_WIDTH} > {WIDTH_FOR_UPRIGHT_LABEL} && {BAR_WIDTH} <= {WIDEST_BAR_WITH_UPRIGHT_LABEL}"
        )
        is_upright = f"(!({IS_IDLE}) && {is_narrow})"
    return bars.mark_text(
        align=alt.ExprRef(f"{is_upright} ? 'center' : 'left'"),
        angle=alt.ExprRef(f"{is_upright} ? 270 : 0"),
        dx=alt.ExprRef(f"{is_upright} ? 0 : 5"),
        dy=alt.ExprRef(f"{is_upright} ? {BAR_WIDTH} / 2 : 0"),
        fontSize=alt.ExprRef(f"{is_upright} ? 11 : {FONT_SIZE}"),
        color=alt.ExprRef(f"{IS_IDLE} ? '{TEXT_COLOUR}' : {IS_SETUP} ? '{WHITE}' : '{DARK_TEXT_COLOUR}'"),
        limit=alt.ExprRef(f"{is_upright} ? bandwidth('y') - 2 : max(1, {BAR_WIDTH} - 8)"),
        opacity=alt.ExprRef(f"{is_upright} || {BAR_WIDTH} > {WIDTH_FOR_LEVEL_LABEL} ? 1 : 0"),
        aria=False,
    ).encode(text="label:N")


def _wait_lines() -> alt.Chart:
    """Return the waits as thin lines, each on its track beneath its machine's lane."""
    below_lane = alt.ExprRef(f"bandwidth('y') / 2 + {TRACK_HEIGHT} * (datum.track + 0.75)")
    return layer_of("waits").mark_rule(strokeWidth=TRACK_HEIGHT - 0.5, yOffset=below_lane)


def _legend_layer(entries: tuple[str, ...]) -> alt.Chart:
    """Return a layer that draws no rows, and is there only to carry the legend."""
    legend = alt.Legend(
        orient="bottom",
        title=None,
        labelFontSize=FONT_SIZE,
        labelColor=TEXT_COLOUR,
        symbolSize=150,
        symbolOpacity=1,
        symbolStrokeWidth=0,
        columnPadding=16,
        labelOffset=6,
        offset=4,
    )
    colours = [LEGEND_COLOURS[entry] for entry in entries]
    shapes = [WAIT_SHAPE if entry == WAIT else "square" for entry in entries]
    return (
        layer_of("bars")
        .transform_filter("false")
        .mark_point(filled=True, aria=False)
        .encode(
            alt.Fill("title:N", legend=legend).scale(domain=entries, range=colours),
            alt.Shape("title:N", legend=legend).scale(domain=entries, range=shapes),
        )
    )
