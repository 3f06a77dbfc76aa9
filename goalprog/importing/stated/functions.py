"""The spreadsheet functions that linear models are written with, on values that may be expressions."""

import math
import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from functools import partial, reduce

from goalprog.importing.stated.linear import (
    Grid,
    Linear,
    Scalar,
    Value,
    as_grid,
    as_number,
    cells_of,
    compared,
    product_of,
    total_of,
)
from goalprog.importing.stated.syntax import FormulaError
from goalprog.reading.numerals import round_as_spreadsheet

_CRITERION = re.compile(r"(<=|>=|<>|=|<|>)?(.*)", re.DOTALL)
_SUBTOTAL_SUM = 9
_DIFFERENT_SIZES = "combines ranges of different sizes"


def _figures(values: Sequence[Value]) -> list[Scalar]:
    """Return the cells of a function's operands, without texts and empty cells, which it passes over."""
    return [cell for value in values for cell in cells_of(value) if isinstance(cell, float | Linear)]


def _sum(*values: Value) -> Value:
    return total_of(_figures(values))


def _subtotal(kind: Value, *values: Value) -> Value:
    if kind != _SUBTOTAL_SUM:
        raise FormulaError("uses SUBTOTAL for something other than a plain sum")
    return _sum(*values)


def _average(*values: Value) -> Value:
    return product_of(total_of(_figures(values)), 1 / len(_figures(values)))


def _product(*values: Value) -> Value:
    return reduce(product_of, _figures(values) or [0.0])


def _dot(lines: Sequence[Sequence[Scalar]]) -> Scalar:
    """Return the sum of the products of corresponding cells. A text counts as 0."""
    products = []
    for cells in zip(*lines, strict=True):
        products.append(reduce(product_of, [0.0 if isinstance(cell, str) else cell for cell in cells]))
    return total_of(products)


def _sumproduct(*values: Value) -> Value:
    if len({(len(grid), len(grid[0])) for grid in map(as_grid, values)}) > 1:
        raise FormulaError(_DIFFERENT_SIZES)
    return _dot([cells_of(value) for value in values])


def _transpose(value: Value) -> Grid:
    return [list(column) for column in zip(*as_grid(value), strict=True)]


def _mmult(first: Value, second: Value) -> Value:
    columns = _transpose(second)
    if len(as_grid(first)[0]) != len(columns[0]):
        raise FormulaError(_DIFFERENT_SIZES)
    return [[_dot([row, column]) for column in columns] for row in as_grid(first)]


def _index(value: Value, row: Value, column: Value = None) -> Value:
    grid = as_grid(value)
    row_number, column_number = int(as_number(row, "INDEX")), int(as_number(column, "INDEX"))
    if len(grid) == 1 and column is None:
        row_number, column_number = 1, row_number
    if min(row_number, column_number) < 0:
        raise IndexError
    if row_number:
        grid = [grid[row_number - 1]]
    if column_number:
        grid = [[cells[column_number - 1]] for cells in grid]
    return grid


def _match(wanted: Value, among: Value, kind: Value = 1.0) -> float:
    sign = {0: "=", 1: "<=", -1: ">="}[int(as_number(kind))]
    key = cells_of(wanted)[0]
    hits = [
        position
        for position, cell in enumerate(cells_of(among), start=1)
        if cell is not None and isinstance(cell, str) == isinstance(key, str) and compared(sign, cell, key)
    ]
    if sign == "=":
        return float(hits[0])
    return float(hits[-1])


def _vlookup(wanted: Value, table: Value, column: Value, is_sorted: Value = 1.0) -> Value:
    row = _match(wanted, _index(table, 0.0, 1.0), float(bool(as_number(is_sorted))))
    return _index(table, row, column)


def _hlookup(wanted: Value, table: Value, row: Value, is_sorted: Value = 1.0) -> Value:
    return _vlookup(wanted, _transpose(table), row, is_sorted)


def _meets(cell: Scalar, criterion: Scalar) -> bool:
    """Return whether a cell meets a criterion of SUMIF, such as 5, ">5", "Oak" or "O*"."""
    if not isinstance(criterion, str):
        return cell is not None and compared("=", cell, criterion)
    sign, text = _CRITERION.findall(criterion)[0]
    try:
        number = float(text)
    except ValueError:
        if isinstance(cell, str) and sign in ("", "=", "<>"):
            return fnmatchcase(cell.casefold(), text.casefold().replace("[", "[[]")) != (sign == "<>")
        return compared(sign or "=", cell, text)
    if cell is None or isinstance(cell, str):
        return sign == "<>"
    return compared(sign or "=", cell, number)


def _sumifs(summed: Value, *conditions: Value) -> Value:
    cells = cells_of(summed)
    for tested, criterion in zip(conditions[::2], conditions[1::2], strict=True):
        pairs = zip(cells, cells_of(tested), strict=True)
        cells = [cell if _meets(other, cells_of(criterion)[0]) else None for cell, other in pairs]
    return _sum([cells])


def _sumif(tested: Value, criterion: Value, summed: Value = None) -> Value:
    if summed is None:
        summed = tested
    return _sumifs(summed, tested, criterion)


def _rounded(whole: Callable[[float], int], number: float, digits: float = 0.0) -> float:
    scale = 10.0 ** int(digits)
    return math.copysign(whole(round_as_spreadsheet(abs(number) * scale)) / scale, number)


def _of_numbers(name: str, function: Callable[..., float], *values: Value) -> Value:
    """Apply a function that is not linear, and so takes only numbers."""
    return float(function(*(as_number(cell, name) for cell in _figures(values) or [0.0])))


_NOT_LINEAR: dict[str, Callable[..., float]] = {
    "MIN": lambda *numbers: min(numbers),
    "MAX": lambda *numbers: max(numbers),
    "AND": lambda *numbers: all(numbers),
    "OR": lambda *numbers: any(numbers),
    "ABS": abs,
    "INT": math.floor,
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": math.log,
    "POWER": math.pow,
    "ROUND": partial(_rounded, lambda number: math.floor(number + 0.5)),
    "ROUNDUP": partial(_rounded, math.ceil),
    "ROUNDDOWN": partial(_rounded, math.floor),
}

FUNCTIONS: dict[str, Callable[..., Value]] = {
    ",": lambda *values: [[cell for value in values for cell in cells_of(value)]],
    "SUM": _sum,
    "SUBTOTAL": _subtotal,
    "AVERAGE": _average,
    "PRODUCT": _product,
    "SUMPRODUCT": _sumproduct,
    "TRANSPOSE": _transpose,
    "MMULT": _mmult,
    "INDEX": _index,
    "MATCH": _match,
    "VLOOKUP": _vlookup,
    "HLOOKUP": _hlookup,
    "SUMIF": _sumif,
    "SUMIFS": _sumifs,
    "TRUE": lambda: 1.0,
    "FALSE": lambda: 0.0,
    **{name: partial(_of_numbers, name, function) for name, function in _NOT_LINEAR.items()},
}
