"""One pass over a workbook's sheet: what its reader finds beside the cells, and the sheet that results."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from goalprog.reading.formulas import DefinedName, Formulas, Position, StoredFormula
from goalprog.reading.numerals import DASH, numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, CellBudget, Sheet, build_sheet
from goalprog.reading.workbooks.saved_results import SavedResults
from models.plant.routes import stops_of

# A preview covers the rows in which headings are looked for, and fewer of a very wide sheet.
PREVIEW_ROWS = 60
PREVIEW_CELLS = 50_000
# Cells that are only formatted cost time, though no memory. This many count as one in the budget.
XML_CELLS_PER_BUDGET_CELL = 16

# Each row's number in the file, and its cells.
NumberedRows = Iterator[tuple[int, list[Cell]]]


class OpenWorkbook(NamedTuple):
    """A workbook whose sheets have not been read yet."""

    # For each sheet's name, a function that yields its rows and notes in the scan what else it finds.
    readers: Mapping[str, Callable[["SheetScan"], NumberedRows]]
    defined_names: tuple[DefinedName, ...]


class MergedRange(NamedTuple):
    """The first and last row and column of cells that are merged into one."""

    top: int
    bottom: int
    left: int
    right: int


class Look(NamedTuple):
    """What a cell's style may say about its row."""

    is_struck: bool = False
    # Its fill and the colour of its type, in any form that tells one from another. Empty if it has neither.
    colours: str = ""


@dataclass
class SheetScan:
    """What a reader finds out about a sheet while it yields the rows. Rows and columns count from 1."""

    budget: CellBudget
    # Whether the sheet's first rows will do.
    is_preview: bool = False
    # Whether there were more rows than the preview took.
    is_truncated: bool = False
    is_hidden: bool = False
    merged_ranges: list[MergedRange] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    row_colours: dict[int, str] = field(default_factory=dict)
    comments: dict[Position, str] = field(default_factory=dict)
    formulas: Formulas = field(default_factory=Formulas)
    results: SavedResults = field(default_factory=SavedResults)

    def add_formula(self, row: int, column: int, formula: StoredFormula, saved_result: Cell | None) -> None:
        """Record the formula in a cell, and the result that the file has for it, if any."""
        self.formulas.add(row, column, formula)
        self.results.add(row, column, saved_result)

    def add_comment(self, row: int, column: int, text: str) -> None:
        """Record a comment or a text box, after any other at the same cell."""
        if words := [*self.comments.get((row, column), "").split(), *text.split()]:
            self.comments[row, column] = " ".join(words)

    def add_looks(self, row: int, looks: Sequence[Look]) -> None:
        """Record how a row looks, from its filled cells. It is struck through if the first or most are."""
        if not looks:
            return
        if looks[0].is_struck or 2 * sum(look.is_struck for look in looks) > len(looks):
            self.struck_rows.add(row)
        colours = [look.colours for look in looks]
        commonest = max(dict.fromkeys(colours), key=colours.count)
        if commonest:
            self.row_colours[row] = commonest

    def add_array_formula(self, first: Position, last: Position, formula: StoredFormula) -> None:
        """Record a formula that fills all cells between two corners."""
        self.budget.spend(max(last[0] - first[0] + 1, 0) * max(last[1] - first[1] + 1, 1))
        self.formulas.add_array(first, last, formula)

    def to_sheet(self, name: str, rows: NumberedRows) -> Sheet:
        """Return the sheet that the rows make. If it is whole, check its formulas and fill merged cells."""
        if self.is_preview:
            rows = self._first_rows(rows)
        sheet = build_sheet(name, rows, self.budget)
        if not self.is_truncated:
            sheet = _with_changes(sheet, self.results.corrections(sheet, self.formulas))
            sheet = _with_changes(sheet, self._merged_cells(sheet))
        return replace(
            sheet,
            hidden_rows=frozenset(self.hidden_rows),
            hidden_columns=frozenset(self.hidden_columns),
            struck_rows=frozenset(self.struck_rows),
            row_colours=self.row_colours,
            comments=self.comments,
            notes=self.results.notes,
            formulas=self.formulas,
            merged_across={(top, left): right for top, _, left, right in self.merged_ranges if right > left},
            merged_down=tuple(
                (top, bottom, left) for top, bottom, left, _ in self.merged_ranges if bottom > top
            ),
        )

    def _first_rows(self, rows: NumberedRows) -> NumberedRows:
        """Yield enough rows for a preview, and note whether there are more."""
        filled_rows = 0
        # The height and width of what has been read, from the first filled row on.
        height = 0
        width = 0
        for number, cells in rows:
            if filled_rows == PREVIEW_ROWS or height * width > PREVIEW_CELLS:
                self.is_truncated = True
                return
            if cells.count("") < len(cells):
                filled_rows += 1
            if filled_rows > 0:
                height += 1
                width = max(width, len(cells))
            yield number, cells

    def _merged_cells(self, sheet: Sheet) -> dict[Position, Cell]:
        """Return the value of each merged cell. Names, titles and remarks stay in the first of theirs."""
        values: dict[Position, Cell] = {}
        for merged in self.merged_ranges:
            top, bottom, left, right = merged
            value = sheet.at(top, left)
            if isinstance(value, str) and (not _is_table_value(value) or _stands_alone(sheet, merged)):
                continue
            self.budget.spend((bottom - top + 1) * (right - left + 1))
            rows = sheet.row_at.keys() & range(top, bottom + 1)
            columns = sheet.column_at.keys() & range(left, right + 1)
            values |= {(row, column): value for row in rows for column in columns}
        return values


def _is_table_value(text: str) -> bool:
    """Return whether a text is a number, a dash for zero, a route or an uncalculated formula."""
    if numeral(text) or DASH.fullmatch(text):
        return True
    return len(stops_of(text)) > 1 or text == UNCALCULATED


def _stands_alone(sheet: Sheet, merged: MergedRange) -> bool:
    """Return whether a merged text has a line to itself, as the remark "30 days" or the title "2026 plan"."""
    row = sheet.rows[sheet.row_at[merged.top]]
    column = sheet.columns[sheet.column_at[merged.left]]
    has_row_to_itself = merged.right > merged.left and row.count("") == len(row) - 1
    has_column_to_itself = merged.bottom > merged.top and column.count("") == len(column) - 1
    return has_row_to_itself or has_column_to_itself


def _with_changes(sheet: Sheet, changes: Mapping[Position, Cell]) -> Sheet:
    """Return the sheet with these cells replaced. They may lie in rows or columns that were empty."""
    if not changes:
        return sheet
    row_numbers = sorted({*sheet.row_numbers, *(row for row, _ in changes)})
    last_column = max([*sheet.column_numbers, *(column for _, column in changes)])
    column_numbers = range(1, last_column + 1)
    # A sheet that would be too large is refused before it is built.
    CellBudget().spend(len(row_numbers) * len(column_numbers))
    rows: dict[int, list[Cell]] = {}
    for row in row_numbers:
        rows[row] = [changes.get((row, column), sheet.at(row, column)) for column in column_numbers]
    return build_sheet(sheet.name, rows.items(), CellBudget())


def read_hidden_sheet(scan: SheetScan) -> NumberedRows:
    """Yield no rows, and note that the sheet is hidden. This is the reader for every hidden sheet."""
    scan.is_hidden = True
    yield from ()
