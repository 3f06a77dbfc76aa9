"""An Excel workbook that is written in memory. Text is never written so that a spreadsheet would run it."""

import io
import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from goalprog.figures import exact

HEADING_STYLE = {"bold": True, "bg_color": "#dfeaf7", "bottom": 1}
DATE_STYLE = {"num_format": "ddd d mmm yyyy hh:mm", "align": "right"}
# These widths are in characters.
NARROWEST_COLUMN = 12
WIDEST_COLUMN = 50
DATE_COLUMN_WIDTH = 22
CELL_PADDING = 2
HEADING_PADDING = 3


class _EveryDigit(float):
    """A number that XlsxWriter writes in full.

    XlsxWriter formats numbers to 16 digits, and some need 17 to read back unchanged.
    """

    def __format__(self, _: str) -> str:
        return exact(self)


class WorkbookWriter:
    """Collects sheets and tables, and hands over the finished file. `workbook` is XlsxWriter's own object."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._date_format = self.workbook.add_format(DATE_STYLE)

    def finish(self) -> bytes:
        """Close the workbook and return the content of its file."""
        self.workbook.close()
        return self._file.getvalue()

    def add_sheet(self, name: str) -> Any:
        """Add an empty sheet that prints one page wide, and return it."""
        sheet = self.workbook.add_worksheet(name)
        sheet.fit_to_pages(1, 0)
        return sheet

    def add_table(
        self, name: str, headings: Sequence[str], rows: Sequence[Sequence[Any]], formats: Sequence[str] = ()
    ) -> Any:
        """Add a sheet that holds one table, and return it. `formats` has each column's number format."""
        sheet = self.add_sheet(name)
        sheet.freeze_panes(1, 1)
        for column, heading in enumerate(headings):
            cells = [row[column] for row in rows]
            sheet.set_column(column, column, _column_width(heading, cells))
            alignment = "left" if _longest_text(cells) > 0 else "right"
            sheet.write_string(
                0, column, heading, self.workbook.add_format(HEADING_STYLE | {"align": alignment})
            )
            style = {"num_format": formats[column]} if formats else {}
            self.write_down(sheet, 1, column, cells, style)
        return sheet

    def write_down(
        self, sheet: Any, top_row: int, column: int, cells: Iterable[Any], style: dict[str, Any]
    ) -> None:
        """Write cells one below the other. None, and a number that is not finite, leave a cell empty."""
        cell_format = self.workbook.add_format(style)
        for row, cell in enumerate(cells, start=top_row):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, cell_format)
            elif isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell, self._date_format)
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(row, column, _EveryDigit(cell), cell_format)


def _column_width(heading: str, cells: Sequence[Any]) -> int:
    has_dates = any(isinstance(cell, datetime) for cell in cells)
    least = DATE_COLUMN_WIDTH if has_dates else NARROWEST_COLUMN
    needed = max(least, _longest_text(cells) + CELL_PADDING, len(heading) + HEADING_PADDING)
    return min(WIDEST_COLUMN, needed)


def _longest_text(cells: Sequence[Any]) -> int:
    return max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
