"""Rewriting the formulas of xlsx and ods files in the one notation that a `Sheet` gives."""

import re

from goalprog.reading.formulas import Position
from goalprog.reading.sheet import column_letters, column_number

_LAST_ROW = 2**20
_LAST_COLUMN = 2**14

_QUOTED_TEXT = r'"(?:[^"]|"")*+"'
_QUOTED_SHEET = r"'(?:[^']|'')*+'"
_COLUMN = r"\$?[A-Z]{1,3}"
_ROW = r"\$?\d{1,7}"
# Texts, sheets' names and tables' columns are matched too, so that nothing inside them is taken for a cell.
_XLSX_TOKEN = re.compile(
    rf"{_QUOTED_TEXT}|{_QUOTED_SHEET}|\[[^\[\]]*+]"
    rf"|(?<![\w.$])(?P<reference>{_COLUMN}{_ROW}|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(!\[])"
)
_COORDINATE = re.compile(r"\$?[A-Z]+|\$?\d+")

_ODS_TOKEN = re.compile(
    rf"{_QUOTED_TEXT}|\[(?P<reference>(?:{_QUOTED_SHEET}|[^\[\]'])*+)]|COM\.MICROSOFT\.|[;|~!]"
)
# OpenFormula's separators of arguments and of an array's rows, and its union and intersection of ranges.
_ODS_SYMBOLS = {";": ",", "|": ";", "~": ",", "!": " ", "COM.MICROSOFT.": ""}
_ODS_SHEET = rf"{_QUOTED_SHEET}|[^.':]*+"
_ODS_RANGE = re.compile(
    rf"\$?(?P<sheet>{_ODS_SHEET})\.(?P<first>[$\w]+)(?::\$?(?P<last_sheet>{_ODS_SHEET})\.(?P<last>[$\w]+))?"
)


def sheet_prefix(sheet: str) -> str:
    """Return what stands before a reference to a cell of this sheet, such as 'Price list'!."""
    if re.fullmatch(r"[^\W\d]\w*", sheet):
        return f"{sheet}!"
    return "'" + sheet.replace("'", "''") + "'!"


def copied_formula(formula: str, origin: Position, row: int, column: int) -> str:
    """Return what the formula of the cell at `origin` becomes when it is copied to this row and column."""

    def moved_coordinate(match: re.Match[str]) -> str:
        coordinate = match[0]
        if coordinate.startswith("$"):
            return coordinate
        # A reference that leaves the sheet comes in again at the other side.
        if coordinate.isdigit():
            return str((int(coordinate) + row - origin[0] - 1) % _LAST_ROW + 1)
        return column_letters((column_number(coordinate) + column - origin[1] - 1) % _LAST_COLUMN + 1)

    def moved_token(token: re.Match[str]) -> str:
        if token["reference"]:
            return _COORDINATE.sub(moved_coordinate, token[0])
        return token[0]

    return _XLSX_TOKEN.sub(moved_token, formula)


def from_open_formula(formula: str) -> str:
    """Return an ods file's formula in Excel's notation: of:=SUM([.A1:.B2];3) becomes SUM(A1:B2,3)."""
    text = re.sub(r"^(?:[a-z]+:)?=?", "", formula)
    if formula.startswith("msoxl:"):
        return text
    return _ODS_TOKEN.sub(_from_ods_token, text)


def _from_ods_token(token: re.Match[str]) -> str:
    if token["reference"] is not None:
        return from_ods_range(token["reference"])
    return _ODS_SYMBOLS.get(token[0], token[0])


def from_ods_range(address: str) -> str:
    """Return an ods file's cell or range in Excel's notation: $Plan.$A$1:.$B$2 becomes Plan!$A$1:$B$2."""
    parts = _ODS_RANGE.fullmatch(address)
    if not parts:
        return "#REF!"
    cells = ":".join(filter(None, (parts["first"], parts["last"])))
    sheets = dict.fromkeys(_unquoted(sheet) for sheet in (parts["sheet"], parts["last_sheet"]) if sheet)
    if not sheets:
        return cells
    return sheet_prefix(":".join(sheets)) + cells


def _unquoted(sheet: str) -> str:
    if sheet.startswith("'"):
        return sheet[1:-1].replace("''", "'")
    return sheet
