"""From a story to the report's HTML, and to its charts as files."""

import base64
import math
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import jinja2
import pandas as pd

from goalprog.dates.typed import moment_name
from goalprog.figures import column_decimals, plain
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.comparison import comparison_picture
from goalprog.presentation.charts.export import charts_zip, svg_of
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.comparison import input_differences, plan_differences
from goalprog.presentation.report.story import Story
from goalprog.presentation.sentences import (
    calendar_words,
    plan_proof,
    plant_label,
    snapshot_proof,
    tradeoff_sentence,
)
from goalprog.presentation.tables import (
    SHARE_HEADINGS,
    WEIGHT_HEADINGS,
    account_table,
    amounts_table,
    schedule_table,
    time_decimals,
    tradeoffs_table,
    use_table,
)
from goalprog.presentation.what_if import income_effect
from goalprog.presentation.workshop import TextTable, decision_sentence, moves_table, votes_table
from goalprog.project import Project
from goalprog.table.draft import Draft
from goalprog.whatif.solved_scenarios import Solved
from models.plan import Plan

Item = TypeVar("Item")

# What fits across A4.
WIDTH = 720
SCENARIOS_ACROSS = 5
INPUTS_ACROSS = 10
MOST_ROWS = 500
MOST_TRADEOFFS = 30
MOST_INPUT_CELLS = 20_000


def report_html(story: Story, scenarios: Sequence[Solved], failures: Sequence[str]) -> bytes:
    """`failures` say what is wrong with the scenarios that have no plan."""
    project, plan, snapshot = story.project, story.plan, story.snapshot
    shop, units = project.shop, project.units
    amounts, tradeoffs = amounts_table(shop, plan, units), tradeoffs_table(snapshot, units)
    nearest = int((tradeoffs[units.makespan_label] <= plan.makespan).sum())
    first = max(0, min(nearest - MOST_TRADEOFFS // 2, len(tradeoffs) - MOST_TRADEOFFS))
    machine_time = account_table(time_account(project, plan))
    schedule = schedule_table(shop, plan, units)
    template = jinja2.Template(
        Path(__file__).with_name("report.html").read_text("utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return template.render(
        story=story,
        today=date.today().isoformat(),
        kind=plant_label(project),
        calendar=calendar_words(units),
        most_rows=MOST_ROWS,
        plan_proof=plan_proof(plan),
        frontier_proof=snapshot_proof(snapshot, units),
        charts={name: _image(*sized) for name, sized in _pictures(story, 380).items()},
        amounts=_as_text(amounts[amounts["Amount"] > 0]),
        not_made=[name for name, amount in plan.quantities.items() if not amount],
        money=_as_text(account_table(money_account(project, plan))),
        machine_time=_as_text(machine_time, **time_decimals(machine_time)),
        use=_as_text(use_table(shop, plan, units)),
        schedule=_as_text(schedule, **time_decimals(schedule)),
        tradeoff_sentence=tradeoff_sentence(snapshot, plan.makespan, units),
        tradeoffs=_as_text(tradeoffs.drop(columns=[*WEIGHT_HEADINGS])[first : first + MOST_TRADEOFFS]),
        corners=len(tradeoffs),
        scenarios={"groups": _scenarios(story, scenarios), "failures": failures},
        rounds=[*_rounds(story)],
        inputs=_inputs(project.draft),
    ).encode()


def slide_charts(story: Story) -> bytes:
    return charts_zip(_pictures(story, 500))


def _pictures(story: Story, height: int) -> dict[str, tuple[Picture, int]]:
    shop, pictures = story.project.shop, {"frontier": (story.picture, height)}
    if story.plan.schedule:
        pictures["schedule"] = (
            gantt_picture(shop, story.plan, story.project.units),
            gantt_height(shop, story.project.units),
        )
    return pictures


def _image(picture: Picture, height: int) -> str:
    """As an image, an SVG can neither run anything nor clash with another's ids."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg_of(picture, WIDTH, height).encode()).decode()


def _as_text(frame: pd.DataFrame, **decimals: int) -> TextTable:
    def cells(heading: str) -> list[str]:
        column = frame[heading]
        if column.dtype.kind == "M":
            return [moment_name(it, column.min().year) for it in column]
        if column.dtype != "float64":
            return column.tolist()
        places = decimals.get(heading, column_decimals(column.to_numpy()))
        form = ".0%" if heading in SHARE_HEADINGS else f"z,.{places}f"
        return ["" if pd.isna(number) else format(number, form) for number in column]

    headings = [*map(str, frame.columns)]
    return headings, [*map(list, zip(*map(cells, headings), strict=True))]


def _batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    """As even as they can be."""
    size = math.ceil(len(items) / math.ceil(len(items) / size)) if items else size
    return [items[start : start + size] for start in range(0, len(items), size)]


def _scenarios(story: Story, solved: Sequence[Solved]) -> list[dict[str, Any]]:
    groups = []
    for batch in _batches(solved, SCENARIOS_ACROSS):
        projects, _, answers = zip(*batch, strict=True)
        names = [project.name for project in projects]
        rows = plan_differences(projects, answers)
        gains = [income_effect(story.plan, answer, story.project.units) for answer in answers]
        groups.append(
            {
                "chart": _image(comparison_picture(batch, story.project.units), 320),
                "plans": (["", *names], [*rows[:2], ["Income against this report", *gains], *rows[2:]]),
                "inputs": (["", "This report", *names], input_differences([story.project, *projects])),
            }
        )
    return groups


def _rounds(story: Story) -> Iterator[dict[str, Any]]:
    for before, result in pairwise([None, *story.rounds]):
        assert result
        one, is_last = result.round, result is story.rounds[-1]
        yield {
            "number": one.number,
            "is_new_shop": bool(before and before.round.project != one.project),
            "targets": moves_table(result, before),
            "votes": None if is_last else votes_table(result),
            "left_out": [entry.person.name for entry in result.left_out],
            "decision": one.decision and decision_sentence(result),
            "plan": _earlier_plan(one.project, one.decision.plan) if one.decision and not is_last else None,
            "note": one.note if one.decision and not is_last else "",
        }


def _earlier_plan(project: Project, plan: Plan) -> dict[str, Any]:
    shop, units = project.shop, project.units
    amounts, schedule = amounts_table(shop, plan, units), schedule_table(shop, plan, units)
    return {
        "amounts": _as_text(amounts[amounts["Amount"] > 0]),
        "chart": _image(gantt_picture(shop, plan, units), gantt_height(shop, units)) if plan.schedule else "",
        "schedule": _as_text(schedule, **time_decimals(schedule)),
    }


def _inputs(draft: Draft) -> list[TextTable]:
    """The shop table, cut into strips that fit the page."""
    keys, rows = draft.keys("products"), draft.rows
    width = 1 + sum(key.unit != "text" for key in keys)
    if len(draft.products) > MOST_ROWS - 2 or len(draft.products) * width > MOST_INPUT_CELLS:
        return []
    filled = [k for k in range(1, len(keys)) if any(row[k] is not None for row in rows)]
    return [
        (
            [draft.title(keys[k]) for k in (0, *strip)],
            [
                [plain(c, 7) if isinstance(c := row[k], float) else c or "" for k in (0, *strip)]
                for row in rows
            ],
        )
        for strip in _batches(filled, INPUTS_ACROSS)
    ]
