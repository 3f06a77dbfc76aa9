"""A result as a formatted workbook: the answer with a chart, a sheet for each table, and the inputs."""

import io
import math
from typing import Any, NamedTuple

import pandas as pd

from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.plan_times import finish_date
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.export import PNG_SCALE, png_of
from goalprog.presentation.charts.frontier_design import BLUE, GREEN, ORANGE
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.curve import flats
from goalprog.presentation.exports import add_plant_sheets
from goalprog.presentation.hours_words import hours_notes
from goalprog.presentation.judgement import judgement_sentences
from goalprog.presentation.replanning import moves_table, update_sentences
from goalprog.presentation.risk import share_words
from goalprog.presentation.sentences import (
    MOST_LABEL,
    SCALES,
    SOONEST_LABEL,
    amounts_label,
    calendar_words,
    method_label,
    plan_proof,
    shop_label,
    snapshot_proof,
)
from goalprog.presentation.tables import (
    GOAL_HEADINGS,
    SHARE_HEADINGS,
    WEIGHT_HEADINGS,
    account_table,
    amounts_table,
    curve_table,
    decimals_for,
    goal_rows,
    orders_table,
    schedule_table,
    time_decimals,
    tradeoffs_table,
    use_table,
)
from goalprog.presentation.workbook_writer import DATE_COLUMN_WIDTH, WorkbookWriter
from goalprog.project import Project

# The sheets that the code refers to by name.
ANSWER_SHEET = "Answer"
# The order book itself is among the inputs, under the name that it is read by.
ORDERS_SHEET = "Order results"
MOVES_SHEET = "What moved"
MACHINE_TIME_SHEET = "Machine time"
SCHEDULE_SHEET = "Schedule"
FRONTIER_SHEET = "Frontier"
CHART_LINE_SHEET = "Chart line"

# The layout of the answer sheet, counted from 0. Its chart reads the target and the plan from these cells.
TITLE_ROW = 0
HEADLINE_ROW = 1
DETAILS_ROW = 2
HEADINGS_ROW = 4
INCOME_ROW = 5
MAKESPAN_ROW = 6
FINISH_ROW = 7
SETTINGS_ROW = 9
# The chart begins here, or further down if the settings need the room.
CHART_ROW = 15
LABEL_COLUMN, TARGET_COLUMN, PLAN_COLUMN, MISS_COLUMN, WEIGHT_COLUMN = range(5)
LABEL_COLUMN_WIDTH = 30
NUMBER_COLUMN_WIDTH = 17
# About so many letters fit on a line of a paragraph, which is so many points high.
LETTERS_ACROSS = 95
LINE_HEIGHT = 16

BOLD = {"bold": True}
GRID_COLOUR = "#e3e5e8"
# XlsxWriter's code for hiding the gridlines both on screen and in print.
HIDE_ALL_GRIDLINES = 2
# The columns whose number format does not depend on their numbers.
FIXED_FORMATS = dict.fromkeys(SHARE_HEADINGS, "0%") | dict.fromkeys(WEIGHT_HEADINGS, "0.00000")
# Beyond these a picture of the schedule is slow to draw and cannot be read.
MOST_BARS = 1000
MOST_LANES = 100


class _CellRange(NamedTuple):
    """A block of cells, in the order in which XlsxWriter takes it."""

    sheet: str
    first_row: int
    first_column: int
    last_row: int
    last_column: int


class _SeriesCells(NamedTuple):
    """The cells that one series of the chart is drawn from."""

    makespans: _CellRange
    incomes: _CellRange


def results_workbook(project: Project, answer: Answer, snapshot: Snapshot, sentences: list[str]) -> bytes:
    """Return the Excel file of a plan and its frontier. The first of `sentences` is the headline."""
    writer = WorkbookWriter()
    proofs = [plan_proof(answer)]
    if project.units.has_tradeoff:
        proofs.append(snapshot_proof(snapshot, project.units))
    stated = project.stated(answer) if project.update else answer
    news = update_sentences(project, stated)
    assert project.targets
    judgement = judgement_sentences(
        project.shop, project.shop_type, answer, project.targets, project.variability, project.units
    )
    details = list(dict.fromkeys([*sentences, *news, *judgement, *proofs]))
    answer_sheet = _add_answer_sheet(writer, project, answer, details)
    headings, moves = moves_table(project, stated)
    if moves:
        writer.add_table(MOVES_SHEET, headings, moves)
    _add_table_sheets(writer, project, answer, snapshot)
    if answer.goals:
        writer.add_table("Further goals", GOAL_HEADINGS, goal_rows(project, answer))
    add_plant_sheets(writer, "Inputs", project.draft, project.units.time)
    chart_row = max(CHART_ROW, SETTINGS_ROW + len(_settings(project)) + 1)
    if project.units.has_tradeoff:
        answer_sheet.insert_chart(
            chart_row, LABEL_COLUMN, _frontier_chart(writer, project, snapshot.frontier)
        )
    return writer.finish()


# The answer sheet


def _add_answer_sheet(writer: WorkbookWriter, project: Project, answer: Answer, sentences: list[str]) -> Any:
    sheet = writer.add_sheet(ANSWER_SHEET)
    sheet.hide_gridlines(HIDE_ALL_GRIDLINES)
    sheet.set_column(LABEL_COLUMN, LABEL_COLUMN, LABEL_COLUMN_WIDTH)
    figure_width = DATE_COLUMN_WIDTH if project.units.calendar else NUMBER_COLUMN_WIDTH
    sheet.set_column(TARGET_COLUMN, WEIGHT_COLUMN, figure_width)

    headline, *details = sentences
    writer.write_down(sheet, TITLE_ROW, LABEL_COLUMN, [project.name], BOLD | {"font_size": 16})
    _write_paragraph(writer, sheet, HEADLINE_ROW, headline, BOLD | {"font_size": 12}, least_height=36)
    _write_paragraph(writer, sheet, DETAILS_ROW, " ".join(details), {}, least_height=50)
    if project.units.has_tradeoff:
        _write_targets_and_plan(writer, sheet, project, answer)
    settings = _settings(project)
    writer.write_down(sheet, SETTINGS_ROW, LABEL_COLUMN, settings.keys(), BOLD)
    writer.write_down(sheet, SETTINGS_ROW, LABEL_COLUMN + 1, settings.values(), {})
    return sheet


def _write_paragraph(
    writer: WorkbookWriter, sheet: Any, row: int, text: str, style: dict[str, Any], least_height: int
) -> None:
    """Write text that wraps across the whole width of the answer sheet."""
    wrapped = {"text_wrap": True, "valign": "top"}
    sheet.merge_range(row, LABEL_COLUMN, row, WEIGHT_COLUMN, None, writer.workbook.add_format(wrapped))
    # Excel does not fit a row to the text of merged cells.
    sheet.set_row(row, max(least_height, LINE_HEIGHT * math.ceil(len(text) / LETTERS_ACROSS)))
    writer.write_down(sheet, row, LABEL_COLUMN, [text], wrapped | style)


def _write_targets_and_plan(writer: WorkbookWriter, sheet: Any, project: Project, answer: Answer) -> None:
    targets = project.targets
    assert targets
    units = project.units
    writer.write_down(sheet, INCOME_ROW, LABEL_COLUMN, [units.income_label, units.makespan_label], BOLD)
    # With a confidence, the target and its miss are about the safe makespan.
    makespan = answer.makespan if answer.safe_makespan is None else answer.safe_makespan
    pinned = targets.pinned_to(answer.income, makespan)
    for column, heading, numbers in (
        (TARGET_COLUMN, "Target", [pinned.income, pinned.makespan]),
        (PLAN_COLUMN, "Plan", [answer.income, makespan]),
        (MISS_COLUMN, "Miss", [answer.income_shortfall, answer.makespan_overrun]),
        (WEIGHT_COLUMN, "Weight", [targets.income_weight, targets.makespan_weight]),
    ):
        writer.write_down(sheet, HEADINGS_ROW, column, [heading], BOLD | {"bottom": 1, "align": "right"})
        number_format = _number_format(pd.Series(numbers, dtype=float))
        writer.write_down(sheet, INCOME_ROW, column, numbers, {"num_format": number_format})
    if targets.wants_most:
        writer.write_down(sheet, INCOME_ROW, TARGET_COLUMN, [MOST_LABEL], {"shrink": True})
    if targets.wants_soonest:
        writer.write_down(sheet, INCOME_ROW + 1, TARGET_COLUMN, [SOONEST_LABEL], {"shrink": True})
    if units.calendar:
        writer.write_down(sheet, FINISH_ROW, LABEL_COLUMN, ["Finish"], BOLD)
        writer.write_down(sheet, FINISH_ROW, TARGET_COLUMN, [project.deadline], {})
        finish = finish_date(project.shop, answer, units)
        if answer.safe_makespan is not None:
            finish = units.moment(answer.safe_makespan)
        writer.write_down(sheet, FINISH_ROW, PLAN_COLUMN, [finish], {})


def _settings(project: Project) -> dict[str, str]:
    assert project.targets
    settings = {}
    if project.units.has_times:
        settings["Shop type"] = shop_label(project.shop_type)
    settings["Amounts"] = amounts_label(project)
    if project.units.has_tradeoff:
        settings["When both can't be met"] = method_label(project.targets)
        settings["A miss is a share of"] = SCALES[project.targets.scale]
    if project.units.calendar:
        settings["Calendar"] = calendar_words(project.units)
    if project.variability:
        settings["Times vary by"] = share_words(project.variability.spread)
    if project.variability and project.variability.confidence:
        settings["How sure"] = share_words(project.variability.confidence)
    return settings | hours_notes(project.draft, project.units)


# The tables


def _add_table_sheets(writer: WorkbookWriter, project: Project, answer: Answer, snapshot: Snapshot) -> None:
    """Add a sheet for each table that has rows, and for the schedule even if it has none."""
    shop = project.shop
    units = project.units
    tables = {
        ORDERS_SHEET: orders_table(shop, answer, units),
        "Plan": amounts_table(shop, answer, units),
        "Money": account_table(money_account(project, answer)),
        MACHINE_TIME_SHEET: account_table(time_account(project, answer)),
        "Resources": use_table(shop, answer, units),
        SCHEDULE_SHEET: schedule_table(shop, answer, units),
    }
    if units.has_tradeoff:
        tables[FRONTIER_SHEET] = curve_table(snapshot.frontier, units)
        tables["Trade-offs"] = tradeoffs_table(snapshot, units)
    for name, table in tables.items():
        if table.empty and (name != SCHEDULE_SHEET or not units.has_times):
            continue
        decimals = time_decimals(table) if name in (MACHINE_TIME_SHEET, SCHEDULE_SHEET) else {}
        formats = [_number_format(table[heading], decimals.get(heading)) for heading in table.columns]
        sheet = writer.add_table(name, list(table.columns), table.to_numpy(object).tolist(), formats)
        if name == SCHEDULE_SHEET and 0 < len(table) <= MOST_BARS and shop.counts.sum() <= MOST_LANES:
            _insert_gantt(sheet, project, answer, column=len(table.columns) + 1)


def _number_format(column: pd.Series, decimals: int | None = None) -> str:
    """Return Excel's number format for a column. Unless `decimals` is given, the numbers decide it."""
    if column.name in FIXED_FORMATS:
        return FIXED_FORMATS[str(column.name)]
    if decimals is None and column.dtype == "float64":
        decimals = decimals_for(str(column.name), column.to_numpy())
    if not decimals:
        return "#,##0"
    return "#,##0." + "0" * decimals


def _insert_gantt(sheet: Any, project: Project, answer: Answer, column: int) -> None:
    picture = gantt_picture(project.shop, answer, project.units)
    image = png_of(picture, gantt_height(project.shop, project.units))
    options = {
        "image_data": io.BytesIO(image),
        "x_scale": 1 / PNG_SCALE,
        "y_scale": 1 / PNG_SCALE,
        "description": "When each product's lot runs on each machine",
    }
    sheet.insert_image(1, column, "schedule.png", options)


# The chart


def _frontier_chart(writer: WorkbookWriter, project: Project, frontier: Frontier) -> Any:
    """Return an Excel chart of the frontier, the target and the plan, drawn from the workbook's cells."""
    line = _series("Frontier", _frontier_line_cells(writer, frontier), "none", BLUE, size=3)
    point_count = sum(len(piece) for piece in frontier.curve)

    chart = writer.workbook.add_chart({"type": "scatter"})
    chart.add_series(line | {"line": {"color": BLUE, "width": 2}})
    chart.add_series(_series("Best plans", _table_cells(FRONTIER_SHEET, point_count), "circle", BLUE, size=3))
    chart.add_series(_series("Target", _answer_cells(TARGET_COLUMN), "square", ORANGE, size=10))
    chart.add_series(_series("Plan", _answer_cells(PLAN_COLUMN), "diamond", GREEN, size=10))
    chart.set_x_axis({"name": project.units.makespan_label})
    gridlines = {"visible": True, "line": {"color": GRID_COLOUR}}
    chart.set_y_axis({"name": project.units.income_label, "major_gridlines": gridlines})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 700, "height": 380})
    return chart


def _series(name: str, cells: _SeriesCells, shape: str, colour: str, size: int) -> dict[str, Any]:
    return {
        "name": name,
        "categories": list(cells.makespans),
        "values": list(cells.incomes),
        "marker": {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}},
    }


def _frontier_line_cells(writer: WorkbookWriter, frontier: Frontier) -> _SeriesCells:
    """Return the cells of the frontier's line. A frontier in pieces gets a hidden sheet for them."""
    if len(frontier.curve) == 1:
        return _table_cells(FRONTIER_SHEET, len(frontier.curve[0]))

    rows: list[tuple[float | None, float | None]] = []
    for piece, (_, end_of_flat) in zip(frontier.curve[:-1], flats(frontier), strict=True):
        rows += [(point.makespan, point.income) for point in (*piece, end_of_flat)]
        # An empty row breaks the line.
        rows.append((None, None))
    rows += [(point.makespan, point.income) for point in frontier.curve[-1]]
    sheet = writer.add_table(CHART_LINE_SHEET, ["Makespan", "Best income within it"], rows)
    sheet.hide()
    return _table_cells(CHART_LINE_SHEET, len(rows))


def _table_cells(sheet: str, row_count: int) -> _SeriesCells:
    """Return the cells of a table that has makespans in its first column and incomes in its second."""
    return _SeriesCells(
        makespans=_CellRange(sheet, 1, 0, row_count, 0),
        incomes=_CellRange(sheet, 1, 1, row_count, 1),
    )


def _answer_cells(column: int) -> _SeriesCells:
    return _SeriesCells(
        makespans=_CellRange(ANSWER_SHEET, MAKESPAN_ROW, column, MAKESPAN_ROW, column),
        incomes=_CellRange(ANSWER_SHEET, INCOME_ROW, column, INCOME_ROW, column),
    )
