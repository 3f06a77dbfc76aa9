"""Telling a formula that gives 0 from one that a program saved with a 0 and nobody calculated.

Simple formulas are worked out, to check the saved result and never to replace it with another number.
"""

import ast
import math
import operator
import re
from collections.abc import Callable
from typing import Any

from goalprog.reading.sheet import (
    MOST_CELLS,
    UNCALCULATED,
    Cell,
    Measure,
    Sheet,
    column_number,
    few_of,
    letters,
)

# A row and a column, counted from 1.
Place = tuple[int, int]

COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    **dict(zip((ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE), COMPARISONS.values(), strict=True)),
}
_AGGREGATES: dict[str, Callable[..., float]] = {"SUM": sum, "MIN": min, "MAX": max, "PRODUCT": math.prod}
_SIMPLE = re.compile(r'(?:[A-Z]+\(|[A-Z]{1,3}\d+|[\d.]+(?:E[-+]?\d+)?|"[\w ]*"|[-+*/(),:<>= ])*+')
_AREA = re.compile(r"\b([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?")


class Formulas:
    def __init__(self) -> None:
        # Whether the file looks saved by a spreadsheet program, which calculates first.
        self.is_trusted = True
        self.notes: tuple[str, ...] = ()
        # The text and the saved result of each formula whose result may be a placeholder.
        self._doubts: dict[Place, tuple[str, Cell | None]] = {}
        self._calculated_rows: set[int] = set()
        self._calculated_columns: set[int] = set()

    def add(self, row: int, column: int, text: str, saved: Cell | None) -> None:
        if saved is None or _is_placeholder(saved):
            self._doubts[row, column] = text, saved
        else:
            self._calculated_rows.add(row)
            self._calculated_columns.add(column)

    def corrections(self, sheet: Sheet) -> dict[Place, Cell]:
        """The cells that do not hold what was saved for them."""
        calculator = _Calculator(sheet, {place: text for place, (text, _) in self._doubts.items()})
        changes: dict[Place, Cell] = {}
        unsure = []
        for (row, column), (_, saved) in self._doubts.items():
            is_believed = self.is_trusted and saved is not None
            try:
                result = calculator.result(row, column)
            except ValueError:
                has_neighbours = row in self._calculated_rows or column in self._calculated_columns
                if saved is None or not (is_believed or has_neighbours):
                    changes[row, column] = UNCALCULATED
                elif not is_believed:
                    unsure.append(f"{letters(column)}{row}")
                continue
            if result != "" and (isinstance(result, str) or abs(result) > 1e-9):
                changes[row, column] = UNCALCULATED
            elif not is_believed:
                changes[row, column] = "" if result == "" else 0.0
        if unsure:
            self.notes = (
                f"A formula saved as 0 or empty was read so, in {few_of(unsure)}. "
                "If that is wrong, recalculate the file in a spreadsheet program and save it.",
            )
        return changes


def _is_placeholder(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not cell.strip("0")
    return not (cell.number if isinstance(cell, Measure) else cell)


class _Calculator:
    """Arithmetic, comparisons and a few functions on one sheet. Anything else raises ValueError."""

    def __init__(self, sheet: Sheet, texts: dict[Place, str]) -> None:
        self._sheet, self._texts = sheet, texts
        self._results: dict[Place, float | str | None] = {}
        self._steps_left = MOST_CELLS

    def result(self, row: int, column: int) -> float | str:
        if (row, column) not in self._results:
            # It stays unknown if the formula fails or refers to itself.
            self._results[row, column] = None
            try:
                value = self._value(_tree(self._texts[row, column]))
                self._results[row, column] = value if isinstance(value, str) else _number(value)
            except (SyntaxError, ArithmeticError, RecursionError, MemoryError, TypeError):
                raise ValueError from None
        if (result := self._results[row, column]) is None:
            raise ValueError
        return result

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value if isinstance(value, str) else _number(value)
            case ast.UnaryOp(ast.USub(), operand):
                return -_number(self._value(operand))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._value(operand)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](_number(self._value(left)), _number(self._value(right)))
            case ast.Compare(left, [sign], [right]):
                return _OPERATORS[type(sign)](*_comparable(self._value(left), self._value(right)))
            case ast.Call(ast.Name("IF"), [test, then, otherwise]):
                return self._value(then if _number(self._value(test)) else otherwise)
            case ast.Call(ast.Name("ABS"), [operand]):
                return abs(_number(self._value(operand)))
            case ast.Call(ast.Name("ROUND"), [operand, digits]):
                return round(_number(self._value(operand)) * (1 + 1e-14), int(_number(self._value(digits))))
            case ast.Call(ast.Name("area"), corners):
                return self._area(*map(ast.literal_eval, corners))
            case ast.Call(ast.Name(name), operands) if name in _AGGREGATES:
                values = [
                    value if isinstance(value, list) else [value] for value in map(self._value, operands)
                ]
                numbers = [_number(one) for some in values for one in some if one not in (None, "")]
                return _AGGREGATES[name](numbers or [0.0])
        raise ValueError

    def _area(self, top: int, left: int, bottom: int, right: int) -> Any:
        """A list of values, or the value of a single cell. None is an empty cell."""
        size = (bottom - top + 1) * (right - left + 1)
        if bottom < top or right < left or size > self._steps_left:
            raise ValueError
        self._steps_left -= size
        values = [
            self._at(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)
        ]
        return values if values[1:] else values[0]

    def _at(self, row: int, column: int) -> Any:
        if (row, column) in self._texts:
            return self.result(row, column)
        cell = self._sheet.at(row, column)
        return cell.number if isinstance(cell, Measure) else None if cell == "" else cell


def _tree(text: str) -> ast.expr:
    text = text.upper().replace("$", "").strip().removeprefix("=")
    if len(text) > 1000 or not _SIMPLE.fullmatch(text):
        raise ValueError

    def area(found: re.Match[str]) -> str:
        left, top, right, bottom = found[1], found[2], found[3] or found[1], found[4] or found[2]
        return f"area({top},{column_number(left)},{bottom},{column_number(right)})"

    # Every other piece is quoted text.
    pieces = text.split('"')
    pieces[::2] = (re.sub("(?<![<>])=", "==", _AREA.sub(area, it)).replace("<>", "!=") for it in pieces[::2])
    return ast.parse('"'.join(pieces).strip(), mode="eval").body


def _number(value: Any) -> float:
    if value is not None and not isinstance(value, int | float):
        raise ValueError
    return float(value or 0)


def _comparable(*values: Any) -> list[Any]:
    if all(value is None or isinstance(value, str) for value in values):
        return [(value or "").upper() for value in values]
    # Spreadsheets compare to 15 digits.
    return [float(f"{_number(value):.15g}") for value in values]
