"""A table's numbers, each with the unit that stands beside it."""

import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from functools import cached_property
from math import isfinite
from typing import NamedTuple

from goalprog.figures import exact
from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.measures import THOUSAND, money_scale, scale_of
from goalprog.importing.plant.heading_figures import Correction, correction_for
from goalprog.importing.plant.typed_numbers import number_typed
from goalprog.importing.plant.written_figures import DITTO, hours_of_a_week, is_unknown, numbers_meant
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
_SKIPPED = re.compile(r"(?i)plain|skip(?:ped|s)?|nil|not? (?:needed|used|required|req.?d)|entf(?:ä|ae)llt")
# Other denominators could be those of a date, or of two figures in one cell.
_FRACTION = re.compile(r"(?:(\d{1,4}) )?([1357])/([2348])")
_OF_MONEY = ("income", "price", "cost", "credit", "setup cost", "own cost", "hourly cost")
_OF_TIME = ("time", "setup", "wait", "available")
_OF_AMOUNTS = ("max", "min")
# More cells with words than this in one table are mended sooner in the editor than by questions.
_MOST_ASKED = 6
_COUNTS = {"k": 1000, "doz": 12, "dozen": 12, "dz": 12, "gross": 144}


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
        self._corrections: dict[int, Correction] = {}
        self._repeated: dict[int, dict[int, int | None]] = {}
        self._asked: set[tuple[str, int]] = set()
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
            if isinstance(cell, str) and DITTO.fullmatch(cell) and (above := self._row_above(row, column)):
                return self.figure(above, column)
            read = self._read(cell, row, column)
            if isinstance(cell, str) and cell and self._table.kind in ("products", "limits"):
                read = self._settled(read, cell, row, column)
            self._known[cell, column.place] = self._corrected(self._scaled(read, row, column), column)
        found = self._known[cell, column.place]
        if found is None:
            return None
        if cell == UNCALCULATED:
            self._ledger.faults.append(f"{self._table.place(row, column)}: {RECALCULATE}")
        elif isinstance(found.value, str):
            cause = f"'{shortened(found.value)}' is not a number here."
            self._ledger.faults.append(f"{self._table.place(row, column)}: {cause}")
        if not found.unit and (currencies := self._currencies_of(column)):
            return Figure(found.value, self._table.text(row, currencies))
        if found.unit or not column.heading.unit:
            return found
        return Figure(found.value, column.heading.unit)

    def _currencies_of(self, column: Column) -> Column | None:
        """Return the column that gives the currency of each of this one's figures, or None."""
        if column.meaning not in _OF_MONEY or column.heading.currency:
            return None
        for other in self._columns_of_currencies:
            if not other.heading.has("price", "cost") or other.heading.has(column.meaning):
                return other
        return None

    @cached_property
    def _columns_of_currencies(self) -> list[Column]:
        table = self._table
        rows = table.rows("entry")[:ROWS_SAMPLED] * (table.kind == "products")
        texts = {
            column: {table.text(row, column) for row in rows} - {""}
            for column in table.having("skip", "unit")
        }
        return [column for column, own in texts.items() if own and all(map(is_currency, own))]

    def size(self, row: int, column: Column) -> float:
        """Return a cell's number, or 0 if it has none. Nothing is held against a cell that cannot be read."""
        cell = self._table.sheet.rows[row][column.place]
        figure = self._read(cell, row, column) if is_figure(cell) else None
        return figure.number if figure else 0.0

    def _row_above(self, row: int, column: Column) -> int | None:
        """Return the row whose figure a ditto mark repeats, or None if there is none."""
        if column.place not in self._repeated:
            self._ledger.guesses.append(
                f"{self._table.column_name(column)}: a ditto mark repeats the figure before it."
            )
            repeated = self._repeated[column.place] = {}
            latest = None
            for own, cells in enumerate(self._table.sheet.rows[1:], 1):
                cell = cells[column.place]
                if isinstance(cell, str) and DITTO.fullmatch(cell):
                    repeated[own] = latest
                else:
                    latest = own if cell != "" else None
        return self._repeated[column.place].get(row)

    def _settled(self, read: Figure | None, cell: str, row: int, column: Column) -> Figure | None:
        """Return the figure of a cell with text. If not all of it is understood, the user says what it is."""
        if read is None:
            if column.meaning in _OF_WORK and cell.casefold() in ("n/a", "n.a.", "na", "x"):
                self._ledger.guesses.append(f"{self._table.column_name(column)}: '{cell}' was read as none.")
            return None
        options = self._options(read, cell, column)
        if not options or (len(self._asked) >= _MOST_ASKED and (cell, column.place) not in self._asked):
            return read
        self._asked.add((cell, column.place))
        text = f"{self._table.place(row, column)} has '{shortened(cell)}'. Which figure is that?"
        name = f"{shortened(cell)} under {column.title}"
        answer = self._ledger.ask(self._table.key, name, text, options, is_free=True)
        if answer == "none":
            return None
        number = number_typed(answer)
        if number is None:
            return Figure(answer)
        return Figure(number, "hour" if hours_of_a_week(cell) else _time_unit_in(cell))

    def _options(self, read: Figure, cell: str, column: Column) -> dict[str, str]:
        """Return the figures that a cell may stand for, or none if it is clear or is plainly a slip."""
        if not isinstance(read.value, str):
            return self._counts_in(read, column)
        if cell == UNCALCULATED or cell.startswith(("#", "=")):
            return {}
        # A slip such as "1O" has no words.
        numbers = numbers_meant(cell) * bool(re.search(r"[ ~+*(\u00d7\u2013]|\d[x-]\d|\d/", cell))
        options = {f"{number:.10g}": f"{number:,.10g}" for number in numbers}
        if column.meaning == "max" and (options or " " in cell or is_unknown(cell)):
            return options | {"none": "There is no limit", "0": "None can be sold"}
        if is_unknown(cell) and column.meaning in (*_OF_WORK, "min"):
            return {"none": "None"}
        return options

    def _counts_in(self, read: Figure, column: Column) -> dict[str, str]:
        """Return what an amount such as "12 doz" may be, if other cells of its column have no such word."""
        if column.meaning not in _OF_AMOUNTS or read.unit in ("", "pcs", SHARE, column.heading.unit):
            return {}
        cells = (
            self._table.sheet.rows[row][column.place] for row in self._table.rows("entry")[:ROWS_SAMPLED]
        )
        units = {figure.unit for cell in cells if (figure := self._read(cell, 0, column))}
        word = read.unit.casefold()
        is_a_word = word.isalpha() and word.rstrip("s") not in column.heading.text.casefold()
        if not is_a_word or (len(units) == 1 and word not in _COUNTS):
            return {}
        numbers = (read.number * _COUNTS.get(word, 1), read.number)
        return {f"{number:.10g}": f"{number:,.10g}" for number in numbers}

    def _corrected(self, figure: Figure | None, column: Column) -> Figure | None:
        if not figure or isinstance(figure.value, str):
            return figure
        if column.place not in self._corrections:
            self._corrections[column.place] = correction_for(self._table, column, self._ledger)
        factor, term, unit = self._corrections[column.place]
        if column.meaning == "time" and figure.unit == "pcs":
            # As in "30 ea".
            figure = Figure(figure.value)
        return Figure(figure.number * factor + term * bool(figure.value), figure.unit or unit)

    def _scaled(self, figure: Figure | None, row: int, column: Column) -> Figure | None:
        """Return a figure in whole units of money if it is in pence or thousands, and likewise a stock."""
        if not figure:
            return None
        texts = [column.heading.text, column.heading.above]
        scale = max(map(scale_of, texts))
        if column.meaning in ("available", "more available", "required", "reserved") and scale != 1:
            return figure.times(scale)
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
        if cell.casefold() == "nil" and column.meaning in _OF_AMOUNTS:
            return Figure(0.0)
        if says_no_limit(cell) and not is_work and column.meaning not in ("income", "price", "cost"):
            return None
        if says_nothing(cell) and column.meaning in ("max", "min") and cell.casefold() not in ("x", "no"):
            return None
        if is_work and (parts := _FRACTION.fullmatch(cell)) and int(parts[2]) < int(parts[3]):
            return Figure(int(parts[1] or 0) + int(parts[2]) / int(parts[3]))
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


def _time_unit_in(text: str) -> str:
    """Return the unit of time that a text such as "2 x 15 min" names, or nothing."""
    units = (UNIT_OF.get(word, "") for word in re.findall(r"[a-z]+", text.casefold()))
    return next(filter(is_time, units), "")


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
