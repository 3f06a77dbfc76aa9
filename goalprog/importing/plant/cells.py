"""A table's numbers, each with the unit that stands beside it."""

from collections.abc import Iterable
from datetime import timedelta
from math import isfinite
from typing import NamedTuple

from goalprog.figures import exact
from goalprog.importing.ledger import Ledger
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import UNIT_OF, unit_in
from goalprog.reading.entries import RECALCULATE
from goalprog.reading.numerals import DASH, decimal_mark_of, is_currency, numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure
from goalprog.tables.draft import shortened
from goalprog.tables.vocabulary import says_no_limit

MARKS = {"point": "Point: 1,250.50", "comma": "Comma: 1.250,50"}


class Figure(NamedTuple):
    # Text if the cell cannot be read, so that the editor can point it out.
    value: float | str
    unit: str = ""

    def times(self, factor: float) -> "Figure":
        return self if isinstance(self.value, str) else Figure(self.value * factor, self.unit)


def added(figures: Iterable[float | str]) -> float | str:
    total = 0.0
    for figure in figures:
        if isinstance(figure, str):
            return figure
        total += figure
    return total


class Cells:
    def __init__(self, table: Table, ledger: Ledger) -> None:
        self._table, self._ledger = table, ledger
        self._known: dict[Cell, Figure | None] = {}
        rows = [row for row, kind in table.row_kinds.items() if kind != "skip"]
        places = {
            cell: (row, column)
            for column in table.columns
            if column.holds_figures
            for row in reversed(rows)
            if isinstance(cell := table.sheet.rows[row][column.place], str)
        }
        self._numerals = {text: found for text in places if (found := numeral(text))}
        mark, doubt = decimal_mark_of(self._numerals, table.sheet.separator)
        self._mark = ledger.chosen(f"{table.key}?decimal", "decimal", [*MARKS]) or mark
        if not mark:
            found = self._numerals[doubt]
            text = (
                f"{table.place(*places[doubt])}: '{shortened(doubt)}' is {exact(found.point or 0)} if this "
                f"table writes a decimal point, and {exact(found.comma or 0)} if it writes a decimal comma. "
                "Which is it?"
            )
            self._mark = ledger.ask(table.key, "decimal", text, MARKS)

    def figure(self, row: int, column: Column) -> Figure | None:
        """None for an empty cell. Its own unit comes before its heading's."""
        cell = self._table.sheet.rows[row][column.place]
        if cell not in self._known:
            self._known[cell] = self._read(cell)
        found = self._known[cell]
        if found and isinstance(found.value, str):
            cause = (
                RECALCULATE if cell == UNCALCULATED else f"'{shortened(found.value)}' is not a number here."
            )
            self._ledger.faults.append(f"{self._table.place(row, column)}: {cause}")
        return (
            found
            if not found or found.unit or not column.heading.unit
            else Figure(found.value, column.heading.unit)
        )

    def _read(self, cell: Cell) -> Figure | None:
        if isinstance(cell, float):
            return Figure(cell if isfinite(cell) else str(cell))
        if isinstance(cell, timedelta):
            return Figure(cell.total_seconds() / 60, "minute")
        if isinstance(cell, Measure):
            return Figure(
                cell.stored,
                _unit(cell.unit) if any(map(str.isalpha, cell.unit)) or is_currency(cell.unit) else "",
            )
        if not cell or DASH.fullmatch(cell) or says_no_limit(cell):
            return None
        found = self._numerals.get(cell) or numeral(cell)
        if not found or (number := getattr(found, self._mark or "point")) is None:
            return Figure(cell)
        return (
            Figure(number / 60, "minute")
            if ":" in cell and found.affix == "s"
            else Figure(number, _unit(found.affix))
        )


def _unit(affix: str) -> str:
    """A currency and a rate stay as they are written."""
    first, _, per = affix.partition("/")
    if is_currency(first.strip()):
        return first.strip()
    if unit_in(per) in ("second", "minute", "hour"):
        return f"/{unit_in(per)}"
    return unit_in(affix) if unit_in(affix) in UNIT_OF.values() else affix
