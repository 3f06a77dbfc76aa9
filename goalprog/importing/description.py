"""How the files were read, as ranges of their own sheets that a page can tint, explain and correct."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from goalprog.importing.survey.tables import ROW_KINDS, Column, Table
from goalprog.reading.sheet import column_letters, column_number

_AREA = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?")
# Of a long table's rows that are left out, only so many get a range of their own.
MOST_ROWS_DESCRIBED = 200


class Area(NamedTuple):
    """A rectangle of cells by the file's own numbers, which count from 1. Both ends belong to it."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int

    def __str__(self) -> str:
        first = f"{column_letters(self.first_column)}{self.first_row}"
        return f"{first}:{column_letters(self.last_column)}{self.last_row}"


def area_named(text: str) -> Area | None:
    """Return the area that a text such as "A1:D9" names, or None."""
    found = _AREA.fullmatch(text.strip().upper())
    if not found:
        return None
    rows = sorted([int(found[2]), int(found[4] or found[2])])
    columns = sorted([column_number(found[1]), column_number(found[3] or found[1])])
    return Area(rows[0], rows[1], columns[0], columns[1])


@dataclass(frozen=True)
class Range:
    """A part of a sheet with the meaning that it was given."""

    # The `name` of the intake's source that it lies on.
    source: str
    area: Area
    # In a table that has its headings down the side, a "column" is one of the file's rows.
    part: Literal["table", "column", "row"]
    # "skip" if it is left out.
    meaning: str
    label: str
    heading: str = ""
    # How a message names it, such as "Sheet 'Stock', column B (On hand)".
    place: str = ""
    reasons: tuple[str, ...] = ()
    # The choice `{key: option}` gives it another meaning. The options have their words, the likeliest first.
    key: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    # The same choice is `--choose "NAME=OPTION"` on the command line.
    name: str = ""
    is_chosen: bool = False


def ranges_of(table: Table) -> Iterator[Range]:
    """Yield the table, then each of its columns, then each row that is not an ordinary entry."""
    rows, places = range(len(table.sheet.rows)), range(len(table.sheet.column_numbers))
    if not rows or not places:
        return
    yield Range(
        table.source,
        _area(table, rows, places),
        "table",
        table.way,
        table.ways[table.way],
        place=table.name,
        reasons=table.reasons,
        key=table.way_key,
        options=table.ways,
        name=table.flag,
        is_chosen=table.is_chosen,
    )
    for column in table.columns:
        yield column_range(table, column)
    special_rows = [row for row, kind in table.row_kinds.items() if kind != "entry"]
    for row in special_rows[:MOST_ROWS_DESCRIBED]:
        yield row_range(table, row)


def as_used(ranges: Iterable[Range], left_out: Iterable[str]) -> list[Range]:
    """Return the ranges, with a column that was understood but is not used marked as left out."""
    reasons = dict(line.removesuffix(".").rpartition(": ")[::2] for line in left_out)
    marked = []
    for found in ranges:
        if found.part == "column" and found.place in reasons and not found.is_chosen:
            found = replace(found, meaning="skip", label=ROW_KINDS["skip"], reasons=(reasons[found.place],))
        marked.append(found)
    return marked


def column_range(table: Table, column: Column) -> Range:
    """Return the range of a column, with its heading."""
    options = {meaning: table.meanings[meaning] for meaning in (*column.likely, *table.meanings)}
    options.setdefault(column.meaning, column.meaning.capitalize())
    return Range(
        table.source,
        _area(table, [0, len(table.sheet.rows) - 1], [column.place]),
        "column",
        column.meaning,
        options[column.meaning],
        column.heading.text,
        table.column_name(column),
        column.reasons,
        column.key,
        options,
        column.flag,
        column.is_chosen,
    )


def row_range(table: Table, row: int) -> Range:
    """Return the range of any row below the headings."""
    kind = table.row_kinds[row]
    options = dict(ROW_KINDS)
    if table.kind != "products" or table.is_long:
        options = {option: ROW_KINDS[option] for option in ("entry", "skip")}
    return Range(
        table.source,
        _area(table, [row], range(len(table.sheet.column_numbers))),
        "row",
        kind,
        ROW_KINDS[kind],
        table.label(row),
        table.row_name(row),
        key=table.row_key(row),
        options=options,
        name=f"row {table.label(row)}",
    )


def _area(table: Table, rows: Iterable[int], places: Iterable[int]) -> Area:
    down = [table.sheet.row_numbers[row] for row in rows]
    across = [table.sheet.column_numbers[place] for place in places]
    if table.sheet.is_turned:
        down, across = across, down
    return Area(min(down), max(down), min(across), max(across))
