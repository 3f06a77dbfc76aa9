"""Reading Excel's old xls format, through xlrd. That counts rows and columns from 0, and a scan from 1."""

import io
import struct
from functools import partial
from typing import Any

from goalprog.reading.formulas import DefinedName, Position, StoredFormula
from goalprog.reading.sheet import Cell
from goalprog.reading.workbooks.formats import formatted_number, formatted_text
from goalprog.reading.workbooks.scan import (
    PREVIEW_ROWS,
    Look,
    MergedRange,
    NumberedRows,
    OpenWorkbook,
    SheetScan,
)
from goalprog.reading.workbooks.xls_formulas import formula_text

# An xls file is a stream of records, each with a code for its type.
_FORMULA_RECORD = 0x06
_END_OF_SHEET_RECORD = 0x0A
_ARRAY_RECORD = 0x221
_SHARED_FORMULA_RECORD = 0x4BC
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
# The record of an array begins with its first and last row and column, and ends its header likewise.
_ARRAY_HEADER = struct.Struct("<HHBB6xH")
_SHARED_FORMULA_HEADER = struct.Struct("<8xH")
# A cell whose formula is shared has only this token, and then the row and column of the first such cell.
_POINTER_TOKEN = b"\x01"
# xlrd's number for the format of Excel 5, the first with that header.
_BIFF_5 = 50

_BLACK, _WHITE = (0, 0, 0), (255, 255, 255)


def open_xls(content: bytes) -> OpenWorkbook:
    """Return a reader for each sheet of an xls file, and its defined names."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    # Spreadsheet programs save the document's properties, and the libraries that write xls do not.
    is_trusted = "SummaryInformation".encode("utf-16-le") in content
    readers = {name: partial(_read_rows, book, name, is_trusted) for name in book.sheet_names()}
    return OpenWorkbook(readers, _defined_names(book))


def _defined_names(book: Any) -> tuple[DefinedName, ...]:
    sheets = dict(enumerate(book.sheet_names()))
    return tuple(
        DefinedName(
            name.name,
            sheet=sheets.get(name.scope, ""),
            formula=_name_formula(book, name),
        )
        for name in book.name_obj_list
    )


def _name_formula(book: Any, name: Any) -> str:
    formula = formula_text(book, name.raw_formula[: name.basic_formula_len], row=1, column=1)
    # Several ranges may stand in brackets here, which the other formats leave out.
    if formula.startswith("(") and formula.endswith(")") and formula.count("(") == 1:
        return formula[1:-1]
    return formula


def _read_rows(book: Any, name: str, is_trusted: bool, scan: SheetScan) -> NumberedRows:
    sheet, formulas = _load_sheet(book, name, scan)
    book.unload_sheet(name)
    # xlrd's visibility is 0 for a visible sheet.
    if sheet.visibility != 0:
        scan.is_hidden = True
        return
    _note_merged_and_hidden(sheet, scan)
    scan.results.is_trusted = is_trusted
    for (row, column), formula in formulas.items():
        scan.add_formula(row, column, formula, _cell_value(book, sheet.cell(row - 1, column - 1)))
    for (row, column), note in sheet.cell_note_map.items():
        scan.add_comment(row + 1, column + 1, note.text)
    looks = [_look_of(book, style) for style in book.xf_list]
    for number, cells in enumerate(sheet.get_rows(), start=1):
        styles = (cell.xf_index for cell in cells if cell.value != "")
        scan.add_looks(number, [looks[index] for index in styles if index in range(len(looks))])
        yield number, [_cell_value(book, cell) for cell in cells]


def _look_of(book: Any, style: Any) -> Look:
    font = book.font_list[style.font_index] if style.font_index < len(book.font_list) else None
    ink = book.colour_map.get(font.colour_index) if font else None
    paper = (
        book.colour_map.get(style.background.pattern_colour_index) if style.background.fill_pattern else None
    )
    is_plain = ink in (None, _BLACK) and paper in (None, _WHITE)
    return Look(bool(font and font.struck_out), "" if is_plain else f"{ink} on {paper}")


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


class _FormulaRecords:
    """Collects a sheet's formulas. An array or a shared formula follows the record of its first cell."""

    def __init__(self, book: Any, scan: SheetScan) -> None:
        self._book = book
        self._scan = scan
        self.formulas: dict[Position, StoredFormula] = {}
        self._last_tokens = b""
        # The tokens of each shared formula, by the tokens that point to it.
        self._shared: dict[bytes, bytes] = {}

    def read(self, record_type: int, record: bytes) -> None:
        """Note a record if it holds a formula."""
        if record_type == _FORMULA_RECORD:
            row, column, length = _FORMULA_HEADER.unpack_from(record)
            self._last_tokens = record[_FORMULA_HEADER.size :][:length]
            self.formulas[row + 1, column + 1] = partial(self._text, self._last_tokens)
        elif record_type == _SHARED_FORMULA_RECORD and self._last_tokens.startswith(_POINTER_TOKEN):
            [length] = _SHARED_FORMULA_HEADER.unpack_from(record)
            self._shared[self._last_tokens] = record[_SHARED_FORMULA_HEADER.size :][:length]
        elif record_type == _ARRAY_RECORD:
            top, bottom, left, right, length = _ARRAY_HEADER.unpack_from(record)
            formula = partial(self._text, record[_ARRAY_HEADER.size :][:length])
            self._scan.add_array_formula((top + 1, left + 1), (bottom + 1, right + 1), formula)

    def _text(self, tokens: bytes, row: int, column: int) -> str:
        if tokens in self._shared:
            return formula_text(self._book, self._shared[tokens], row, column, is_shared=True)
        return formula_text(self._book, tokens, row, column)


def _load_sheet(book: Any, name: str, scan: SheetScan) -> tuple[Any, dict[Position, StoredFormula]]:
    """Return xlrd's sheet, and its formulas.

    xlrd neither tells formulas from values nor stops early, so its records are watched as they pass.
    """
    records = _FormulaRecords(book, scan)
    filled_rows: set[bytes] = set()

    def next_record() -> tuple[int, int, bytes]:
        record_type, size, record = type(book).get_record_parts(book)
        if scan.is_preview and record_type in _CELL_RECORDS:
            filled_rows.add(record[:_ROW_BYTES])
        if len(filled_rows) > PREVIEW_ROWS:
            scan.is_truncated = True
            return _END_OF_SHEET_RECORD, 0, b""
        if book.biff_version >= _BIFF_5:
            records.read(record_type, record)
        return record_type, size, record

    book.get_record_parts = next_record
    return book.sheet_by_name(name), records.formulas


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
