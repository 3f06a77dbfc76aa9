"""Products with several prices, of which an order's band or its quantity picks one."""

import re
from collections.abc import Sequence

from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line
from goalprog.importing.week.words import plain_words
from goalprog.reading.sheet import text_of

# As in "Price 100+" and "Price 25-99".
_BREAK = re.compile(r"(\d[\d,]*) ?(?:\+|[-\u2013] ?\d|or more|and over)|(?:from|ab|>=?|\u2265) ?(\d[\d,]*)")
_MOST_BANDS = 8


class PriceLists:
    """The columns of prices in the first table of products that has several."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        tables = (table for table in assembly.items.rows if len(_prices_in(table)) > 1)
        self._table = next(tables, None)
        self._columns = _prices_in(self._table) if self._table else []
        self._row_of = {item: row for row, item in assembly.items.rows.get(self._table, {}).items()}  # type: ignore[arg-type]
        self._bands: dict[Table, Column | None] = {}
        self._of_customers = self._customers_bands() if self._table else {}

    def price_of(self, line: Line) -> float | None:
        """Return the price in the list that a line is sold from, or None if nothing says which that is."""
        if not self._table or line.item not in self._row_of:
            return None
        column = self._by_band(line) or self._of_customers.get(loosely(line.text("customer")))
        if not (column := column or self._by_quantity(line)):
            return None
        figure = self._assembly.items.cells[self._table].figure(self._row_of[line.item], column)
        if not figure or isinstance(figure.value, str):
            return None
        note = f"{self._table.name}: each order takes the price for its band or its quantity."
        if note not in self._assembly.ledger.guesses:
            self._assembly.ledger.guesses.append(note)
        return figure.value / column.heading.count

    def _named(self, band: str) -> Column | None:
        """Return the one column whose heading has a band's name in it."""
        words = set(plain_words(band).split())
        found = [
            column
            for column in self._columns
            if words and words <= set(plain_words(column.heading.text).split())
        ]
        return found[0] if len(found) == 1 else None

    def _are_bands(self, cells: Sequence[object]) -> bool:
        names = {cell for cell in cells if cell != ""}
        is_text = all(isinstance(name, str) for name in names)
        return is_text and 0 < len(names) <= _MOST_BANDS and all(self._named(str(name)) for name in names)

    def _by_band(self, line: Line) -> Column | None:
        book = line.table
        if book not in self._bands:
            rows = book.rows("entry")
            cells = {
                column: [book.sheet.rows[row][column.place] for row in rows] for column in book.having("skip")
            }
            self._bands[book] = next((column for column in cells if self._are_bands(cells[column])), None)
        column = self._bands[book]
        return column and self._named(text_of(line.cell(column)))

    def _customers_bands(self) -> dict[str, Column | None]:
        for table in self._assembly.tables:
            if table.kind in ("skip", "limits"):
                for cells in table.sheet.columns[1:]:
                    if self._are_bands(cells[1:]):
                        bands = [self._named(text_of(cell)) for cell in cells]
                        pairs = (zip(names, bands, strict=True) for names in table.sheet.columns[:2])
                        return {loosely(text_of(name)): band for pair in pairs for name, band in pair if name}
        return {}

    def _by_quantity(self, line: Line) -> Column | None:
        starts = {}
        for column in self._columns:
            if found := _BREAK.search(column.heading.text):
                starts[column] = float((found[1] or found[2]).replace(",", ""))
        ordered = line.ordered
        reached = [column for column in starts if isinstance(ordered, float) and starts[column] <= ordered]
        return max(reached, key=starts.__getitem__, default=None)


def _prices_in(table: Table) -> list[Column]:
    columns = table.having("price", "skip")
    return [
        column
        for column in columns
        if column.heading.has("price") and not column.heading.has("purchase", "cost", "past")
    ]
