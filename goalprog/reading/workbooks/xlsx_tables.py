"""Excel's tables, whose cells a formula names by their headings: Mix[Profit] becomes $B$2:$B$9."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from goalprog.reading.sheet import column_letters, column_number
from goalprog.reading.workbooks.notation import sheet_prefix

_CORNERS = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")
# Within brackets, an apostrophe makes the next character a plain one.
_ITEM = r"\[(?:'.|[^\[\]'])*+]"
# Texts and sheets' names are matched too, so that nothing inside them is taken for a table.
_TOKEN = re.compile(
    rf""""[^"]*+"|'[^']*+'|(?<![\w.])(?P<table>[\w.]++)(?P<items>{_ITEM}|\[(?:{_ITEM}|[ ,:])++])"""
)


class ExcelTable(NamedTuple):
    """Where a table lies, by the file's numbers of rows and columns."""

    sheet: str
    # The number of each column, by its heading in small letters.
    columns: Mapping[str, int]
    # The rows of each part, by its keyword, such as "#headers".
    rows: Mapping[str, range]


def excel_table(definition: Element, sheet: str) -> ExcelTable | None:
    """Return the table that a part of the file defines, or None if it has no range."""
    corners = _CORNERS.fullmatch(definition.get("ref", ""))
    if not corners:
        return None
    top = int(corners[2])
    end = int(corners[3]) + 1
    first_entry = top + int(definition.get("headerRowCount", 1))
    first_total = end - int(definition.get("totalsRowCount", 0))
    headings = (column.get("name", "").lower() for column in definition.iterfind("tableColumns/*"))
    return ExcelTable(
        sheet,
        columns={heading: number for number, heading in enumerate(headings, column_number(corners[1]))},
        rows={
            "#all": range(top, end),
            "#headers": range(top, first_entry),
            "#data": range(first_entry, first_total),
            "#totals": range(first_total, end),
        },
    )


def with_plain_ranges(formula: str, tables: Mapping[str, ExcelTable], sheet: str, row: int) -> str:
    """Return the formula in a sheet's row with a range for each reference to a table that is known.

    The tables' names are in small letters.
    """

    def plain_range(token: re.Match[str]) -> str:
        table = tables.get((token["table"] or "").lower())
        if not table:
            return token[0]
        items = [re.sub("'(.)", r"\1", item[1:-1]).lower() for item in re.findall(_ITEM, token["items"])]
        cells = _cells_of(table, items, row)
        if not cells:
            return token[0]
        if table.sheet == sheet:
            return cells
        return sheet_prefix(table.sheet) + cells

    return _TOKEN.sub(plain_range, formula)


def _cells_of(table: ExcelTable, items: list[str], own_row: int) -> str:
    """Return the range that these keywords and headings select, or "" if the table has no such part."""
    parts = {**table.rows, "#this row": range(own_row, own_row + 1)}
    rows = [parts[item] for item in items if item in parts] or [parts["#data"]]
    headings = [item for item in items if item and item not in parts] or list(table.columns)
    if not all(rows) or not headings or not all(heading in table.columns for heading in headings):
        return ""
    columns = [table.columns[heading] for heading in headings]
    # A reference to the formula's own row moves with it, as a relative one does.
    row_mark = "" if "#this row" in items else "$"
    first = f"${column_letters(min(columns))}{row_mark}{min(part[0] for part in rows)}"
    last = f"${column_letters(max(columns))}{row_mark}{max(part[-1] for part in rows)}"
    if first == last:
        return first
    return f"{first}:{last}"
