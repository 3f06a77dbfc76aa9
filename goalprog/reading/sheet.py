"""A sheet's filled rows and columns, whatever file they came from.

Throughout this package, `row` and `column` are indexes into a `Sheet`, and count from 0. A row's or column's
*number* is its position in the file, and counts from 1. The two differ by more than 1 where the file has
empty rows or columns, since a sheet leaves those out.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property, lru_cache

from goalprog.figures import exact
from goalprog.reading.formulas import DefinedName, Position
from goalprog.reading.numerals import DecimalMark, numeral, round_as_spreadsheet
from goalprog.tables.draft import MOST_CELLS, named, tidy_name
from models.errors import InputError

MOST_COLUMNS = 20_000
MOST_ROWS = 100_000
# Headings, titles and remarks come on top of those.
_SPARE_ROWS = 50
TOO_LARGE_ADVICE = "Save the shop table in a file of its own."

# What a cell holds in place of a formula's result, if the file has no result that can be believed.
UNCALCULATED = "=formula that was never calculated"

_NAMES_LISTED = 5
_ALPHABET_SIZE = 26
_MINUTES_PER_HOUR = 60


@dataclass(frozen=True)
class Measure:
    """A number whose format shows something beside it, as the format 0.0 "h" does."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{exact(self.number)} {self.unit}"

    @property
    def stored(self) -> float:
        """The number that the file holds, and that formulas calculate with."""
        return self.number


@dataclass(frozen=True)
class Percentage(Measure):
    """A number in a percent format. Like the text "12%", it has the number 12 and the unit "%"."""

    share: float

    @classmethod
    def of(cls, share: float) -> "Percentage":
        """Return the percentage that shows this share."""
        return cls(round_as_spreadsheet(100 * share), "%", share)

    def __str__(self) -> str:
        return f"{exact(self.number)}%"

    @property
    def stored(self) -> float:
        """The number that the file holds, which is 0.12 for 12%."""
        return self.share


class HoursAndMinutes(timedelta):
    """A duration in the format h:mm, which a spreadsheet gives to any 2:30 that is typed."""

    def __str__(self) -> str:
        hours, minutes = divmod(round(self / timedelta(minutes=1)), _MINUTES_PER_HOUR)
        return f"{hours}:{minutes:02}"


# An empty cell is "".
Cell = str | float | timedelta | Measure


def text_of(cell: Cell) -> str:
    """Return a cell as tidy text, to use as a name or a heading. A measure loses its unit."""
    if isinstance(cell, Percentage):
        return str(cell)
    if isinstance(cell, Measure):
        return exact(cell.number)
    if isinstance(cell, float):
        return exact(cell)
    return tidy_name(str(cell))


def share_in(cell: Cell, decimal: DecimalMark | None = None) -> float | None:
    """Return 0.12 for a cell that shows 12%, by its format or as a text, and None for any other cell."""
    if isinstance(cell, Percentage):
        return cell.share
    percent = None
    if isinstance(cell, Measure) and cell.unit == "%":
        percent = cell.number
    elif isinstance(cell, str) and (parsed := numeral(cell)) and parsed.affix == "%":
        percent = parsed.either
        if decimal == "comma" and parsed.is_ambiguous:
            percent = parsed.comma
    if percent is None:
        return None
    return round_as_spreadsheet(percent / 100)


def few_of(names: Sequence[str]) -> str:
    """Return the first few names for a message, followed by how many more there are."""
    listed = ", ".join(names[:_NAMES_LISTED])
    if len(names) > _NAMES_LISTED:
        return f"{listed} and {len(names) - _NAMES_LISTED:,} more"
    return listed


def column_letters(number: int) -> str:
    """Return a column's name in a spreadsheet: 1 is A, and 27 is AA."""
    if number == 0:
        return ""
    leading, last = divmod(number - 1, _ALPHABET_SIZE)
    return column_letters(leading) + chr(ord("A") + last)


@lru_cache(maxsize=2**12)
def column_number(letters: str) -> int:
    """Return the number of the column with these letters: A is 1, and AA is 27. No letters give 0."""
    if not letters:
        return 0
    last = ord(letters[-1]) - ord("A") + 1
    return column_number(letters[:-1]) * _ALPHABET_SIZE + last


@dataclass(frozen=True, eq=False)
class Sheet:
    """A rectangle of cells without empty rows or columns, which remembers where each stood in the file."""

    name: str
    rows: Sequence[Sequence[Cell]]
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    # What stands between the cells of a text file.
    separator: str = ""
    # What the user should know about how the file was read.
    notes: tuple[str, ...] = ()
    # Whether the sheet is transposed, so that its rows are the file's columns.
    is_turned: bool = False
    # The hidden rows and columns, by their numbers in the file.
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    # The rows, by their numbers in the file, that are struck through.
    struck_rows: frozenset[int] = frozenset()
    # For each row that is mostly coloured, by its number in the file, a text that rows of one colour share.
    row_colours: Mapping[int, str] = field(default_factory=dict)
    # The text of each comment and each text box, by the row and column in the file that it is attached to.
    comments: Mapping[Position, str] = field(default_factory=dict)
    # The names of the workbook's hidden sheets, which are not read.
    hidden_sheets: tuple[str, ...] = ()
    # For each text that is merged down over several rows: its first and last row number, and its column's.
    merged_down: tuple[tuple[int, int, int], ...] = ()
    # For each cell that is merged across, by its row and first column in the file, its last column.
    merged_across: Mapping[Position, int] = field(default_factory=dict)
    # Each formula by its row and column in the file, also if the sheet is turned.
    formulas: Mapping[Position, str] = field(default_factory=dict)
    # The names that the whole workbook defines, with the hidden ones.
    defined_names: tuple[DefinedName, ...] = ()
    # Given if `rows` are only the first ones, which are enough to choose among a workbook's sheets.
    read_whole: "Callable[[], Sheet] | None" = None

    @property
    def whole(self) -> "Sheet":
        """The sheet with all of its rows, which are read now if this one has only the first."""
        if self.read_whole:
            return self.read_whole()
        return self

    @cached_property
    def row_at(self) -> dict[int, int]:
        """The index of each row, by its number in the file."""
        return {number: row for row, number in enumerate(self.row_numbers)}

    @cached_property
    def column_at(self) -> dict[int, int]:
        """The index of each column, by its number in the file."""
        return {number: column for column, number in enumerate(self.column_numbers)}

    def at(self, row_number: int, column_number: int) -> Cell:
        """Return the cell at a position in the file. It is empty if the sheet has no such row or column."""
        row = self.row_at.get(row_number)
        column = self.column_at.get(column_number)
        if row is None or column is None:
            return ""
        return self.rows[row][column]

    def is_hidden(self, row: int) -> bool:
        """Return whether the file hides this row or filters it out."""
        return self.row_numbers[row] in self.hidden_rows

    @cached_property
    def columns(self) -> Sequence[Sequence[Cell]]:
        """The cells, column by column."""
        return list(zip(*self.rows, strict=True))

    @cached_property
    def turned(self) -> "Sheet":
        """The transposed sheet. Its places keep the names that they have in the file."""
        return replace(
            self,
            rows=self.columns,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            is_turned=not self.is_turned,
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            struck_rows=frozenset(),
            row_colours={},
        )

    def row_name(self, row: int, label: str = "") -> str:
        """Return how a message names a row, such as "Row 3 (Table)"."""
        return _name_in_file(self.row_numbers[row], label, is_column=self.is_turned)

    def column_name(self, column: int, label: str = "") -> str:
        """Return how a message names a column, such as "Column B (income)"."""
        return _name_in_file(self.column_numbers[column], label, is_column=not self.is_turned)

    def place(self, row: int, column: int, row_label: str = "", column_label: str = "") -> str:
        """Return how a message names a cell, such as "Row 3 (Table), column B (income)"."""
        file_row = self.row_name(row, row_label)
        file_column = self.column_name(column, column_label)
        if self.is_turned:
            file_row, file_column = file_column, file_row
        return f"{file_row}, column{file_column.removeprefix('Column')}"


def _name_in_file(number: int, label: str, *, is_column: bool) -> str:
    if is_column:
        return named(f"Column {column_letters(number)}", label)
    return named(f"Row {number}", label)


class CellBudget:
    """The number of cells that may still be read from one file. A small file can claim to hold billions."""

    def __init__(self) -> None:
        self._cells_left = MOST_CELLS

    def spend(self, cells: int) -> None:
        """Count cells as read, and raise InputError if that makes too many."""
        self._cells_left -= cells
        if self._cells_left < 0:
            raise InputError(f"The file has more than {MOST_CELLS:,} cells. {TOO_LARGE_ADVICE}")


def build_sheet(name: str, numbered_rows: Iterable[tuple[int, list[Cell]]], budget: CellBudget) -> Sheet:
    """Return the sheet that these rows make, without its empty rows and columns."""
    rows, width = _filled_rows(numbered_rows, budget)
    padded_rows = (cells + [""] * (width - len(cells)) for cells in rows.values())
    filled_columns = {
        number: cells
        for number, cells in enumerate(zip(*padded_rows, strict=True), start=1)
        if cells.count("") < len(cells)
    }
    return Sheet(
        name,
        rows=list(zip(*filled_columns.values(), strict=True)),
        row_numbers=list(rows),
        column_numbers=list(filled_columns),
    )


def _filled_rows(
    numbered_rows: Iterable[tuple[int, list[Cell]]], budget: CellBudget
) -> tuple[dict[int, list[Cell]], int]:
    """Return the rows that hold anything, by number and without empty ends, and the width of the widest."""
    rows: dict[int, list[Cell]] = {}
    width = 0
    for number, cells in numbered_rows:
        while cells and cells[-1] == "":
            cells.pop()
        if not cells:
            continue
        # Every row is padded to the widest, so a wide row also costs cells in all the rows above it.
        size_before = width * len(rows)
        width = max(width, len(cells))
        budget.spend(width * (len(rows) + 1) - size_before)
        rows[number] = cells
        if width > MOST_COLUMNS:
            raise InputError(f"The file has more than {MOST_COLUMNS:,} columns. {TOO_LARGE_ADVICE}")
        if len(rows) > MOST_ROWS + _SPARE_ROWS:
            raise InputError(f"The file has more than {MOST_ROWS:,} rows. {TOO_LARGE_ADVICE}")
    return rows, width
