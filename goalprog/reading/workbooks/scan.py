"""One pass over a sheet: what a format's reader finds beside the cells, and the sheet that comes of it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from goalprog.reading.numerals import DASH, numeral
from goalprog.reading.sheet import UNCALCULATED, Budget, Cell, Sheet
from goalprog.reading.workbooks.formulas import Formulas, Place
from models.plant.routes import stops_of

# A glance covers the rows in which headings are looked for, and fewer of a very wide sheet.
GLANCE_ROWS, GLANCE_CELLS = 60, 50_000

Rows = Iterator[tuple[int, list[Cell]]]
SheetReaders = Mapping[str, Callable[["Scan"], Rows]]


@dataclass
class Scan:
    """Rows and columns count from 1."""

    budget: Budget
    # Whether the sheet's first rows will do, and whether there were more.
    is_glance: bool = False
    is_cut: bool = False
    is_hidden: bool = False
    # The first and last row, then the first and last column.
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    formulas: Formulas = field(default_factory=Formulas)

    def sheet(self, name: str, rows: Rows) -> Sheet:
        sheet = self.budget.sheet(name, self._first(rows) if self.is_glance else rows)
        if not self.is_cut:
            sheet = _changed(sheet, self.formulas.corrections(sheet))
            sheet = _changed(sheet, self._covered(sheet))
        return replace(
            sheet,
            hidden_rows=frozenset(self.hidden_rows),
            hidden_columns=frozenset(self.hidden_columns),
            notes=self.formulas.notes,
        )

    def _first(self, rows: Rows) -> Rows:
        filled = seen = width = 0
        for number, row in rows:
            if filled == GLANCE_ROWS or (filled and seen * width > GLANCE_CELLS):
                self.is_cut = True
                return
            if filled or row.count("") < len(row):
                filled += row.count("") < len(row)
                seen, width = seen + 1, max(width, len(row))
            yield number, row

    def _covered(self, sheet: Sheet) -> dict[Place, Cell]:
        """A merged value holds for each of its cells. Names, titles and remarks stay in their first."""
        covered: dict[Place, Cell] = {}
        for top, bottom, left, right in self.merges:
            value = sheet.at(top, left)
            if isinstance(value, str):
                if not (
                    numeral(value) or DASH.fullmatch(value) or stops_of(value)[1:] or value == UNCALCULATED
                ):
                    continue
                # "30 days" or "2026 plan" with a line to itself is a remark or a title.
                row, column = sheet.rows[sheet.row_at[top]], sheet.columns[sheet.column_at[left]]
                if (right > left and row.count("") == len(row) - 1) or (
                    bottom > top and column.count("") == len(column) - 1
                ):
                    continue
            self.budget.spend((bottom - top + 1) * (right - left + 1))
            rows = sheet.row_at.keys() & range(top, bottom + 1)
            columns = sheet.column_at.keys() & range(left, right + 1)
            covered |= {(row, column): value for row in rows for column in columns}
        return covered


def _changed(sheet: Sheet, changes: Mapping[Place, Cell]) -> Sheet:
    if not changes:
        return sheet
    rows: dict[int, list[Cell]] = {}
    columns = range(1, max([*sheet.column_numbers, *(column for _, column in changes)]) + 1)
    numbers = sorted({*sheet.row_numbers, *(row for row, _ in changes)})
    Budget().spend(len(numbers) * len(columns))
    for row in numbers:
        rows[row] = [changes.get((row, column), sheet.at(row, column)) for column in columns]
    return Budget().sheet(sheet.name, rows.items())


def hidden_sheet(scan: Scan) -> Rows:
    scan.is_hidden = True
    yield from ()
