"""A result as a formatted workbook."""

import io
from typing import Any

import pandas as pd

from goalprog.figures import column_decimals
from goalprog.frontiers.result import Frontier
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.export import PNG_SCALE, png_of
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.curve import flats
from goalprog.presentation.exports import Book
from goalprog.presentation.sentences import (
    SCALES,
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
    goal_rows,
    schedule_table,
    time_decimals,
    tradeoffs_table,
    use_table,
)
from goalprog.project import Project

FORMATS = {**dict.fromkeys(SHARE_HEADINGS, "0%"), **dict.fromkeys(WEIGHT_HEADINGS, "0.00000")}
# Beyond these a picture of the schedule is slow to draw and cannot be read.
MOST_BARS, MOST_LANES = 1000, 100


def results_workbook(project: Project, answer: Answer, snapshot: Snapshot, sentences: list[str]) -> bytes:
    shop, units, book, frontier = project.shop, project.units, Book(), snapshot.frontier
    summary = _add_answer(
        book, project, answer, [*sentences, plan_proof(answer), snapshot_proof(snapshot, units)]
    )
    for name, table in {
        "Plan": amounts_table(shop, answer, units),
        "Money": account_table(money_account(project, answer)),
        "Machine time": account_table(time_account(project, answer)),
        "Resources": use_table(shop, answer, units),
        "Schedule": schedule_table(shop, answer, units),
        "Frontier": curve_table(frontier, units),
        "Trade-offs": tradeoffs_table(snapshot, units),
    }.items():
        if table.empty and name != "Schedule":
            continue
        decimals = time_decimals(table) if name in ("Machine time", "Schedule") else {}
        sheet = book.add_table(
            name,
            list(table.columns),
            table.to_numpy(object).tolist(),
            [_format(table[heading], decimals.get(heading)) for heading in table.columns],
        )
        if name == "Schedule" and 0 < len(table) <= MOST_BARS and shop.counts.sum() <= MOST_LANES:
            _add_gantt(sheet, len(table.columns) + 1, project, answer)
    if answer.goals:
        book.add_table("Further goals", GOAL_HEADINGS, goal_rows(project, answer))
    book.add_shop("Inputs", project.draft)
    summary.insert_chart("A16", _chart(book, project, frontier))
    return book.content()


def _format(column: pd.Series, decimals: int | None = None) -> str:
    if decimals is None:
        decimals = column_decimals(column.to_numpy()) if column.dtype == "float64" else 0
    return FORMATS.get(str(column.name), f"#,##0.{'0' * decimals}".rstrip("."))


def _add_answer(book: Book, project: Project, answer: Answer, sentences: list[str]) -> Any:
    targets, units = project.targets, project.units
    assert targets
    sheet = book.add_sheet("Answer")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 30)
    sheet.set_column(1, 4, 22 if units.calendar else 17)
    book.write_down(sheet, 0, 0, [project.name], {"bold": True, "font_size": 16})
    wrapped = {"text_wrap": True, "valign": "top"}
    for row, text, style, height in (
        (1, sentences[0], {"bold": True, "font_size": 12}, 36),
        (2, " ".join(sentences[1:]), {}, 50),
    ):
        sheet.merge_range(row, 0, row, 4, None, book.workbook.add_format(wrapped))
        sheet.set_row(row, height)
        book.write_down(sheet, row, 0, [text], wrapped | style)
    columns = {
        "Target": (targets.income, targets.makespan),
        "Plan": (answer.income, answer.makespan),
        "Miss": (answer.income_shortfall, answer.makespan_overrun),
        "Weight": (targets.income_weight, targets.makespan_weight),
    }
    book.write_down(sheet, 5, 0, [units.income_label, units.makespan_label], {"bold": True})
    for column, (heading, numbers) in enumerate(columns.items(), 1):
        book.write_down(sheet, 4, column, [heading], {"bold": True, "bottom": 1, "align": "right"})
        book.write_down(sheet, 5, column, numbers, {"num_format": _format(pd.Series(numbers, dtype=float))})
    if units.calendar:
        book.write_down(sheet, 7, 0, ["Finish"], {"bold": True})
        for column, moment in enumerate((project.deadline, units.moment(answer.makespan)), 1):
            book.write_down(sheet, 7, column, [moment], {})
    settings = {
        "Shop type": shop_label(project.shop_type),
        "Amounts": amounts_label(project),
        "When both can't be met": method_label(targets),
        "A miss is a share of": SCALES[targets.scale],
    } | ({"Calendar": calendar_words(units)} if units.calendar else {})
    book.write_down(sheet, 9, 0, settings, {"bold": True})
    book.write_down(sheet, 9, 1, settings.values(), {})
    return sheet


def _add_gantt(sheet: Any, column: int, project: Project, answer: Answer) -> None:
    shop = project.shop
    picture = png_of(gantt_picture(shop, answer, project.units), gantt_height(shop, project.units))
    options = {
        "image_data": io.BytesIO(picture),
        "x_scale": 1 / PNG_SCALE,
        "y_scale": 1 / PNG_SCALE,
        "description": "When each product's lot runs on each machine",
    }
    sheet.insert_image(1, column, "schedule.png", options)


def _line_cells(book: Book, frontier: Frontier) -> tuple[str, int]:
    """The sheet that holds the frontier's line, and its number of rows. An empty row breaks the line."""
    if len(frontier.curve) == 1:
        return "Frontier", len(frontier.curve[0])
    rows: list[tuple[float | None, float | None]] = []
    for piece, (_, end) in zip(frontier.curve, flats(frontier), strict=False):
        rows += [*((point.makespan, point.income) for point in (*piece, end)), (None, None)]
    rows += [(point.makespan, point.income) for point in frontier.curve[-1]]
    book.add_table("Chart line", ["Makespan", "Best income within it"], rows).hide()
    return "Chart line", len(rows)


def _chart(book: Book, project: Project, frontier: Frontier) -> Any:
    chart = book.workbook.add_chart({"type": "scatter"})

    def add(name: str, x: list[Any], y: list[Any], shape: str, colour: str, size: int, **look: Any) -> None:
        marker = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
        chart.add_series({"name": name, "categories": x, "values": y, "marker": marker, **look})

    def cells(sheet: str, rows: int) -> list[list[Any]]:
        return [[sheet, 1, column, rows, column] for column in (0, 1)]

    x, y = cells(*_line_cells(book, frontier))
    add("Frontier", x, y, "none", "#2b7bd6", 3, line={"color": "#2b7bd6", "width": 2})
    x, y = cells("Frontier", sum(map(len, frontier.curve)))
    add("Best plans", x, y, "circle", "#2b7bd6", 3)
    for column, name, shape, colour in (
        (1, "Target", "square", "#dd7a00"),
        (2, "Plan", "diamond", "#14966b"),
    ):
        add(name, ["Answer", 6, column, 6, column], ["Answer", 5, column, 5, column], shape, colour, 10)
    chart.set_x_axis({"name": project.units.makespan_label})
    chart.set_y_axis(
        {
            "name": project.units.income_label,
            "major_gridlines": {"visible": True, "line": {"color": "#e3e5e8"}},
        }
    )
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 700, "height": 380})
    return chart
