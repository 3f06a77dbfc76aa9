"""Values of formulas in which some cells are unknown, and the arithmetic that keeps them linear."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from goalprog.importing.stated.book import Place
from goalprog.importing.stated.syntax import FormulaError
from goalprog.reading.numerals import round_as_spreadsheet
from goalprog.tables.draft import shortened

# A sum that is this much smaller than its terms is what rounding leaves of zero.
_CANCELLED = 1e-13


@dataclass(frozen=True)
class Linear:
    """A constant, plus a coefficient times each changing cell. A coefficient may be 0."""

    terms: Mapping[Place, float]
    constant: float = 0.0

    def times(self, factor: float) -> "Linear":
        """Return this expression multiplied by a number."""
        terms = {place: coefficient * factor for place, coefficient in self.terms.items()}
        return Linear(terms, self.constant * factor)

    def minus(self, other: "Linear") -> "Linear":
        """Return the difference of two expressions."""
        return as_linear(total_of([self, other.times(-1)]))

    @property
    def nonzero(self) -> dict[Place, float]:
        """The coefficients that count."""
        return {place: coefficient for place, coefficient in self.terms.items() if coefficient}


# None is an empty cell, and truth values are 1 and 0.
Scalar = float | str | None | Linear
Grid = list[list[Scalar]]
Value = Scalar | Grid

_COMPARISONS: dict[str, Callable[[object, object], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,  # type: ignore[dict-item]
    "<=": operator.le,  # type: ignore[dict-item]
    ">": operator.gt,  # type: ignore[dict-item]
    ">=": operator.ge,  # type: ignore[dict-item]
}


def as_number(value: Value, use: str = "a function") -> float:
    """Return a value that must not depend on the changing cells as a number. `use` says what needs it."""
    if isinstance(value, list):
        raise FormulaError("has a range where one number is needed")
    if isinstance(value, Linear):
        if value.nonzero:
            raise FormulaError(f"is not linear, since it uses the changing cells in {use}")
        return value.constant
    try:
        return float(value or 0)
    except ValueError:
        raise FormulaError(f"calculates with the text '{shortened(str(value))}'") from None


def as_linear(value: Value) -> Linear:
    """Return a value as an expression, which has no terms if the value is a number."""
    if isinstance(value, Linear):
        return value
    return Linear({}, as_number(value))


def as_grid(value: Value) -> Grid:
    """Return a value as rows of cells."""
    if isinstance(value, list):
        return value
    return [[value]]


def cells_of(value: Value) -> list[Scalar]:
    """Return a value's cells, row by row."""
    return [cell for row in as_grid(value) for cell in row]


def total_of(values: Iterable[Scalar]) -> float | Linear:
    """Return the sum of numbers and expressions."""
    terms: dict[Place, float] = {}
    constant = 0.0
    for value in values:
        expression = as_linear(value)
        constant = _added(constant, expression.constant)
        for place, coefficient in expression.terms.items():
            terms[place] = _added(terms.get(place, 0.0), coefficient)
    if terms:
        return Linear(terms, constant)
    return constant


def _added(first: float, second: float) -> float:
    if abs(first + second) < _CANCELLED * abs(first):
        return 0.0
    return first + second


def product_of(first: Scalar, second: Scalar) -> float | Linear:
    """Return the product of two values, of which at most one may depend on the changing cells."""
    if isinstance(first, Linear) and isinstance(second, Linear) and first.nonzero and second.nonzero:
        raise FormulaError("is not linear, since it multiplies changing cells with each other")
    if isinstance(second, Linear) and (second.nonzero or not isinstance(first, Linear)):
        return second.times(as_number(first))
    if isinstance(first, Linear):
        return first.times(as_number(second))
    return as_number(first) * as_number(second)


def compared(sign: str, first: Scalar, second: Scalar) -> bool:
    """Compare as a spreadsheet does: texts whatever their case, and every text above every number."""
    if isinstance(first, str) or isinstance(second, str):
        first, second = ("" if value is None else value for value in (first, second))
    return _COMPARISONS[sign](_sort_key(first), _sort_key(second))


def _sort_key(value: Scalar) -> tuple[float, str]:
    if isinstance(value, str):
        return math.inf, value.casefold()
    return round_as_spreadsheet(as_number(value, "a comparison")), ""


def _operated(sign: str, first: Scalar, second: Scalar) -> Scalar:
    match sign:
        case "+":
            return total_of([first, second])
        case "-":
            return total_of([first, product_of(second, -1.0)])
        case "*":
            return product_of(first, second)
        case "/":
            return product_of(first, 1 / as_number(second, "a divisor"))
        case "^" if second == 1:
            return first
        case "^":
            return math.pow(as_number(first, "a power"), as_number(second, "a power"))
        case "&":
            return _as_text(first) + _as_text(second)
    return float(compared(sign, first, second))


def _as_text(value: Scalar) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{as_number(value, 'a text'):.15g}"


def operated(sign: str, first: Value, second: Value) -> Value:
    """Apply an operator, cell by cell to ranges. A single row or column is repeated to fit the other."""
    if not isinstance(first, list) and not isinstance(second, list):
        return _operated(sign, first, second)
    grids = as_grid(first), as_grid(second)
    height = max(len(grid) for grid in grids)
    width = max(len(grid[0]) for grid in grids)
    if any(len(grid) not in (1, height) or len(grid[0]) not in (1, width) for grid in grids):
        raise FormulaError("combines ranges of different sizes")
    return [
        [
            _operated(sign, *(grid[row % len(grid)][column % len(grid[0])] for grid in grids))
            for column in range(width)
        ]
        for row in range(height)
    ]
