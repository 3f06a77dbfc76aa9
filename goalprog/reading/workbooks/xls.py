"""Reading Excel's old xls format, through xlrd. That counts rows and columns from 0, and a scan from 1."""

import io
import struct
from functools import partial
from typing import Any

from goalprog.reading.sheet import Cell
from goalprog.reading.workbooks.formats import formatted_number, formatted_text
from goalprog.reading.workbooks.scan import PREVIEW_ROWS, MergedRange, NumberedRows, SheetReaders, SheetScan

# An xls file is a stream of records, each with a code for its type.
_FORMULA_RECORD = 0x06
_END_OF_SHEET_RECORD = 0x0A
# The records of filled cells, with their names in the format's specification. Each begins with its row.
_CELL_RECORDS = (
    _FORMULA_RECORD,
    0xBD,  # MulRk
    0xFD,  # LabelSst
    0x203,  # Number
    0x204,  # Label
    0x27E,  # RK
)
_ROW_BYTES = 2
# A formula's record begins with its row and column, 16 bytes that are not needed, and the formula's length.
_FORMULA_HEADER = struct.Struct("<HH16xH")
# xlrd's number for the format of Excel 5, the first with that header.
_BIFF_5 = 50


def xls_readers(content: bytes) -> SheetReaders:
    """Return a reader for each sheet of an xls file."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    # Spreadsheet programs save the document's properties, and the libraries that write xls do not.
    is_trusted = "SummaryInformation".encode("utf-16-le") in content
    return {name: partial(_read_rows, book, name, is_trusted) for name in book.sheet_names()}


def _read_rows(book: Any, name: str, is_trusted: bool, scan: SheetScan) -> NumberedRows:
    sheet, formulas = _load_sheet(book, name, scan)
    book.unload_sheet(name)
    # xlrd's visibility is 0 for a visible sheet.
    if sheet.visibility != 0:
        scan.is_hidden = True
        return
    _note_merged_and_hidden(sheet, scan)
    scan.formulas.is_trusted = is_trusted
    for (row, column), text in formulas.items():
        scan.formulas.add(row + 1, column + 1, text, _cell_value(book, sheet.cell(row, column)))
    for number, cells in enumerate(sheet.get_rows(), start=1):
        yield number, [_cell_value(book, cell) for cell in cells]


def _note_merged_and_hidden(sheet: Any, scan: SheetScan) -> None:
    # xlrd's ranges leave out their ends, so only their starts need 1 added.
    for top, bottom, left, right in sheet.merged_cells:
        scan.merged_ranges.append(MergedRange(top + 1, bottom, left + 1, right))
    for row, row_format in sheet.rowinfo_map.items():
        if row_format.hidden or not row_format.height:
            scan.hidden_rows.add(row + 1)
    for column, column_format in sheet.colinfo_map.items():
        if column_format.hidden or not column_format.width:
            scan.hidden_columns.add(column + 1)


def _load_sheet(book: Any, name: str, scan: SheetScan) -> tuple[Any, dict[tuple[int, int], str]]:
    """Return xlrd's sheet, and the text of each formula by its row and column.

    xlrd neither tells formulas from values nor stops early, so its records are watched as they pass.
    """
    from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

    formulas: dict[tuple[int, int], str] = {}
    filled_rows: set[bytes] = set()

    def note_formula(record: bytes) -> None:
        row, column, length = _FORMULA_HEADER.unpack_from(record)
        tokens = record[_FORMULA_HEADER.size :]
        try:
            text = decompile_formula(book, tokens, length, FMLA_TYPE_CELL, row, column)
        # xlrd cannot spell out every formula.
        except Exception:
            text = None
        formulas[row, column] = text or ""

    def next_record() -> tuple[int, int, bytes]:
        record_type, size, record = type(book).get_record_parts(book)
        if scan.is_preview and record_type in _CELL_RECORDS:
            filled_rows.add(record[:_ROW_BYTES])
        if len(filled_rows) > PREVIEW_ROWS:
            scan.is_truncated = True
            return _END_OF_SHEET_RECORD, 0, b""
        if record_type == _FORMULA_RECORD and book.biff_version >= _BIFF_5:
            note_formula(record)
        return record_type, size, record

    book.get_record_parts = next_record
    return book.sheet_by_name(name), formulas


def _cell_value(book: Any, cell: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    cell_style = book.xf_list[cell.xf_index]
    format_code = book.format_map[cell_style.format_key].format_str
    if isinstance(cell.value, str):
        return formatted_text(cell.value.strip(), format_code or "")
    if format_code is None:
        # This is a format of an Asian locale, which the file names only by number.
        format_code = "yyyy-mm-dd" if cell.ctype == xlrd.XL_CELL_DATE else ""
    return formatted_number(float(cell.value), format_code, is_1904=bool(book.datemode))
