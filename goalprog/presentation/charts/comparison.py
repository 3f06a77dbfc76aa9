"""Several scenarios' frontiers and plans on one chart."""

from collections.abc import Sequence
from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.goals.closest import Answer
from goalprog.presentation.charts.axis_range import Outcome, Position
from goalprog.presentation.charts.frontier_design import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, ZOOM
from goalprog.presentation.charts.picture import (
    FONT_SIZE,
    TEXT_COLOUR,
    ZOOM_EVENTS,
    Picture,
    Spec,
    design_of,
    layer_of,
    number_axis,
    outcome_tooltip,
)
from goalprog.presentation.charts.time_axis import Ticks, style_of, tick_values, ticks_between, time_axis
from goalprog.presentation.curve import staircase
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import judged_makespan
from goalprog.whatif.clock import Rescaling, common_units

OLIVE = "#a88f00"
# Each scenario in turn has one colour, one shape for its plan and one pattern of dashes for its frontier.
COLOURS = (BLUE, GREEN, PURPLE, RED, GREY, OLIVE)
SHAPES = ("diamond", "circle", "square", "triangle-up", "triangle-down", "triangle-right")
DASHES = ([1, 0], [8, 4], [2, 3], [12, 3, 2, 3], [5, 5], [14, 6])
# A target beyond this many times the longest makespan or the largest income would flatten the frontiers,
# so it is left out.
FURTHEST_TARGET = 2


def comparison_picture(entries: Sequence[tuple[Project, Frontier, Answer]], units: Units) -> Picture:
    """Return a chart of each scenario's frontier and closest plan, and of their targets.

    Its axis counts the time in which any of the scenarios works, so that each has its own dates. A plan
    with a confidence is drawn at its safe makespan.
    """
    projects = [project for project, _, _ in entries]
    units = common_units(units, [project.units for project in projects])
    points: list[tuple[str, Outcome]] = []
    plans: list[tuple[str, Outcome]] = []
    distinct_targets: set[Position] = set()
    for project, frontier, answer in entries:
        rescaling = Rescaling(project.units, units)
        points += [(project.name, point) for point in rescaling.line(staircase(frontier))]
        plans.append((project.name, Position(rescaling.time(judged_makespan(answer)), answer.income)))
        if project.targets and not project.targets.has_extreme:
            distinct_targets.add(Position(rescaling.time(project.targets.makespan), project.targets.income))

    longest_makespan = max(point.makespan for _, point in points)
    largest_income = max(abs(point.income) for _, point in points)
    near_targets = [
        ("Target", target)
        for target in distinct_targets
        if target.makespan <= FURTHEST_TARGET * longest_makespan
        and abs(target.income) <= FURTHEST_TARGET * largest_income
    ]

    line_rows = [(step, name, point.makespan, point.income) for step, (name, point) in enumerate(points)]
    tables = {
        "lines": pd.DataFrame(line_rows, columns=["step", "name", "makespan", "income"]),
        "plans": _marks_table(plans, units),
        "targets": _marks_table(near_targets, units),
    }
    names = tuple(project.name for project in projects)
    shown = [mark.makespan for _, mark in (*points, *plans, *near_targets)]
    ticks = ticks_between(units, longest_makespan, min(shown), max(shown))
    return Picture(_design(units, style_of(ticks), names), tables, tick_values(ticks))


def _marks_table(named_marks: Sequence[tuple[str, Outcome]], units: Units) -> pd.DataFrame:
    rows = [
        (name, mark.makespan, mark.income, units.money(mark.income), units.when(mark.makespan))
        for name, mark in named_marks
    ]
    return pd.DataFrame(rows, columns=["name", "makespan", "income", "earns", "takes"])


@lru_cache(maxsize=16)
def _design(units: Units, ticks: Ticks, names: tuple[str, ...]) -> Spec:
    # The padding keeps a target at either end, and its label, from being cut in half.
    makespan = (
        alt.X("makespan:Q").scale(padding=30, nice=False).axis(time_axis(units, ticks, "Makespan ({})"))
    )
    income = (
        alt.Y("income:Q")
        .scale(padding=30, zero=False, nice=False)
        .axis(number_axis(units.income_label, "height"))
    )
    legend = _legend()
    colour = alt.Color("name:N", legend=legend).scale(domain=names, range=COLOURS)
    shape = alt.Shape("name:N", legend=legend).scale(domain=names, range=SHAPES)
    dashes = alt.StrokeDash("dash:N", legend=None).scale(domain=names, range=DASHES)

    frontiers = (
        layer_of("lines")
        # The dashes go by a copy of the name, or their missing legend would hide the others.
        .transform_calculate(dash="datum.name")
        .mark_line(strokeWidth=2.5)
        .encode(makespan, income, colour, dashes, order="step:Q")
        .add_params(alt.selection_interval(ZOOM, bind="scales", zoom=ZOOM_EVENTS))
    )
    plan_tooltip = [alt.Tooltip("name:N", title="Plan"), *outcome_tooltip()]
    plans = (
        layer_of("plans")
        .mark_point(filled=True, size=300, opacity=0.85)
        .encode(makespan, income, colour, shape, tooltip=plan_tooltip)
    )
    targets = (
        layer_of("targets")
        .mark_point(shape="cross", color=ORANGE, filled=True, size=160, opacity=1)
        .encode(makespan, income, tooltip=outcome_tooltip())
    )
    target_labels = (
        layer_of("targets")
        .mark_text(color=TEXT_COLOUR, dy=-18, fontSize=14, fontWeight=600, aria=False)
        .encode(makespan, income, text="name:N")
    )
    return design_of(alt.layer(frontiers, plans, targets, target_labels))


def _legend() -> alt.Legend:
    return alt.Legend(
        orient="bottom",
        title=None,
        labelFontSize=FONT_SIZE,
        labelColor=TEXT_COLOUR,
        labelLimit=240,
        symbolSize=150,
        symbolOpacity=1,
        columns=alt.ExprRef("max(1, floor(width / 230))"),
    )
