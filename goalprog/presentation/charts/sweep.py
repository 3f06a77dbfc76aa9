"""The income, the makespan or the lateness of the closest plan, against the input that was varied."""

from functools import lru_cache
from typing import Literal, NamedTuple

import altair as alt
import pandas as pd

from goalprog.dates.hours import HOUR
from goalprog.engine.goals.closest import Answer
from goalprog.figures import plain
from goalprog.presentation.charts.frontier_design import BAND, GREEN, ORANGE, PICK, RED
from goalprog.presentation.charts.picture import (
    FONT_SIZE,
    TEXT_COLOUR,
    Picture,
    Spec,
    design_of,
    layer_of,
    number_axis,
)
from goalprog.presentation.charts.time_axis import date_axis, tick_values, ticks_for
from goalprog.presentation.effects import clock_duration
from goalprog.presentation.what_if import MOST_ORDERS_NAMED
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import judged_makespan
from goalprog.whatif.lateness import names_of_late
from goalprog.whatif.studies import Study
from goalprog.whatif.trials import Trial
from models.errors import listed

Outcome = Literal["income", "makespan", "lateness"]

# The significant digits of an input's value in a tooltip.
INPUT_DIGITS = 6
# Results are rounded to this many, or on a level line the axis would blow rounding error up to full height.
RESULT_DIGITS = 7
# A target beyond this many times the largest result would flatten the line, so it is left out.
FURTHEST_TARGET = 3
# The pixels for the upright axis's labels, so that a sweep's charts line up, one above the other.
LABELS_WIDTH = 76


class _Point(NamedTuple):
    """A row of the "points" table: one trial of the sweep."""

    # The index of the trial in the study, which a click reports.
    place: int
    # The value of the input.
    value: float
    # The outcome, and the top of the band above it. Both are None if the trial failed.
    reached: float | None
    ceiling: float | None
    target: float | None
    # The tooltip.
    title: str
    failed: bool


def sweep_picture(study: Study, units: Units, outcome: Outcome) -> Picture:
    """Return the chart of a sweep, with one outcome of each trial's plan.

    If the sweep varies the hours, the units must be its `units_of_sweep`.
    """
    lever, _ = study.trials[0].setting
    is_income = outcome == "income"
    is_makespan = outcome == "makespan"
    fixed_target = {"income": study.income_target, "makespan": study.makespan_target}.get(outcome)
    is_target_varied = lever.kind == f"{outcome}-target"
    results = [_result_of(trial, outcome, units) for trial in study.trials if trial.answer]
    largest_result = max((abs(result) for result in results), default=0)

    points = []
    for index, trial in enumerate(study.trials):
        _, value = trial.setting
        target = value if is_target_varied else fixed_target
        by_clock = trial.by_clock if lever.changes_calendar else None
        if is_makespan and lever.changes_calendar:
            target = units.time_until(by_clock.deadline) if by_clock and by_clock.deadline else None
        if trial.answer is None:
            reached = ceiling = None
            result_words = trial.message
        elif is_income:
            reached = _rounded(trial.answer.income)
            ceiling = _income_ceiling(reached, trial.answer)
            result_words = units.money(reached)
        elif is_makespan:
            reached = ceiling = _rounded(_result_of(trial, outcome, units))
            result_words = units.when(reached)
        else:
            reached = ceiling = _rounded(_result_of(trial, outcome, units))
            result_words = clock_duration(by_clock.lateness) if by_clock else units.duration(reached)
        if trial.answer and (late := names_of_late(trial.answer)):
            result_words += f". Late: {listed(late, MOST_ORDERS_NAMED)}"
        setting = units.when(value) if lever.is_moment else plain(value, INPUT_DIGITS)
        is_near = target is not None and abs(target) <= FURTHEST_TARGET * largest_result
        point = _Point(
            place=index,
            value=value,
            reached=reached,
            ceiling=ceiling,
            target=target if is_near else None,
            title=f"At {setting}: {result_words}",
            failed=trial.answer is None,
        )
        points.append(point)

    table = pd.DataFrame(points).astype({"reached": float, "ceiling": float, "target": float})
    times = [*(table["value"] if lever.is_moment else ()), *(results if is_makespan else ())]
    ticks = ticks_for(units, float(max(times))) if times else ()
    axis_titles = {
        "income": units.income_label,
        "makespan": units.finish_label if ticks else units.makespan_label,
        "lateness": "Lateness by the clock (hours)"
        if lever.changes_calendar
        else f"Lateness ({units.times})",
    }
    if any(trial.answer and trial.answer.safe_makespan is not None for trial in study.trials):
        axis_titles["makespan"] = f"Safe {axis_titles['makespan'].lower()}"
    design = _design(
        lever.label(units), axis_titles[outcome], bool(ticks) and lever.is_moment, bool(ticks) and is_makespan
    )
    return Picture(design, {"points": table}, tick_values(ticks))


def _result_of(trial: Trial, outcome: Outcome, units: Units) -> float:
    """Return one figure of a trial's plan. Where the hours are varied, its times go by the clock.

    With a confidence the makespan is the safe one, since that is what the target is for.
    """
    lever, _ = trial.setting
    if lever.changes_calendar and trial.by_clock:
        if outcome == "lateness":
            return trial.by_clock.lateness / HOUR
        finish = trial.by_clock.safe_finish or trial.by_clock.finish
        if outcome == "makespan" and finish:
            return units.time_until(finish)
    if outcome == "makespan" and trial.answer:
        return judged_makespan(trial.answer)
    return getattr(trial.answer, outcome)


def _rounded(result: float) -> float:
    return float(f"{result:.{RESULT_DIGITS}g}")


def _income_ceiling(income: float, answer: Answer) -> float:
    """Return the income that the plan's gap leaves possible. A gap of more than 100% is drawn as 100%."""
    if answer.status == "optimal":
        return income
    return income + abs(income) * min(answer.gap, 1)


@lru_cache(maxsize=16)
def _design(x_title: str, y_title: str, has_dates_across: bool, has_dates_up: bool) -> Spec:
    x_axis = date_axis(x_title) if has_dates_across else number_axis(x_title)
    y_axis = date_axis(y_title) if has_dates_up else number_axis(y_title, "height")
    y_axis.minExtent = LABELS_WIDTH
    trials = layer_of("points").encode(
        alt.X("value:Q").scale(zero=False, nice=False, padding=12).axis(x_axis)
    )
    reached = alt.Y("reached:Q").scale(zero=False, padding=24).axis(y_axis)
    targets = trials.encode(y="target:Q")

    band = trials.mark_area(color=BAND.fill, aria=False).encode(reached, y2="ceiling")
    target_line = targets.mark_line(color=ORANGE, strokeDash=[6, 4])
    target_label = (
        targets.transform_window(row="row_number()")
        .transform_filter("datum.row === 1")
        .mark_text(text="Target", color=TEXT_COLOUR, align="left", dy=-10, fontSize=FONT_SIZE, fontWeight=600)
    )
    plan_line = trials.mark_line(color=GREEN, strokeWidth=2.5).encode(reached)
    plans = (
        trials.mark_point(color=GREEN, shape="diamond", filled=True, size=140, opacity=1, cursor="pointer")
        .encode(reached, tooltip="title:N")
        .add_params(alt.selection_point(PICK, fields=["place"], toggle=False))
    )
    failures = (
        trials.transform_filter("datum.failed")
        .mark_text(text="\u00d7", color=RED, fontSize=24, dy=-10)
        .encode(y=alt.value("height"), tooltip="title:N", description="title:N")
    )
    return design_of(alt.layer(band, target_line, target_label, plan_line, plans, failures))
