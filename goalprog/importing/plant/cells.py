"""A table's numbers, each with the unit that stands beside it."""

import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from math import isfinite
from typing import NamedTuple

from goalprog.figures import exact
from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.measures import THOUSAND, money_scale, says_thousands
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, says_nothing
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import UNIT_OF, is_time, unit_in
from goalprog.reading.clock_times import clock_seconds, is_clock_in_doubt, is_minutes_and_seconds
from goalprog.reading.entries import RECALCULATE
from goalprog.reading.numerals import DASH, decimal_mark_of, is_currency, numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Percentage
from goalprog.tables.draft import shortened
from goalprog.tables.vocabulary import says_no_limit

MARKS = {"point": "Point: 1,250.50", "comma": "Comma: 1.250,50"}
# The unit of a figure that was shown as a percentage. Its value is the fraction: 0.12 for 12%.
SHARE = "%"
_OF_WORK = ("time", "rate", "setup", "wait", "use", "quantity")
# What people write where a product skips a step.
_SKIPPED = re.compile(r"(?i)plain|skip(?:ped|s)?|nil|not? (?:needed|used|required)|entf(?:ä|ae)llt")
_OF_MONEY = ("income", "price", "cost", "setup cost", "own cost", "hourly cost")
_OF_TIME = ("time", "setup", "wait", "available")


class Figure(NamedTuple):
    """A number with its unit. The value is text if the cell cannot be read, for the editor to show."""

    value: float | str
    unit: str = ""

    @property
    def number(self) -> float:
        """Its value, or 0 if it cannot be read."""
        if isinstance(self.value, str):
            return 0.0
        return self.value

    def times(self, factor: float) -> "Figure":
        """Return a multiple of the figure."""
        if isinstance(self.value, str):
            return self
        return Figure(self.value * factor, self.unit)


def added(values: Iterable[float | str]) -> float | str:
    """Return the sum, or else the first value that cannot be read."""
    total = 0.0
    for value in values:
        if isinstance(value, str):
            return value
        total += value
    return total


class Cells:
    """Reads the figures of one table, all with the same decimal mark."""

    def __init__(
        self, table: Table, ledger: Ledger, others: Sequence[Table] = (), statements: Sequence[Heading] = ()
    ) -> None:
        """Where the table leaves its decimal mark in doubt, the `others` may show it.

        The `statements` are remarks on the measure of the products' figures, wherever they stand.
        """
        self.titles = [*table.titles, *(statements if table.kind == "products" else ())]
        self._table, self._ledger = table, ledger
        self._known: dict[tuple[Cell, int], Figure | None] = {}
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
        self._mark = ledger.chosen(f"{table.key}?decimal", "decimal", MARKS) or mark
        if not mark and (shown := _mark_shown_by(others)):
            self._mark = self._mark or shown
        elif not mark:
            found = self._numerals[doubt]
            text = (
                f"{table.place(*places[doubt])}: '{shortened(doubt)}' is {exact(found.point or 0)} if this "
                f"table writes a decimal point, and {exact(found.comma or 0)} if it writes a decimal comma. "
                "Which is it?"
            )
            self._mark = ledger.ask(table.key, "decimal", text, MARKS, reach=WHOLE_TABLE)

    def figure(self, row: int, column: Column) -> Figure | None:
        """Return a cell's figure, or None if it is empty. Its own unit comes before its heading's."""
        cell = self._table.sheet.rows[row][column.place]
        if (cell, column.place) not in self._known:
            self._known[cell, column.place] = self._scaled(self._read(cell, row, column), row, column)
        found = self._known[cell, column.place]
        if found is None:
            return None
        if cell == UNCALCULATED:
            self._ledger.faults.append(f"{self._table.place(row, column)}: {RECALCULATE}")
        elif isinstance(found.value, str):
            cause = f"'{shortened(found.value)}' is not a number here."
            self._ledger.faults.append(f"{self._table.place(row, column)}: {cause}")
        if found.unit or not column.heading.unit:
            return found
        return Figure(found.value, column.heading.unit)

    def size(self, row: int, column: Column) -> float:
        """Return a cell's number, or 0 if it has none. Nothing is held against a cell that cannot be read."""
        cell = self._table.sheet.rows[row][column.place]
        figure = self._read(cell, row, column) if is_figure(cell) else None
        return figure.number if figure else 0.0

    def _scaled(self, figure: Figure | None, row: int, column: Column) -> Figure | None:
        """Return a figure in whole units of money if it is in pence or thousands, and likewise a stock."""
        if not figure:
            return None
        texts = [column.heading.text, column.heading.above]
        if column.meaning in ("available", "required", "reserved") and any(map(says_thousands, texts)):
            return figure.times(THOUSAND)
        if column.meaning not in _OF_MONEY and not column.heading.currency:
            return figure
        if figure.unit and money_scale(f"({figure.unit})") != 1:
            return Figure(figure.times(money_scale(f"({figure.unit})")).value)
        if not column.heading.currency and not figure.unit:
            texts += [title.text for title in self.titles if _speaks_for(title, column)]
        return figure.times(next((scale for scale in map(money_scale, texts) if scale != 1), 1.0))

    def _read(self, cell: Cell, row: int, column: Column) -> Figure | None:
        if isinstance(cell, float):
            if isfinite(cell):
                return Figure(cell)
            return Figure(str(cell))
        if isinstance(cell, Percentage):
            return Figure(cell.share, SHARE)
        if isinstance(cell, Measure):
            if is_currency(cell.unit) and is_time(column.heading.unit) and column.meaning in _OF_TIME:
                # A format for the prices above has run down into a table of hours.
                return Figure(cell.number)
            if any(map(str.isalpha, cell.unit)) or is_currency(cell.unit):
                return Figure(cell.number, _unit(cell.unit))
            return Figure(cell.number)
        if (isinstance(cell, timedelta) or ":" in cell) and (minutes := self._clock_time(cell, column)):
            return minutes
        assert isinstance(cell, str)
        is_work = column.meaning in _OF_WORK and self._table.row_kinds.get(row) == "entry"
        if not cell or DASH.fullmatch(cell) or (is_work and (says_nothing(cell) or _SKIPPED.fullmatch(cell))):
            return None
        if says_no_limit(cell) and not is_work and column.meaning not in ("income", "price", "cost"):
            return None
        if says_nothing(cell) and column.meaning in ("max", "min") and cell.casefold() not in ("x", "no"):
            return None
        found = self._numerals.get(cell) or numeral(cell)
        if not found or (number := getattr(found, self._mark or "point")) is None:
            return Figure(cell)
        if found.affix == SHARE:
            return Figure(number / 100, SHARE)
        return Figure(number, _unit(found.affix))

    def _clock_time(self, cell: Cell, column: Column) -> Figure | None:
        """Return the minutes of a time such as 02:30."""
        table, heading = self._table, column.heading
        seconds = clock_seconds(cell, heading.text, heading.unit)
        if seconds is None:
            return None
        if is_minutes_and_seconds(cell, heading.text, heading.unit):
            self._ledger.guesses.append(f"{table.column_name(column)} was read as minutes and seconds.")
        if is_clock_in_doubt(cell, heading.text, heading.unit):
            text = f"{table.column_name(column)} is in minutes, but has times such as {cell}. What are they?"
            options = {"mm:ss": "Minutes and seconds", "h:mm": "Hours and minutes"}
            if (
                self._ledger.ask(table.key, f"clock {heading.text}", text, options, reach=WHOLE_COLUMN)
                == "mm:ss"
            ):
                seconds /= 60
        return Figure(seconds / 60, "minute")


def _mark_shown_by(tables: Sequence[Table]) -> str | None:
    """Return the decimal mark that the first rows of these tables prove, if they agree on one."""
    marks = {
        found.mark
        for table in tables
        for row in table.rows("entry")[:ROWS_SAMPLED]
        for column in table.columns
        if column.holds_figures
        and isinstance(cell := table.sheet.rows[row][column.place], str)
        and (found := numeral(cell))
        and found.mark
    }
    return marks.pop() if len(marks) == 1 else None


def _speaks_for(title: Heading, column: Column) -> bool:
    """Return whether a title such as "Prices in pence" is about a column of money."""
    topics = title.topics & {"price", "cost", "income"}
    if re.search(r"[1-9]", title.text.replace("1000", "")) and money_scale(title.text) != THOUSAND:
        # "Flour costs 62p/kg" says nothing of the other figures.
        return False
    if money_scale(title.text) == THOUSAND and (column.heading.per or column.heading.has("price", "unit")):
        # A budget in thousands still gives its unit prices in full.
        return title.has("price")
    is_for_all = not topics or title.text.casefold().startswith("all")
    return is_for_all or bool(topics & {column.meaning, *column.heading.topics})


def _unit(affix: str) -> str:
    """Return the unit that stands beside a number. A currency stays as written, and a rate begins with /."""
    first, _, per = affix.partition("/")
    if is_currency(first.strip()):
        return first.strip()
    if unit_in(per) in ("second", "minute", "hour"):
        return f"/{unit_in(per)}"
    if unit_in(affix) in UNIT_OF.values():
        return unit_in(affix)
    return affix
