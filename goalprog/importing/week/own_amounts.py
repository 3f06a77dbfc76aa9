"""The amounts of the planner's own plan, in the units that the plant counts its products in."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.headings import IN_THOUSANDS
from goalprog.importing.ledger import Ledger, flag_key
from goalprog.importing.plant.cells import MARKS, Cells, Figure
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.packs import FIXED_SIZES, pack_in, product_unit


class QuietCells:
    """A table's figures, read without a question or a fault. An amount such as 1,500 is fifteen hundred."""

    def __init__(self, table: Table, column: Column) -> None:
        self._column = replace(column, is_text=False, meaning="max")
        table = replace(table, columns=[self._column])
        ledger = Ledger({})
        self._readers = [Cells(table, ledger)]
        if ledger.questions:
            self._readers = [Cells(table, Ledger({flag_key("decimal"): mark})) for mark in MARKS]

    def figure(self, row: int) -> Figure | None:
        """Return the figure in a row, or None if the cell is empty."""
        figures = [figure for cells in self._readers if (figure := cells.figure(row, self._column))]
        return max(figures, key=lambda figure: figure.number, default=None)


class Amounts:
    """One column of amounts. `names` gives the plant's product for each row of each table of products."""

    def __init__(self, table: Table, column: Column, names: dict[Table, dict[int, str]]) -> None:
        self._cells = QuietCells(table, column)
        self._heading = column.heading
        self._unit = product_unit(list(names))
        self._thousands = 1.0
        if IN_THOUSANDS.search(self._heading.text) and not _counts_thousands(list(names)):
            self._thousands = 1000.0
        self._pack_sizes = _pack_sizes(pack_in(self._heading.text), names)

    def of(self, row: int, product: str) -> float | str | None:
        """Return a row's amount, None if it has none, or else why it cannot be used."""
        figure = self._cells.figure(row)
        if figure is None:
            return None
        if isinstance(figure.value, str) or figure.value < 0 or figure.unit == "%":
            return "its amount cannot be read"
        factor = ratio(figure.unit, self._unit)
        if self._pack_sizes is not None:
            factor = self._pack_sizes.get(product)
        if factor is None:
            return f"it is not known how much of the product '{self._heading.text}' counts"
        return float(f"{figure.value * factor * self._thousands:.15g}")


def _counts_thousands(tables: Sequence[Table]) -> bool:
    """Return whether the plant's own demand is in thousands and was left so, as its prices fit that."""
    headings = [column.heading for table in tables for column in table.having("min", "max")]
    is_marked = any(IN_THOUSANDS.search(heading.text) and heading.count == 1 for heading in headings)
    earnings = (column for table in tables for column in table.having("price", "income"))
    return is_marked and all(column.heading.count == 1 for column in earnings)


def _pack_sizes(pack: str, names: dict[Table, dict[int, str]]) -> dict[str, float] | None:
    """Return the units in a pack or batch of each product, or None if the amounts count the plant's units."""
    if not pack:
        return None
    for table in names:
        for column in table.having("min", "max") or table.having("price", "income"):
            if pack_in(column.heading.text) == pack:
                return None
    if pack in FIXED_SIZES:
        return {name: FIXED_SIZES[pack] for rows in names.values() for name in rows.values()}
    for table, rows in names.items():
        for column in table.having("step", "base", "min lot", "skip"):
            if pack_in(column.heading.text) == pack and not column.heading.currency:
                cells = QuietCells(table, column)
                sizes = {name: cells.figure(row) for row, name in rows.items()}
                return {name: size.number for name, size in sizes.items() if size and size.number > 0}
    return None
