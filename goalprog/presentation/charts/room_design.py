"""How a room's chart looks: the frontier, with marks and names large enough for a projector."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import altair as alt

from goalprog.presentation.charts.frontier_design import (
    BAND,
    FRONTIER_KINDS,
    GREEN,
    GREY,
    INCOME_Y,
    MAKESPAN_X,
    ORANGE,
    OWN,
    PURPLE,
    Series,
    Window,
    framed_design,
    frontier_series,
    mark_layers,
    mark_tooltip,
)
from goalprog.presentation.charts.picture import TEXT_COLOUR, Spec, design_of, layer_of_kind
from goalprog.presentation.charts.time_axis import Ticks
from goalprog.presentation.own_plan import PLANTS_OWN_PLAN
from goalprog.tables.units import Units

STAR = "M0,-1L.29,-.4L.95,-.31L.48,.15L.59,.81L0,.5L-.59,.81L-.48,.15L-.95,-.31L-.29,-.4Z"
# The legend's entry for each kind of row in the "answer" table that has a symbol.
SERIES = {
    "target": Series("Targets", ORANGE, "cross", fill=ORANGE),
    "own": Series("People's own plans", GREEN, "diamond", fill=GREEN),
    "plant": replace(OWN, label=PLANTS_OWN_PLAN),
    "earlier": Series("Last round", GREY, "cross"),
    "option": Series("Shortlist", PURPLE, "circle"),
    "chosen": Series("Plan for the room", PURPLE, STAR, fill=PURPLE),
}
# The area of each symbol in multiples of the font size squared, from the bottom layer up.
SYMBOL_AREAS = {"earlier": 0.7, "plant": 0.8, "own": 0.9, "target": 0.8, "option": 2.6, "chosen": 5}
# The width of a label's average letter, in multiples of the font size.
LETTER_WIDTH = 0.6


@lru_cache(maxsize=32)
def room_design(
    units: Units, ticks: Ticks, kinds: frozenset[str], font_size: int, window: Window | None
) -> Spec:
    """Return the design of a room's chart, with layers only for the `kinds` of row that its tables hold."""
    legend = [frontier_series(kinds)]
    if "band" in kinds:
        legend.append(BAND)
    legend += [series for kind, series in SERIES.items() if kind in kinds]

    line_kinds = kinds & {*FRONTIER_KINDS, "band"}
    layers = [layer for layer in mark_layers()["layer"] if layer.get("name") in line_kinds]
    for layer in _room_layers(font_size)["layer"]:
        kind, _, _ = layer["name"].partition("_")
        if kind in kinds:
            layers.append(layer)
    return framed_design(layers, units, ticks, legend, font_size, window)


@lru_cache(maxsize=4)
def _room_layers(font_size: int) -> Spec:
    """Return every layer for a room's own marks. Each name begins with the kind of row that it draws."""
    dx = 0.8 * font_size
    dy = 0.7 * font_size
    # A room often chooses the richest plan, which has no space on its right.
    is_at_edge = (
        f"scale('x', datum.makespan) + {dx} + {LETTER_WIDTH * font_size} * length(datum.title) > width"
    )
    turning_at_the_edge = {
        "align": {"expr": f"{is_at_edge} ? 'right' : 'left'"},
        "dx": {"expr": f"{is_at_edge} ? {-dx} : {dx}"},
    }
    layers = [
        _connecting_lines("earlier", strokeWidth=2),
        _connecting_lines("own", strokeWidth=1.5, strokeDash=[4, 4], opacity=0.7),
        *(_symbols(kind, size=area * font_size**2) for kind, area in SYMBOL_AREAS.items()),
        _labels("name", font_size, baseline="bottom", dy=-dy),
        _labels("above", font_size, align="right", baseline="bottom", dx=-dx, dy=-dy),
        _labels("below", font_size, align="left", baseline="top", dx=dx, dy=dy),
        _labels("chosen", font_size, baseline="top", dy=dy, **turning_at_the_edge),
    ]
    return design_of(alt.layer(*layers))


def _connecting_lines(kind: str, **style: Any) -> alt.Chart:
    """Return the lines from the marks of this kind to the present target of the same person."""
    return (
        layer_of_kind("answer", kind)
        .mark_rule(color=SERIES[kind].colour, aria=False, **style)
        .encode(MAKESPAN_X, INCOME_Y, x2="to_makespan", y2="to_income")
        .properties(name=f"{kind}_rule")
    )


def _symbols(kind: str, size: float) -> alt.Chart:
    series = SERIES[kind]
    return (
        layer_of_kind("answer", kind)
        .mark_point(
            shape=series.shape, stroke=series.colour, fill=series.fill, size=size, opacity=1, strokeWidth=2
        )
        .encode(MAKESPAN_X, INCOME_Y, tooltip=mark_tooltip())
        .properties(name=f"{kind}_point")
    )


def _labels(kind: str, font_size: int, **style: Any) -> alt.Chart:
    return (
        layer_of_kind("answer", kind)
        .mark_text(color=TEXT_COLOUR, fontSize=font_size, fontWeight=600, aria=False, **style)
        .encode(MAKESPAN_X, INCOME_Y, text="title:N")
        .properties(name=f"{kind}_label")
    )
