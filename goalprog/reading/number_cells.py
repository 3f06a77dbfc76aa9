"""The distinct cells in a table's number columns, and what is written beside their digits."""

from collections.abc import Iterator
from datetime import timedelta

from goalprog.reading.layout import Layout
from goalprog.reading.numerals import Numeral, is_currency, numeral
from goalprog.reading.sheet import Cell, Measure
from goalprog.tables.columns import SIDES, SPECIAL_ROWS, Unit
from goalprog.tables.stated_units import without_per

# Distinct cells in the order of their rows. The dictionary serves as an ordered set.
DistinctCells = dict[Cell, None]


class NumberCells:
    """The cells that should hold numbers, from which a table's decimal mark and units are worked out.

    Each distinct cell is looked at once, since a large table repeats a few values many times.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._rows = layout.rows("product", *SPECIAL_ROWS)
        self._cells = {column: self._distinct(column, self._rows) for column in layout.number_columns()}

        # Products and limits are in the unit of their column. The other special rows are not.
        rows_in_column_unit = layout.rows("product", *SIDES)
        if rows_in_column_unit == self._rows:
            self._cells_in_column_unit = self._cells
        else:
            self._cells_in_column_unit = {
                column: self._distinct(column, rows_in_column_unit) for column in self._cells
            }

        self._clock_headings: dict[int, tuple[str, str]] = {}
        # The texts that spell a number, and what each spells.
        self.numerals = self._parse_texts()

    def place_of(self, cell: Cell) -> str:
        """Return how a message names the first place that holds this cell."""
        column = next(column for column, cells in self._cells.items() if cell in cells)
        column_cells = self.layout.sheet.columns[column]
        row = next(row for row in self._rows if column_cells[row] == cell)
        return self.layout.place(row, column)

    def affixes(self, dimension: Unit) -> Iterator[tuple[int, Cell, str]]:
        """Yield the column, the cell and the affix of each number of one dimension, such as "time".

        The affix is the currency or unit beside the digits. It is "" for a bare number.
        """
        for column, cells in self._cells_of(dimension):
            for cell in cells:
                if isinstance(cell, str):
                    if cell in self.numerals:
                        yield column, cell, without_per(self.numerals[cell].affix)
                elif isinstance(cell, Measure):
                    yield column, cell, unit_shown(cell, dimension)
                elif isinstance(cell, timedelta):
                    yield column, cell, "s"
                else:
                    yield column, cell, ""

    def clock_heading(self, column: int) -> tuple[str, str]:
        """Return the heading and the unit that say what a time such as 2:30 is in this column."""
        if column not in self._clock_headings:
            self._clock_headings[column] = self._find_clock_heading(column)
        return self._clock_headings[column]

    def _find_clock_heading(self, column: int) -> tuple[str, str]:
        layout = self.layout
        role = layout.roles[column]
        if layout.group != "products":
            return layout.heading(column), role.unit
        # A set-up or a wait may have the unit of its machine, but only what its own heading states counts.
        times = (layout.sheet.columns[column][row] for row in layout.rows("product"))
        if any(":" in str(time) for time in times):
            return role.name, ""
        # Below plain minutes, a limit of 40:00 is a week's hours.
        return "", ""

    def first_resource_unit(self, column: int) -> str:
        """Return the first unit that a number format shows in a resource's column, or ""."""
        for cell in self._cells_in_column_unit[column]:
            if isinstance(cell, Measure):
                unit = unit_shown(cell, "resource")
                if unit:
                    return unit
        return ""

    def _cells_of(self, dimension: Unit) -> list[tuple[int, DistinctCells]]:
        """Return the cells of one dimension, column by column."""
        layout = self.layout
        columns = [
            (column, self._cells_in_column_unit[column]) for column in layout.number_columns(dimension)
        ]
        cost_rows = layout.rows("cost")
        if dimension == "money" and cost_rows:
            # A cost row holds money, though it stands under the machines and resources.
            for column in layout.columns("time", "use"):
                columns.append((column, self._distinct(column, cost_rows)))
        return columns

    def _distinct(self, column: int, rows: list[int]) -> DistinctCells:
        cells = self.layout.sheet.columns[column]
        return dict.fromkeys([cells[row] for row in rows])

    def _parse_texts(self) -> dict[str, Numeral]:
        texts = (cell for cells in self._cells.values() for cell in cells if isinstance(cell, str))
        numerals = {}
        for text in dict.fromkeys(texts):
            parsed = numeral(text)
            if parsed:
                numerals[text] = parsed
        return numerals


def unit_shown(cell: Measure, dimension: Unit) -> str:
    """Return the unit in a cell's format. A mere sign gives "", as does a currency that spread to a time."""
    unit = without_per(cell.unit)
    if is_currency(unit):
        return "" if dimension == "time" else unit
    has_letters = any(map(str.isalpha, unit))
    return unit if has_letters else ""
