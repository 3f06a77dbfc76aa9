"""Everyone's targets and plans on the frontier, large enough for a projector."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import pandas as pd

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.participants import Participant
from goalprog.engine.plan import Plan
from goalprog.presentation.charts.axis_range import (
    AxisRange,
    Outcome,
    Position,
    axis_range,
    frontier_extent,
    position_of,
)
from goalprog.presentation.charts.frontier import kinds_of, lines_table
from goalprog.presentation.charts.frontier_design import Window
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.charts.room_design import SERIES, room_design
from goalprog.presentation.charts.time_axis import style_of, tick_values, ticks_between
from goalprog.tables.draft import shortened
from goalprog.tables.units import Units
from goalprog.workshop.records import Entry, Round, letter

# Targets this close, as shares of the chart's width and height, would have overlapping names.
CROWDED_WIDTH = 0.13
CROWDED_HEIGHT = 0.05
# A label names at most this many people, who share this many letters between them.
MOST_NAMES_IN_LABEL = 2
LETTERS_IN_LABEL = 28
# The free space around a shortlist, as a share of its range, or of its one value if it has no range.
BALLOT_MARGIN = 0.2
BALLOT_MARGIN_WITHOUT_RANGE = 0.01


class _Mark(NamedTuple):
    # This picks the layers that draw it. It is a kind in `SERIES`, or "name", "above" or "below" for a
    # label, or "frame" for an unseen mark that stretches the axes and carries the legend.
    kind: str
    title: str
    position: Position
    # What the tooltip gives the figures of. For a far-off target that is not where it is drawn.
    outcome: Outcome | None = None
    # The other end of the line that leads from it.
    end: Position | None = None


def room_picture(
    snapshot: Snapshot,
    units: Units,
    entries: Sequence[Entry] = (),
    earlier: Sequence[Participant] = (),
    chosen: tuple[str, Plan] | None = None,
    font: int = 16,
    plants_plan: Outcome | None = None,
) -> Picture:
    """Return the frontier with each person's target and own closest plan.

    `earlier` has the targets of the round before, to show who has moved. `chosen` is a label and the plan
    for the whole room. `font` is the size of the text. `plants_plan` is the plant's own plan, worked out.
    """
    names = [entry.person.name for entry in entries]
    earlier = [person for person in earlier if person.name in names]
    people = [entry.person for entry in entries] + earlier
    plans: list[Outcome] = [entry.own_plan for entry in entries]
    chosen_marks = []
    if chosen:
        label, plan = chosen
        plans.append(plan)
        chosen_marks.append(_Mark("chosen", label, position_of(plan), outcome=plan))

    plant_marks = []
    if plants_plan:
        plans.append(plants_plan)
        plant_marks.append(_Mark("plant", SERIES["plant"].label, position_of(plants_plan), plants_plan))

    x_axis, y_axis = _axis_ranges(snapshot, plans, people)
    drawn_targets = [Position(*place) for place in zip(x_axis.targets, y_axis.targets, strict=True)]
    targets_now = dict(zip(names, drawn_targets[: len(entries)], strict=True))
    targets_before = drawn_targets[len(entries) :]

    marks = [
        _Mark("frame", SERIES["target"].label, Position(x_axis.low, y_axis.low)),
        _Mark("frame", SERIES["target"].label, Position(x_axis.high, y_axis.high)),
    ]
    for entry in entries:
        name = entry.person.name
        own_plan = entry.own_plan
        marks.append(_Mark("target", name, targets_now[name], outcome=entry.person))
        marks.append(_Mark("own", name, position_of(own_plan), outcome=own_plan, end=targets_now[name]))
    for person, target_before in zip(earlier, targets_before, strict=True):
        target_now = targets_now[person.name]
        if target_before != target_now:
            marks.append(_Mark("earlier", person.name, target_before, outcome=person, end=target_now))
    marks += plant_marks + chosen_marks
    marks += _name_labels(targets_now, x_axis, y_axis)
    return _picture(snapshot, units, marks, font)


def ballot_picture(snapshot: Snapshot, this_round: Round, font: int) -> Picture:
    """Return the frontier zoomed to a round's shortlist, with each plan's letter beside it."""
    plans = {letter(index): option.plan for index, option in enumerate(this_round.shortlist)}
    quickest_first = sorted(plans, key=lambda name: plans[name].makespan)
    quickest = plans[quickest_first[0]]
    marks = [_Mark("frame", SERIES["option"].label, position_of(quickest), outcome=quickest)]
    # Neighbours have their letters on different sides.
    for name, side in zip(quickest_first, cycle(["above", "below"])):
        plan = plans[name]
        bare_letter = name.split()[-1]
        marks.append(_Mark("option", name, position_of(plan), outcome=plan))
        marks.append(_Mark(side, bare_letter, position_of(plan)))

    makespans = _with_margin([plan.makespan for plan in plans.values()])
    incomes = _with_margin([plan.income for plan in plans.values()])
    return _picture(snapshot, this_round.project.units, marks, font, window=(makespans, incomes))


def _axis_ranges(
    snapshot: Snapshot, plans: Sequence[Outcome], people: Sequence[Participant]
) -> tuple[AxisRange, AxisRange]:
    """Return the ranges of makespans and of incomes that show the frontier, the plans and the targets."""
    quickest, richest = frontier_extent(snapshot)
    shown: list[Outcome] = [richest, *plans]
    makespans = [plan.makespan for plan in shown]
    incomes = [plan.income for plan in shown]
    # A plan that grants a wish, or the plant's own, may lie outside the frontier's range on any side.
    x_axis = axis_range(quickest.makespan, max(makespans), [person.makespan for person in people], makespans)
    y_axis = axis_range(quickest.income, max(incomes), [person.income for person in people], incomes)
    return x_axis, y_axis


def _with_margin(values: Sequence[float]) -> tuple[float, float]:
    """Return a range that holds these values with some room to spare."""
    low, high = min(values), max(values)
    if high > low:
        margin = BALLOT_MARGIN * (high - low)
    elif low != 0:
        margin = BALLOT_MARGIN_WITHOUT_RANGE * abs(low)
    else:
        margin = 1.0
    return low - margin, high + margin


def _name_labels(targets: Mapping[str, Position], x_axis: AxisRange, y_axis: AxisRange) -> list[_Mark]:
    """Return one label for each cluster of targets, at the highest of them."""

    def is_close_below(target: Position, top: Position) -> bool:
        across = abs(top.makespan - target.makespan)
        down = top.income - target.income
        return across < CROWDED_WIDTH * x_axis.length and down < CROWDED_HEIGHT * y_axis.length

    names_by_top: dict[Position, list[str]] = {}
    for name in sorted(targets, key=lambda name: targets[name].income, reverse=True):
        target = targets[name]
        tops_nearby = [top for top in names_by_top if is_close_below(target, top)]
        top = tops_nearby[0] if tops_nearby else target
        names_by_top.setdefault(top, []).append(name)

    labels = []
    for top, names in names_by_top.items():
        if len(names) > MOST_NAMES_IN_LABEL:
            text = f"{len(names)} people"
        else:
            left_to_right = sorted(names, key=lambda name: targets[name])
            text = ", ".join(shortened(name, LETTERS_IN_LABEL // len(names)) for name in left_to_right)
        labels.append(_Mark("name", text, top))
    return labels


def _picture(
    snapshot: Snapshot, units: Units, marks: list[_Mark], font_size: int, window: Window | None = None
) -> Picture:
    lines = lines_table(snapshot, None)
    makespans = (
        window[0]
        if window
        else [
            snapshot.quickest.makespan,
            snapshot.richest.makespan,
            *(mark.position.makespan for mark in marks),
        ]
    )
    ticks = ticks_between(units, snapshot.richest.makespan, min(makespans), max(makespans))
    kinds = kinds_of(snapshot, lines) | {mark.kind for mark in marks}
    design = room_design(units, style_of(ticks), kinds, font_size, window)
    tables = {"lines": lines, "answer": pd.DataFrame([_row(mark, units) for mark in marks])}
    return Picture(design, tables, tick_values(ticks))


def _row(mark: _Mark, units: Units) -> dict[str, str | float]:
    """Return a mark as a row of the table, under the names by which the design reads it."""
    end = mark.end or mark.position
    return {
        "kind": mark.kind,
        "title": mark.title,
        "makespan": float(mark.position.makespan),
        "income": float(mark.position.income),
        "to_makespan": float(end.makespan),
        "to_income": float(end.income),
        "earns": units.money(mark.outcome.income) if mark.outcome else "",
        "takes": units.when(mark.outcome.makespan) if mark.outcome else "",
    }
