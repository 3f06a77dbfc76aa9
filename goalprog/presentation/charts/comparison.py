"""Several scenarios' frontiers and plans on one chart."""

from collections.abc import Sequence
from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.frontiers.result import Frontier
from goalprog.goals.closest import Answer
from goalprog.presentation.charts.frontier_design import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from goalprog.presentation.charts.picture import (
    TEXT,
    ZOOM_EVENTS,
    Picture,
    Spec,
    design_of,
    layer_of,
    number_axis,
)
from goalprog.presentation.charts.time_axis import Ticks, ticks_for, time_axis
from goalprog.presentation.curve import staircase
from goalprog.project import Project
from goalprog.table.units import Units

COLOURS = (BLUE, GREEN, PURPLE, RED, GREY, "#a88f00")
SHAPES = ("diamond", "circle", "square", "triangle-up", "triangle-down", "triangle-right")
DASHES = ([1, 0], [8, 4], [2, 3], [12, 3, 2, 3], [5, 5], [14, 6])


def comparison_picture(entries: Sequence[tuple[Project, Frontier, Answer]], units: Units) -> Picture:
    lines = [
        (project.name, point.makespan, point.income)
        for project, frontier, _ in entries
        for point in staircase(frontier)
    ]
    longest, richest = 2 * max(line[1] for line in lines), 2 * max(abs(line[2]) for line in lines)
    columns = ["name", "makespan", "income", "earns", "takes"]
    plans = [
        (p.name, it.makespan, it.income, units.money(it.income), units.when(it.makespan))
        for p, _, it in entries
    ]
    # A far-off target would flatten the frontiers.
    wishes = {(t.makespan, t.income) for p, _, _ in entries if (t := p.targets)}
    targets = [
        ("Target", m, i, units.money(i), units.when(m))
        for m, i in wishes
        if m <= longest and abs(i) <= richest
    ]
    tables = {
        "lines": pd.DataFrame(lines, columns=columns[:3]).reset_index(names="step"),
        "plans": pd.DataFrame(plans, columns=columns),
        "targets": pd.DataFrame(targets, columns=columns),
    }
    return Picture(
        _design(units, ticks_for(units, longest / 2), tuple(project.name for project, _, _ in entries)),
        tables,
    )


@lru_cache(maxsize=16)
def _design(units: Units, ticks: Ticks, names: tuple[str, ...]) -> Spec:
    x = alt.X("makespan:Q").axis(time_axis(units, ticks, "Makespan ({})"))
    y = (
        alt.Y("income:Q")
        .scale(padding=30, zero=False, nice=False)
        .axis(number_axis(units.income_label, "height"))
    )
    legend = alt.Legend(
        orient="bottom",
        title=None,
        labelFontSize=13,
        labelColor=TEXT,
        labelLimit=240,
        symbolSize=150,
        symbolOpacity=1,
        columns=alt.ExprRef("max(1, floor(width / 230))"),
    )
    colour = alt.Color("name:N", legend=legend).scale(domain=names, range=COLOURS)
    tooltip = [
        alt.Tooltip("name:N", title="Plan"),
        alt.Tooltip("earns:N", title="Income"),
        alt.Tooltip("takes:N", title="All is made"),
    ]
    lines = (
        layer_of("lines")
        # Under a name of its own, or its missing legend would hide the others.
        .transform_calculate(dash="datum.name")
        .mark_line(strokeWidth=2.5)
        .encode(
            x,
            y,
            colour,
            alt.StrokeDash("dash:N", legend=None).scale(domain=names, range=DASHES),
            order="step:Q",
        )
    )
    plans = (
        layer_of("plans")
        .mark_point(filled=True, size=300, opacity=0.85)
        .encode(
            x,
            y,
            colour,
            alt.Shape("name:N", legend=legend).scale(domain=names, range=SHAPES),
            tooltip=tooltip,
        )
    )
    targets = layer_of("targets").encode(x, y)
    return design_of(
        alt.layer(
            lines.add_params(alt.selection_interval("zoom", bind="scales", zoom=ZOOM_EVENTS)),
            plans,
            targets.mark_point(shape="cross", color=ORANGE, filled=True, size=160, opacity=1).encode(
                tooltip=tooltip[1:]
            ),
            targets.mark_text(color=TEXT, dy=-18, fontSize=14, fontWeight=600, aria=False).encode(
                text="name:N"
            ),
        )
    )
