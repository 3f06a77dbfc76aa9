"""Tables out, as CSV and as workbooks. Text is never written so that a spreadsheet would run it."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from goalprog.figures import exact
from goalprog.table.columns import SIDES, SPECIAL_ROWS
from goalprog.table.draft import Draft, Entry, shown
from goalprog.table.vocabulary import FORMULA_STARTS, marked_as_text

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
HEADING_STYLE = {"bold": True, "bg_color": "#dfeaf7", "bottom": 1}


def csv_text(rows: Iterable[Sequence[Entry]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(
        [
            f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else shown(cell)
            for cell in row
        ]
        for row in rows
    )
    return text.getvalue()


def table_csv(draft: Draft) -> bytes:
    # Without the byte-order mark Excel garbles accents.
    return csv_text(_table_rows(draft)).encode("utf-8-sig")


def table_workbook(draft: Draft) -> bytes:
    book = Book()
    book.add_shop("Shop", draft)
    return book.content()


def _table_rows(draft: Draft) -> list[Sequence[Entry]]:
    rows = draft.rows
    products = [(marked_as_text(name), *row[1:]) for name, row in zip(draft.products, rows, strict=False)]
    # An empty row shows where limits go, and keeps one that the user has added.
    kinds = {"available", *(row[0] for row in rows[len(products) :])}
    kinds |= {key.kind for key in draft.columns if key.group != "products" and key.kind not in SIDES}
    return [draft.headings, *products, *(draft.special_row(kind) for kind in SPECIAL_ROWS if kind in kinds)]


class _EveryDigit(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17 to read back unchanged."""

    def __format__(self, _: str) -> str:
        return exact(self)


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._dates = self.workbook.add_format({"num_format": "ddd d mmm yyyy hh:mm", "align": "right"})

    def content(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()

    def add_sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.fit_to_pages(1, 0)
        return sheet

    def add_shop(self, name: str, draft: Draft) -> Any:
        headings, *rows = _table_rows(draft)
        return self.add_table(name, [*map(shown, headings)], rows)

    def add_table(
        self, name: str, headings: Sequence[str], rows: Sequence[Sequence[Any]], formats: Sequence[str] = ()
    ) -> Any:
        sheet = self.add_sheet(name)
        sheet.freeze_panes(1, 1)
        for column, heading in enumerate(headings):
            cells = [row[column] for row in rows]
            longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
            least = 22 if cells and isinstance(cells[0], datetime) else 12
            style = {"num_format": formats[column]} if formats else {}
            sheet.set_column(column, column, min(50, max(least, longest + 2, len(heading) + 3)))
            align = {"align": "left" if longest else "right"}
            sheet.write_string(0, column, heading, self.workbook.add_format(HEADING_STYLE | align))
            self.write_down(sheet, 1, column, cells, style)
        return sheet

    def write_down(
        self, sheet: Any, top: int, column: int, cells: Iterable[Any], style: dict[str, Any]
    ) -> None:
        look = self.workbook.add_format(style)
        for row, cell in enumerate(cells, top):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, look)
            elif isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell, self._dates)
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(row, column, _EveryDigit(cell), look)
