"""Excel's old xls."""

import io
import struct
from contextlib import suppress
from functools import partial
from typing import Any

from goalprog.reading.sheet import Cell
from goalprog.reading.workbooks.formats import formatted, formatted_text
from goalprog.reading.workbooks.scan import GLANCE_ROWS, Rows, Scan, SheetReaders

FORMULA, END_OF_SHEET = 0x06, 0x0A
# The records of filled cells. Each begins with its row.
CELL_RECORDS = (FORMULA, 0xBD, 0xFD, 0x203, 0x204, 0x27E)


def xls_sheets(content: bytes) -> SheetReaders:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    # Spreadsheet programs save the document's properties, and the libraries that write xls do not.
    is_trusted = "SummaryInformation".encode("utf-16-le") in content
    return {name: partial(_rows, book, name, is_trusted) for name in book.sheet_names()}


def _rows(book: Any, name: str, is_trusted: bool, scan: Scan) -> Rows:
    sheet, formulas = _loaded(book, name, scan)
    book.unload_sheet(name)
    if sheet.visibility:
        scan.is_hidden = True
        return
    scan.merges += [(top + 1, bottom, left + 1, right) for top, bottom, left, right in sheet.merged_cells]
    scan.hidden_rows |= {row + 1 for row, it in sheet.rowinfo_map.items() if it.hidden or not it.height}
    scan.hidden_columns |= {
        column + 1 for column, it in sheet.colinfo_map.items() if it.hidden or not it.width
    }
    scan.formulas.is_trusted = is_trusted
    for (row, column), text in formulas.items():
        scan.formulas.add(row + 1, column + 1, text, _value(book, sheet.cell(row, column)))
    for number, row in enumerate(sheet.get_rows(), 1):
        yield number, [_value(book, cell) for cell in row]


def _loaded(book: Any, name: str, scan: Scan) -> tuple[Any, dict[tuple[int, int], str]]:
    """xlrd neither tells formulas from values nor stops early, so its records are watched as they pass."""
    from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

    formulas: dict[tuple[int, int], str] = {}
    rows: set[bytes] = set()

    def next_record() -> tuple[int, int, bytes]:
        kind, size, data = type(book).get_record_parts(book)
        if scan.is_glance and kind in CELL_RECORDS:
            rows.add(data[:2])
        if len(rows) > GLANCE_ROWS:
            scan.is_cut = True
            return END_OF_SHEET, 0, b""
        if kind == FORMULA and book.biff_version >= 50:
            row, column, length = struct.unpack_from("<HH16xH", data)
            formulas[row, column] = ""
            # xlrd cannot spell out every formula.
            with suppress(Exception):
                text = decompile_formula(book, data[22:], length, FMLA_TYPE_CELL, row, column)
                formulas[row, column] = text or ""
        return kind, size, data

    book.get_record_parts = next_record
    return book.sheet_by_name(name), formulas


def _value(book: Any, cell: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    if isinstance(cell.value, str):
        return formatted_text(cell.value.strip(), code or "")
    if code is None:
        # A format of an Asian locale, which the file names only by number.
        code = "yyyy-mm-dd" if cell.ctype == xlrd.XL_CELL_DATE else ""
    return formatted(float(cell.value), code, bool(book.datemode))
