"""What browser/sheet.js draws: a bounded part of a user's sheet, and the ranges that lie on it."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from goalprog.figures import counted, exact
from goalprog.importing.description import Area, Range
from goalprog.reading.sheet import Cell, Sheet, column_letters
from goalprog.tables.text import shortened

MOST_CELLS_SHOWN = 6_000
MOST_COLUMNS_SHOWN = 120
MOST_ROWS_SHOWN = 150
# So many rows or columns are shown on either side of a place that matters.
NEIGHBOURS = 3
LONGEST_CELL = 80
_SIGNIFICANT_DIGITS = 10
# A calculated number arrives as text if its format adds a currency or a unit.
_LONG_DECIMAL = re.compile(r"\d+\.\d{12,}")

# The labels say what a range means. The tints only help the eye to tell the main sorts apart.
_TINTS = {
    "skip": ("skip",),
    "name": ("product", "code", "station", "material", "order", "customer", "family", "description"),
    "money": ("income", "price", "cost", "own cost", "setup cost", "late cost"),
    "time": (
        "time",
        "machine",
        "setup",
        "wait",
        "rate",
        "due",
        "release",
        "from",
        "to",
        "hours",
        "days",
        "start",
        "end",
    ),
    "amount": (
        "use",
        "resource",
        "min",
        "max",
        "min lot",
        "step",
        "transfer",
        "quantity",
        "available",
        "required",
        "amount",
        "amount on day",
        "amount on machine",
        "own plan",
    ),
}
_TINT_OF = {meaning: tint for tint, meanings in _TINTS.items() for meaning in meanings}


def sheet_data(title: str, sheet: Sheet, ranges: Sequence[Range], selection: Area | None) -> dict[str, Any]:
    """Return the sheet's cells as text. Of a large one, that is its top and the edges of its ranges."""
    areas = [found.area for found in ranges if found.part == "table"]
    if selection:
        areas.insert(0, selection)
    across = [number for area in areas for number in (area.first_column, area.last_column)]
    columns = _shown(sheet.column_numbers, across, MOST_COLUMNS_SHOWN)
    down = [number for area in areas for number in (area.first_row, area.last_row)]
    down += [found.area.first_row for found in ranges if found.part != "table"]
    most_rows = min(MOST_ROWS_SHOWN, MOST_CELLS_SHOWN // max(1, len(columns)))

    rows = []
    previous = -1
    for row in _shown(sheet.row_numbers, down, most_rows):
        cells = [_text(sheet.rows[row][column]) for column in columns]
        rows.append({"number": sheet.row_numbers[row], "cells": cells, "skipped": _gap(row - previous - 1)})
        previous = row
    numbers = [sheet.column_numbers[column] for column in columns]
    return {
        "title": title,
        "columns": [{"number": number, "letters": column_letters(number)} for number in numbers],
        "rows": rows,
        "rest": _rest(sheet, len(sheet.rows) - previous - 1, len(sheet.column_numbers) - len(columns)),
        "ranges": [_range_data(found) for found in ranges],
    }


def _shown(numbers: Sequence[int], wanted: Iterable[int], most: int) -> list[int]:
    """Return the indexes of the rows or columns to show: those near the wanted numbers, then the first."""
    index_of = {number: index for index, number in enumerate(numbers)}
    near = [
        neighbour
        for number in wanted
        if number in index_of
        for neighbour in range(index_of[number] - NEIGHBOURS, index_of[number] + NEIGHBOURS + 1)
        if 0 <= neighbour < len(numbers)
    ]
    indexes = list(dict.fromkeys([*near, *range(min(most, len(numbers)))]))
    return sorted(indexes[:most])


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return _rounded(cell)
    return _LONG_DECIMAL.sub(lambda found: _rounded(float(found[0])), shortened(str(cell), LONGEST_CELL))


def _rounded(number: float) -> str:
    """Return a calculated number without its last digits, which a spreadsheet does not show either."""
    return exact(float(f"{number:.{_SIGNIFICANT_DIGITS}g}"))


def _gap(rows: int) -> str:
    if not rows:
        return ""
    return f"{counted(rows, 'more row')}"


def _rest(sheet: Sheet, rows: int, columns: int) -> str:
    """Return the line under the sheet that says what is not shown."""
    parts = []
    if sheet.read_whole:
        parts.append("Further rows")
    elif rows:
        parts.append(_gap(rows))
    if columns:
        parts.append(counted(columns, "more column"))
    if not parts:
        return ""
    return f"{' and '.join(parts)}. Type a cell's address to see it."


def _range_data(found: Range) -> dict[str, Any]:
    label = found.label
    if found.meaning == "skip":
        label = "Left out"
    tint = _TINT_OF.get(found.meaning, "other")
    if found.part == "table" and found.meaning != "skip":
        tint = "none"
    return {"area": list(found.area), "part": found.part, "label": label, "tint": tint}
