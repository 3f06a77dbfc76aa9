"""A sheet's filled rows and columns, whatever file they came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

from goalprog.figures import exact
from goalprog.table.draft import MOST_CELLS, named, tidy_name
from models.errors import InputError


@dataclass(frozen=True)
class Measure:
    """A number whose format shows something beside it, as 0.0 "h" does."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{exact(self.number)} {self.unit}"


# An empty cell is "".
Cell = str | float | timedelta | Measure
UNCALCULATED = "=formula that was never calculated"

MOST_COLUMNS, MOST_ROWS = 20_000, 100_000
ONLY_THE_TABLE = "Save the shop table in a file of its own."


def text_of(cell: Cell) -> str:
    if isinstance(cell, Measure):
        return exact(cell.number)
    return exact(cell) if isinstance(cell, float) else tidy_name(str(cell))


def few_of(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if names[5:] else "")


def letters(number: int) -> str:
    """A column's name in a spreadsheet: 1 is A, 27 is AA."""
    return letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


def column_number(name: str) -> int:
    return column_number(name[:-1]) * 26 + ord(name[-1]) - ord("A") + 1 if name else 0


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: Sequence[Sequence[Cell]]
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    # What stands between the cells of a text file.
    separator: str = ""
    notes: tuple[str, ...] = ()
    is_turned: bool = False
    # By their numbers in the file.
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    # The workbook's, which are not read.
    hidden_sheets: tuple[str, ...] = ()
    # Given if `rows` are only the first ones, which are enough to choose among a workbook's sheets.
    read_whole: "Callable[[], Sheet] | None" = None

    @property
    def whole(self) -> "Sheet":
        return self.read_whole() if self.read_whole else self

    @cached_property
    def row_at(self) -> dict[int, int]:
        return {number: row for row, number in enumerate(self.row_numbers)}

    @cached_property
    def column_at(self) -> dict[int, int]:
        return {number: column for column, number in enumerate(self.column_numbers)}

    def at(self, row_number: int, column_number: int) -> Cell:
        row, column = self.row_at.get(row_number), self.column_at.get(column_number)
        return "" if row is None or column is None else self.rows[row][column]

    def is_hidden(self, row: int) -> bool:
        return self.row_numbers[row] in self.hidden_rows

    @cached_property
    def columns(self) -> Sequence[Sequence[Cell]]:
        return list(zip(*self.rows, strict=True))

    @cached_property
    def turned(self) -> "Sheet":
        """Rows for columns. Places keep the names that they have in the file."""
        return replace(
            self,
            rows=self.columns,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            is_turned=not self.is_turned,
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
        )

    def row_name(self, row: int, label: str = "") -> str:
        return _line_name(self.row_numbers[row], self.is_turned, label)

    def column_name(self, column: int, label: str = "") -> str:
        return _line_name(self.column_numbers[column], not self.is_turned, label)

    def place(self, row: int, column: int, row_label: str = "", column_label: str = "") -> str:
        names = self.row_name(row, row_label), self.column_name(column, column_label)
        first, second = names[::-1] if self.is_turned else names
        return f"{first}, c{second[1:]}"


def _line_name(number: int, is_column: bool, label: str) -> str:
    return named(f"Column {letters(number)}" if is_column else f"Row {number}", label)


class Budget:
    """The cells that one file may still spend. A small file can claim billions."""

    def __init__(self) -> None:
        self._left = MOST_CELLS

    def spend(self, cells: int) -> None:
        self._left -= cells
        if self._left < 0:
            raise InputError(f"The file has more than {MOST_CELLS:,} cells. {ONLY_THE_TABLE}")

    def sheet(self, name: str, numbered_rows: Iterable[tuple[int, list[Cell]]]) -> Sheet:
        """Empty rows and columns are dropped."""
        rows: dict[int, list[Cell]] = {}
        width = 0
        for number, row in numbered_rows:
            while row and row[-1] == "":
                row.pop()
            if row:
                self.spend(max(width, len(row)) * (len(rows) + 1) - width * len(rows))
                rows[number], width = row, max(width, len(row))
                if width > MOST_COLUMNS or len(rows) > MOST_ROWS:
                    most = f"{MOST_COLUMNS:,} columns" if width > MOST_COLUMNS else f"{MOST_ROWS:,} rows"
                    raise InputError(f"The file has more than {most}. {ONLY_THE_TABLE}")
        columns = zip(*(row + [""] * (width - len(row)) for row in rows.values()), strict=True)
        filled = {number: cells for number, cells in enumerate(columns, 1) if cells.count("") < len(cells)}
        return Sheet(name, list(zip(*filled.values(), strict=True)), list(rows), list(filled))
