"""Spelling out the formulas of an xls file, which holds them as tokens in reverse Polish notation.

xlrd can do this too, but it drops brackets, so that 30-(20+10) becomes 30-20+10. The tokens are those of
Excel 97 and later, and the comments give their names in the format's specification, [MS-XLS] 2.5.198.
"""

import io
import struct
from typing import Any

from goalprog.figures import exact
from goalprog.reading.sheet import column_letters
from goalprog.reading.workbooks.notation import sheet_prefix

# PtgAdd to PtgRange.
_BINARY_OPERATORS = dict(
    enumerate(["+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"], start=0x03)
)
# PtgUplus, PtgUminus, PtgPercent and PtgParen.
_UNARY_OPERATORS = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
# PtgMemArea, PtgMemErr, PtgMemNoMem and PtgMemFunc only speed Excel up. This many bytes follow each.
_HINTS = {0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2}
# PtgRefErr, PtgAreaErr and their forms with a sheet refer to deleted cells. This many bytes follow each.
_DELETED_REFERENCES = {0x2A: 4, 0x2B: 8, 0x3C: 6, 0x3D: 10}

# The tokens from this one on have three codes each, for a reference, a value and an array.
_FIRST_TOKEN_WITH_CLASS = 0x20
_ATTRIBUTE_CHOOSE = 0x04
_ATTRIBUTE_SUM = 0x10
_IS_COLUMN_RELATIVE = 0x4000
_IS_ROW_RELATIVE = 0x8000
_ROWS = 2**16
_COLUMNS = 2**8
# xlrd's number for the format of Excel 97.
_BIFF_8 = 80


def formula_text(book: Any, tokens: bytes, row: int, column: int, is_shared: bool = False) -> str:
    """Return the formula that these tokens make in a cell, or "" if one of them is not known here."""
    if book.biff_version < _BIFF_8:
        return ""
    try:
        return _Speller(book, tokens, row, column, is_shared).text()
    except (LookupError, ValueError, struct.error):
        return ""


class _Speller:
    """Reads one formula's tokens, and keeps the texts of its finished operands on a stack."""

    def __init__(self, book: Any, tokens: bytes, row: int, column: int, is_shared: bool) -> None:
        self._book = book
        self._tokens = io.BytesIO(tokens)
        self._row = row
        self._column = column
        self._is_shared = is_shared
        self._stack: list[str] = []

    def text(self) -> str:
        """Return the whole formula."""
        while code := self._tokens.read(1):
            token = code[0]
            if token >= _FIRST_TOKEN_WITH_CLASS:
                token = _FIRST_TOKEN_WITH_CLASS + token % _FIRST_TOKEN_WITH_CLASS
            self._apply(token)
        [formula] = self._stack
        return formula

    def _apply(self, token: int) -> None:
        from xlrd.formula import func_defs

        if token in _BINARY_OPERATORS:
            self._stack.append(_BINARY_OPERATORS[token].join(self._pop(2)))
        elif token in _UNARY_OPERATORS:
            self._stack.append(_UNARY_OPERATORS[token].format(self._stack.pop()))
        elif token in _HINTS:
            self._tokens.read(_HINTS[token])
        elif token == 0x19:  # PtgAttr
            kind, count = self._read("BH")
            if kind & _ATTRIBUTE_SUM:
                self._call("SUM", 1)
            elif kind & _ATTRIBUTE_CHOOSE:
                self._read(f"{count + 1}H")
        elif token == 0x21:  # PtgFunc
            name, count, *_ = func_defs[self._read("H")[0]]
            self._call(name, count)
        elif token == 0x22:  # PtgFuncVar
            count, function = self._read("BH")
            self._call(func_defs[function][0], count)
        else:
            self._stack.append(self._operand(token))

    def _operand(self, token: int) -> str:
        from xlrd import error_text_from_code

        if token in _DELETED_REFERENCES:
            self._tokens.read(_DELETED_REFERENCES[token])
            return "#REF!"
        match token:
            case 0x16:  # PtgMissArg
                return ""
            case 0x17:  # PtgStr
                return self._quoted_text()
            case 0x1C:  # PtgErr
                return str(error_text_from_code[self._read("B")[0]])
            case 0x1D:  # PtgBool
                return str(self._read("?")[0]).upper()
            case 0x1E:  # PtgInt
                return str(self._read("H")[0])
            case 0x1F:  # PtgNum
                return exact(self._read("d")[0])
            case 0x23:  # PtgName
                return str(self._book.name_obj_list[self._read("I")[0] - 1].name)
            case 0x24 | 0x2C:  # PtgRef and PtgRefN
                return self._single_cell(is_offset=token == 0x2C)
            case 0x25 | 0x2D:  # PtgArea and PtgAreaN
                return self._range(is_offset=token == 0x2D)
            case 0x3A:  # PtgRef3d
                return self._sheet_prefix() + self._single_cell(is_offset=self._is_shared)
            case 0x3B:  # PtgArea3d
                return self._sheet_prefix() + self._range(is_offset=self._is_shared)
        raise ValueError("the token is not known")

    def _read(self, layout: str) -> tuple[Any, ...]:
        fields = struct.Struct(f"<{layout}")
        return fields.unpack(self._tokens.read(fields.size))

    def _pop(self, count: int) -> list[str]:
        return [self._stack.pop() for _ in range(count)][::-1]

    def _call(self, function: str, argument_count: int) -> None:
        self._stack.append(f"{function}({','.join(self._pop(argument_count))})")

    def _quoted_text(self) -> str:
        length, is_wide = self._read("B?")
        if is_wide:
            text = self._tokens.read(2 * length).decode("utf-16-le")
        else:
            text = self._tokens.read(length).decode("latin-1")
        return '"' + text.replace('"', '""') + '"'

    def _sheet_prefix(self) -> str:
        from xlrd.formula import get_externsheet_local_range

        first, last = get_externsheet_local_range(self._book, self._read("H")[0])
        if first < 0:
            raise ValueError("the sheet was deleted, or is in another file")
        names = self._book.sheet_names()
        return sheet_prefix(":".join(dict.fromkeys([names[first], names[last]])))

    def _single_cell(self, is_offset: bool) -> str:
        row, column = self._read("HH")
        return self._cell(row, column, is_offset)

    def _range(self, is_offset: bool) -> str:
        top, bottom, left, right = self._read("HHHH")
        return f"{self._cell(top, left, is_offset)}:{self._cell(bottom, right, is_offset)}"

    def _cell(self, row: int, column_and_flags: int, is_offset: bool) -> str:
        """Return a reference to a cell. With `is_offset`, what is relative counts from the formula's cell."""
        column = column_and_flags % _COLUMNS
        row_mark = "$"
        column_mark = "$"
        if column_and_flags & _IS_ROW_RELATIVE:
            row_mark = ""
            if is_offset:
                row = (row + self._row - 1) % _ROWS
        if column_and_flags & _IS_COLUMN_RELATIVE:
            column_mark = ""
            if is_offset:
                column = (column + self._column - 1) % _COLUMNS
        return f"{column_mark}{column_letters(column + 1)}{row_mark}{row + 1}"
