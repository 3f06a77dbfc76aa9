"""Working out simple spreadsheet formulas: arithmetic, comparisons and a few functions, on one sheet.

A formula is rewritten as a Python expression and parsed, and its syntax tree is evaluated here. It is never
run as code. Whatever this module cannot work out raises ValueError.
"""

import ast
import math
import operator
import re
from collections.abc import Callable
from typing import Any

from goalprog.reading.formulas import Position
from goalprog.reading.numerals import round_as_spreadsheet
from goalprog.reading.sheet import Measure, Sheet, column_number
from goalprog.tables.draft import MOST_CELLS

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_AGGREGATES: dict[str, Callable[..., float]] = {"SUM": sum, "MIN": min, "MAX": max, "PRODUCT": math.prod}
# Spreadsheets round a half away from zero, and Python to the even digit. This factor tips a half over.
_ROUND_HALF_UP = 1 + 1e-14

_LONGEST_FORMULA = 1000
_SIMPLE_FORMULA = re.compile(
    r"(?:[A-Z]+\("  # the start of a function call
    r"|[A-Z]{1,3}\d+"  # a cell
    r"|[\d.]+(?:E[-+]?\d+)?"  # a number
    r'|"[\w ]*"'  # a plain text
    r"|[-+*/(),:<>= ])*+"  # an operator or punctuation
)
# A cell such as B2, or a range such as B2:D9.
_REFERENCE = re.compile(r"\b(?P<left>[A-Z]{1,3})(?P<top>\d+)(?::(?P<right>[A-Z]{1,3})(?P<bottom>\d+))?")


class Calculator:
    """Works out some of a sheet's formulas. Every other cell counts with the value that was saved for it."""

    def __init__(self, sheet: Sheet, formulas: dict[Position, str]) -> None:
        self._sheet = sheet
        self._formulas = formulas
        # None stands for a result that is unknown.
        self._results: dict[Position, float | str | None] = {}
        self._cell_reads_left = MOST_CELLS

    def result(self, row: int, column: int) -> float | str:
        """Return the result of the formula in a cell. Raise ValueError if it cannot be worked out."""
        position = (row, column)
        if position not in self._results:
            # It stays unknown if the formula fails or refers to itself.
            self._results[position] = None
            try:
                value = self._evaluate(_parse_formula(self._formulas[position]))
                self._results[position] = value if isinstance(value, str) else _as_number(value)
            except (SyntaxError, ArithmeticError, RecursionError, MemoryError, TypeError):
                raise ValueError("the formula fails") from None
        result = self._results[position]
        if result is None:
            raise ValueError("the formula has failed before, or refers to itself")
        return result

    def _evaluate(self, node: ast.expr) -> Any:
        """Return a number, a truth value, a text, None for an empty cell, or a list for a range."""
        match node:
            case ast.Constant(value):
                return value if isinstance(value, str) else _as_number(value)
            case ast.UnaryOp(ast.USub(), operand):
                return -_as_number(self._evaluate(operand))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._evaluate(operand)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                calculate = _OPERATORS[type(sign)]
                return calculate(_as_number(self._evaluate(left)), _as_number(self._evaluate(right)))
            case ast.Compare(left, [sign], [right]):
                compare = _OPERATORS[type(sign)]
                return compare(*_comparable(self._evaluate(left), self._evaluate(right)))
            case ast.Call(ast.Name("IF"), [condition, if_true, if_false]):
                holds = _as_number(self._evaluate(condition))
                return self._evaluate(if_true if holds else if_false)
            case ast.Call(ast.Name("ABS"), [operand]):
                return abs(_as_number(self._evaluate(operand)))
            case ast.Call(ast.Name("ROUND"), [operand, digits]):
                number = _as_number(self._evaluate(operand))
                return round(number * _ROUND_HALF_UP, int(_as_number(self._evaluate(digits))))
            case ast.Call(ast.Name("cells"), corners):
                return self._range_values(*map(ast.literal_eval, corners))
            case ast.Call(ast.Name(name), operands) if name in _AGGREGATES:
                values = [self._evaluate(operand) for operand in operands]
                return _AGGREGATES[name](_numbers_among(values) or [0.0])
        raise ValueError("the formula is not a simple one")

    def _range_values(self, top: int, left: int, bottom: int, right: int) -> Any:
        """Return the list of a range's values, or the value itself if the range is a single cell."""
        size = (bottom - top + 1) * (right - left + 1)
        if bottom < top or right < left or size > self._cell_reads_left:
            raise ValueError("the range is reversed or too large")
        self._cell_reads_left -= size
        rows = range(top, bottom + 1)
        columns = range(left, right + 1)
        values = [self._cell_value(row, column) for row in rows for column in columns]
        return values if len(values) > 1 else values[0]

    def _cell_value(self, row: int, column: int) -> Any:
        """Return the value of a cell, or None if it is empty."""
        if (row, column) in self._formulas:
            return self.result(row, column)
        cell = self._sheet.at(row, column)
        if isinstance(cell, Measure):
            return cell.stored
        return None if cell == "" else cell


def _parse_formula(formula: str) -> ast.expr:
    """Return the syntax tree of a formula, in which each reference has become a call of `cells`."""
    formula = formula.upper().replace("$", "").strip().removeprefix("=")
    if len(formula) > _LONGEST_FORMULA or not _SIMPLE_FORMULA.fullmatch(formula):
        raise ValueError("the formula is not a simple one")
    # Every other piece is quoted text, which stays as it is.
    pieces = formula.split('"')
    pieces[::2] = [_as_python(piece) for piece in pieces[::2]]
    return ast.parse('"'.join(pieces).strip(), mode="eval").body


def _as_python(piece: str) -> str:
    """Return a piece of a formula in Python's syntax: B2<>3 becomes cells(2,2,2,2)!=3."""
    piece = _REFERENCE.sub(_cells_call, piece)
    piece = re.sub("(?<![<>])=", "==", piece)
    return piece.replace("<>", "!=")


def _cells_call(reference: re.Match[str]) -> str:
    top = reference["top"]
    bottom = reference["bottom"] or top
    left = column_number(reference["left"])
    right = column_number(reference["right"] or reference["left"])
    # The formula is in capitals, so none of its own functions can have this name.
    return f"cells({top},{left},{bottom},{right})"


def _as_number(value: Any) -> float:
    """Return a value as a number. An empty cell is 0, and a text or a range raises ValueError."""
    if value is not None and not isinstance(value, int | float):
        raise ValueError("the value is not a number")
    return float(value or 0)


def _numbers_among(values: list[Any]) -> list[float]:
    """Return the numbers in a function's arguments, with ranges spread out and empty cells left out."""
    numbers = []
    for value in values:
        items = value if isinstance(value, list) else [value]
        numbers += [_as_number(item) for item in items if item not in (None, "")]
    return numbers


def _comparable(*values: Any) -> list[Any]:
    """Return values as a spreadsheet compares them: texts whatever their case, and numbers to 15 digits."""
    if all(value is None or isinstance(value, str) for value in values):
        return [(value or "").upper() for value in values]
    return [round_as_spreadsheet(_as_number(value)) for value in values]
