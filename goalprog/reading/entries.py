"""Turning a table's number cells into entries, with one decimal mark, currency and time unit for all.

An entry is what a draft holds: a number, None for an empty cell, or the text of a cell that could not be
read as a number. A column's *dimension* is what its numbers measure: money, time, an amount or a resource.
"""

import math
import re
import unicodedata
from datetime import timedelta

from goalprog.figures import exact
from goalprog.reading.clock_times import clock_seconds, is_clock_in_doubt
from goalprog.reading.conventions import Conventions
from goalprog.reading.layout import Layout
from goalprog.reading.number_cells import unit_shown
from goalprog.reading.numerals import (
    DASH,
    Numeral,
    convert_time,
    is_currency,
    is_same_currency,
    numeral,
    round_as_spreadsheet,
)
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Percentage
from goalprog.tables.columns import Key, Unit
from goalprog.tables.draft import Entry, shortened
from goalprog.tables.stated_units import PIECES, is_rate, stated_in, time_unit_of, without_per
from goalprog.tables.vocabulary import says_no_limit

RECALCULATE = (
    "the formula was never calculated. Open the file in a spreadsheet program, "
    "recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it."
)

_MACHINE_COST = Key("cost", "machines")
_LATE_COST = Key("late cost", "orders")
# The last word of "€/h" or "€ per hour".
_PER_WORD = re.compile(r"(?:/|\bper )\s*(\w+)\.?$")
_LONGEST_TYPED_TEXT = 200


class EntryReader:
    """Reads the number columns of one table, and remembers why a cell could not be read."""

    def __init__(self, layout: Layout, conventions: Conventions) -> None:
        """Take one of the tables that the conventions were worked out from."""
        self._layout = layout
        self._cells = conventions.cells[layout.group]
        self._decimal_mark, self._decimal_proof = conventions.decimal_marks[layout.group]
        self._time_units = conventions.time_units
        self.currency = conventions.currency
        self.time_unit = self._time_units.chosen
        # What was assumed about percentages, and about the costs that are per unit of time.
        self.notes: list[str] = []
        # Why a text could not be read as a number, by its column and the text.
        self._causes: dict[tuple[int, str], str] = {}

    def read_column(self, column: int, rows: list[int], key: Key) -> list[Entry]:
        """Return the entries in these rows of a sheet's column, read as the draft's column `key`."""
        column_cells = self._layout.sheet.columns[column]
        cells = [column_cells[row] for row in rows]
        dimension = key.unit
        is_limit = key.column.default in (math.inf, -math.inf)
        # Each distinct cell is read once, since a large table repeats a few values many times.
        entries = {cell: self._read_cell(cell, column, dimension, is_limit) for cell in set(cells)}
        if key.column.most or key.column.if_zero or key.group in ("orders", "downtime"):
            # Zero is not allowed here, or it says more than a dash does. So a dash means an empty cell.
            entries |= {cell: None for cell in entries if DASH.fullmatch(str(cell))}
        if key in (_MACHINE_COST, _LATE_COST):
            entries = {cell: self._cost_per_time_unit(cost, cell, column) for cell, cost in entries.items()}
        return [entries[cell] for cell in cells]

    def cause(self, column: int, entry: Entry) -> str | None:
        """Return why a text that looks like a number was not read as one.

        The cause is "" if one of the questions covers it, and None if this reader knows of none.
        """
        if entry == UNCALCULATED:
            return RECALCULATE
        if isinstance(entry, str):
            return self._causes.get((column, entry))
        return None

    def _reject(self, cell: Cell, column: int, cause: str) -> str:
        """Record why a cell cannot be read, and return its text, which the draft reports as a fault."""
        text = str(cell)
        self._causes[column, text] = cause
        return text

    def _read_cell(self, cell: Cell, column: int, dimension: Unit, is_limit: bool) -> Entry:
        if dimension == "moment":
            return self._read_moment(cell, column)
        if isinstance(cell, float):
            return self._read_bare_number(cell, column, dimension)
        if isinstance(cell, Measure):
            return self._read_measure(cell, column, dimension)
        if dimension == "time" and clock_seconds(cell) is not None:
            return self._read_clock_time(cell, column)
        if isinstance(cell, timedelta):
            return str(cell)
        return self._read_text(cell, column, dimension, is_limit)

    def _read_clock_time(self, cell: Cell, column: int) -> Entry:
        heading, unit = self._cells.clock_heading(column)
        if is_clock_in_doubt(cell, heading, unit):
            cause = (
                f"'{cell}' is hours and minutes by its format, but the heading names a smaller unit. "
                "End the heading with (hh:mm) or (mm:ss)."
            )
            return self._reject(cell, column, cause)
        return self._time_units.convert(clock_seconds(cell, heading, unit) or 0.0, "second")

    def _read_moment(self, cell: Cell, column: int) -> Entry:
        """Return a working time as a number, and anything else as text, which should then be a date."""
        if isinstance(cell, timedelta):
            return str(cell)
        unit = self._layout.roles[column].unit
        if isinstance(cell, Measure):
            unit = time_unit_of(unit_shown(cell, "time")) or unit
        elif isinstance(cell, str):
            parsed = self._cells.numerals.get(cell)
            # "8 Jan" and "16:00" spell numbers too, but are no lengths of time here.
            if not parsed or ":" in cell or (parsed.affix and not time_unit_of(parsed.affix)):
                return shortened(cell, _LONGEST_TYPED_TEXT) or None
            unit = time_unit_of(parsed.affix) or unit
        if unit and not self.time_unit:
            cause = f"'{cell}' is in {unit}s, but the times name no unit. Say which with --time-unit."
            return self._reject(cell, column, cause)
        return self._read_cell(cell, column, "time", is_limit=False)

    def _read_bare_number(self, number: float, column: int, dimension: Unit) -> Entry:
        """Return the entry for a number without a unit. A time is in the unit of its heading."""
        if not math.isfinite(number):
            return str(number)
        if dimension == "time":
            return self._time_units.convert(number, self._layout.roles[column].unit)
        return number

    def _read_text(self, text: str, column: int, dimension: Unit, is_limit: bool) -> Entry:
        if not text or (is_limit and says_no_limit(text)):
            return None
        # For a limit, a dash could mean either zero or no limit, so it is left to be reported.
        if not is_limit and DASH.fullmatch(text):
            return 0.0
        parsed = self._cells.numerals.get(text)
        if not parsed:
            return text
        number = self._value_of(parsed)
        if number is None:
            return self._reject(text, column, self._decimal_mark_cause(text))
        if not parsed.affix:
            return self._read_bare_number(number, column, dimension)
        if dimension == "money" and self._is_other_currency(parsed.affix):
            return self._reject(text, column, self._currency_cause(text))
        number = self._apply_affix(number, parsed.affix, column, dimension)
        return text if number is None else number

    def _value_of(self, parsed: Numeral) -> float | None:
        """Return a numeral's value with the table's decimal mark, or None if it has none or is in doubt."""
        if self._decimal_mark == "comma":
            return parsed.comma
        if not self._decimal_mark and parsed.is_ambiguous:
            return None
        return parsed.point

    def _decimal_mark_cause(self, text: str) -> str:
        if not self._decimal_mark:
            # The question about the decimal mark covers it.
            return ""
        other_mark = "comma" if self._decimal_mark == "point" else "point"
        proof = f", as in '{self._decimal_proof}'" if self._decimal_proof else ""
        return (
            f"'{text}' does not fit this table's decimal {self._decimal_mark}{proof}. "
            f"Is it a decimal {other_mark}?"
        )

    def _is_other_currency(self, affix: str) -> bool:
        return is_currency(affix) and not is_same_currency(affix, self.currency)

    def _currency_cause(self, cell: Cell) -> str:
        return f"'{cell}' is not in {self.currency}, like the other incomes."

    def _apply_affix(self, number: float, affix: str, column: int, dimension: Unit) -> float | None:
        """Return what a number comes to with the affix beside it, or None if that does not fit its column."""
        if dimension == "time":
            unit = time_unit_of(without_per(affix))
            return self._time_units.convert(number, unit) if unit else None
        if dimension == "money":
            return number if is_currency(affix) else None
        if dimension != "resource":
            return number if affix.lower() in PIECES else None
        if affix == "%":
            return round_as_spreadsheet(number / 100)
        if is_currency(affix) or self._heading_has_word(column, affix):
            return number
        return None

    def _heading_has_word(self, column: int, word: str) -> bool:
        heading = unicodedata.normalize("NFKC", self._layout.heading(column)).lower()
        return word.lower() in re.findall(r"[^\s()\[\]:]+", heading)

    def _read_measure(self, cell: Measure, column: int, dimension: Unit) -> Entry:
        """Return the entry for a number whose format shows a unit.

        A format may show any label, so only a unit that clashes with the others is a fault.
        """
        if isinstance(cell, Percentage) and dimension != "resource":
            self._note_percentages(column)
        unit = unit_shown(cell, dimension)
        if dimension == "time":
            return self._read_time_measure(cell, unit, column)
        if dimension == "money" and self._is_other_currency(unit):
            return self._reject(cell, column, self._currency_cause(cell))
        if dimension == "resource" and unit:
            return self._read_resource_measure(cell, unit, column)
        return self._read_bare_number(cell.stored, column, dimension)

    def _note_percentages(self, column: int) -> None:
        note = f"{self._layout.column_name(column)} has a percent format. 100% was read as 1."
        if note not in self.notes:
            self.notes.append(note)

    def _read_time_measure(self, cell: Measure, unit: str, column: int) -> Entry:
        time_unit = time_unit_of(unit)
        if time_unit:
            return self._time_units.convert(cell.number, time_unit)
        if is_rate(cell.unit):
            return self._reject(cell, column, f"'{cell}' is a rate. Give the time that one unit takes.")
        if unit and self.time_unit:
            cause = f"'{cell}' cannot be converted to {self.time_unit}s. Change the cell's number format."
            return self._reject(cell, column, cause)
        return self._read_bare_number(cell.stored, column, "time")

    def _read_resource_measure(self, cell: Measure, unit: str, column: int) -> Entry:
        heading_unit = stated_in(self._layout.heading(column)).unit
        column_unit = heading_unit or self._cells.first_resource_unit(column)
        if _standard_spelling(unit) == _standard_spelling(column_unit):
            return self._read_bare_number(cell.number, column, "resource")
        if time_unit_of(unit) and time_unit_of(column_unit):
            return convert_time(cell.number, time_unit_of(unit), time_unit_of(column_unit))
        cause = f"'{cell}' is not in {column_unit}, like the rest of this resource."
        return self._reject(cell, column, cause)

    def _cost_per_time_unit(self, cost: Entry, cell: Cell, column: int) -> Entry:
        """Return the cost of a machine's work, or of an order's lateness, per the plant's time unit.

        In the file it is per the unit that its format names, or else its heading.
        """
        if not cost or isinstance(cost, str):
            return cost
        unit = _per_time_unit_in_format(cell) or self._layout.roles[column].unit
        if unit and not self.time_unit:
            return self._reject(cell, column, f"'{cell}' is per {unit}, but the times name no unit.")
        unit = unit or self.time_unit
        if unit == "day" != self.time_unit and self._layout.group != "products":
            cause = (
                f"'{cell}' is per day, but only working time counts, and a day has no fixed amount of it. "
                "Give the cost per hour."
            )
            return self._reject(cell, column, cause)
        if self._time_units.is_mixed or unit != self.time_unit:
            name = self._layout.column_name(column)
            if self._layout.group == "products":
                self.notes.append(f"{name}: its cost was read as {exact(cost)} per {unit}.")
            elif (note := f"{name} was read as a cost per {unit}.") not in self.notes:
                self.notes.append(note)
        if unit == self.time_unit:
            return cost
        # The time is in the denominator, so the conversion runs the other way.
        return convert_time(cost, from_unit=self.time_unit, to_unit=unit)


def _per_time_unit_in_format(cell: Cell) -> str:
    """Return the time unit that a cell's format says it is per, such as "hour" for €/h, or else ""."""
    if not isinstance(cell, Measure):
        return ""
    per_word = _PER_WORD.search(cell.unit)
    return time_unit_of(per_word[1]) if per_word else ""


def _standard_spelling(unit: str) -> str:
    """Return one spelling for all the ways to write a unit, so that "kgs" equals "kg"."""
    if unit.lower() in PIECES:
        return "piece"
    return time_unit_of(unit) or unit.lower().rstrip("s.")


def typed_entry(text: str) -> Entry:
    """Return the entry for a cell that was typed in the app.

    The app writes a decimal point, so a comma counts only where it can have but one meaning.
    """
    text = text.strip()
    parsed = numeral(text)
    if parsed:
        has_unit = bool(parsed.affix) and not is_currency(parsed.affix)
        has_ambiguous_comma = parsed.is_ambiguous and "," in text
        if not has_unit and not has_ambiguous_comma:
            return parsed.either
    return shortened(text, _LONGEST_TYPED_TEXT) or None


def typed_moment(text: str) -> Entry:
    """Return the entry for a due date or a release that was typed in the app: a number, or else the text."""
    entry = typed_entry(text)
    # "Fr 8" is a day here, and no sum in francs.
    if any(map(str.isalpha, text)):
        return shortened(text, _LONGEST_TYPED_TEXT)
    return entry
