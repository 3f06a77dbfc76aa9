"""A sheet's formulas and its workbook's defined names, in one notation whatever the file's format.

The notation is that of Excel in English, without the leading equals sign: SUM('Price list'!$B$2:B9,3).
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

# A cell's row and column in the file, counted from 1.
Position = tuple[int, int]
# A formula's text, or a function that spells it out for the row and column of a cell that holds it.
StoredFormula = str | Callable[[int, int], str]


class DefinedName(NamedTuple):
    """A name for a range, a value or a formula, such as solver_adj for Plan!$B$2:$D$2."""

    name: str
    # The sheet on which the name holds, or "" if it holds in the whole workbook.
    sheet: str
    formula: str


class Formulas(Mapping[Position, str]):
    """The formula of each cell that has one. It is "" if the file's notation cannot be translated.

    A formula is spelled out only when it is looked up, since a large sheet may have a million of them.
    """

    def __init__(self) -> None:
        # By row and then by column, since a pair as each key would take twice the time and memory.
        self._rows: defaultdict[int, dict[int, StoredFormula]] = defaultdict(dict)

    def add(self, row: int, column: int, formula: StoredFormula) -> None:
        """Record a cell's formula, unless the cell is a part of an array formula that is recorded already."""
        self._rows[row].setdefault(column, formula)

    def add_array(self, first: Position, last: Position, formula: StoredFormula) -> None:
        """Record an array formula. If it fills several cells, each holds INDEX(formula,row,column)."""
        if first == last:
            self._rows[first[0]][first[1]] = formula
            return
        element = partial(_array_element, formula, first)
        for row in range(first[0], last[0] + 1):
            for column in range(first[1], last[1] + 1):
                self._rows[row][column] = element

    def __getitem__(self, position: Position) -> str:
        row, column = position
        return _spelled_out(self._rows.get(row, {})[column], position)

    def __contains__(self, position: object) -> bool:
        return isinstance(position, tuple) and position[1] in self._rows.get(position[0], {})

    def __iter__(self) -> Iterator[Position]:
        return ((row, column) for row, formulas in self._rows.items() for column in formulas)

    def __len__(self) -> int:
        return sum(map(len, self._rows.values()))

    def __bool__(self) -> bool:
        return bool(self._rows)


def _spelled_out(formula: StoredFormula, position: Position) -> str:
    if isinstance(formula, str):
        return formula
    return formula(*position)


def _array_element(formula: StoredFormula, first: Position, row: int, column: int) -> str:
    text = _spelled_out(formula, first)
    if not text:
        return ""
    return f"INDEX({text},{row - first[0] + 1},{column - first[1] + 1})"
