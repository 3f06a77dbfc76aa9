"""A table's number cells, read with one decimal mark, one currency and one time unit for all."""

import math
import re
import unicodedata
from collections.abc import Iterator
from datetime import timedelta

from goalprog.figures import exact
from goalprog.reading.headings import currency_in
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import (
    DASH,
    SECONDS,
    Decimal,
    Numeral,
    decimal_mark_of,
    is_currency,
    numeral,
    time_unit_of,
)
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, few_of
from goalprog.reading.stated_units import PIECES, is_rate, stated_in, without_per
from goalprog.table.columns import COUNT, SIDES, SPECIAL_ROWS, Key, Unit
from goalprog.table.draft import Entry, shortened

NO_LIMIT = re.compile(r"(?i)\+?(inf|infinity|∞|unlimited|no limit)")
RECALCULATE = (
    "the formula was never calculated. Open the file in a spreadsheet program, "
    "recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it."
)


class Entries:
    def __init__(self, layout: Layout, decimal: Decimal | None, time_unit: str | None) -> None:
        self._layout = layout
        self._rows = layout.rows("product", *SPECIAL_ROWS)
        # Each distinct cell is read once, since a large table repeats a few values many times.
        self._cells = {column: self._distinct(column, self._rows) for column in layout.numbers()}
        # The other special rows are not in the unit of the column above them.
        own = layout.rows("product", *SIDES)
        self._own_cells = (
            self._cells if own == self._rows else {c: self._distinct(c, own) for c in self._cells}
        )
        texts = dict.fromkeys(c for cells in self._cells.values() for c in cells if isinstance(c, str))
        self._numerals = {text: found for text in texts if (found := numeral(text))}
        # What the user must say, by the name of the option that says it.
        self.questions: dict[str, str] = {}
        self.notes: list[str] = []
        self._causes: dict[tuple[int, str], str] = {}
        self._proof = ""
        self._decimal = decimal or self._decimal_mark()
        self.currency = self._currency()
        self._settle_time_unit(time_unit)

    def column(self, column: int, rows: list[int], key: Key) -> list[Entry]:
        cells = [*map(self._layout.sheet.columns[column].__getitem__, rows)]
        unit, is_limit = key.unit, key.column.default in (math.inf, -math.inf)
        entries = {cell: self._entry(cell, column, unit, is_limit) for cell in set(cells)}
        if key == COUNT or key.column.if_zero:
            entries |= {cell: None for cell in entries if DASH.fullmatch(str(cell))}
        elif key == Key("cost", "machines"):
            entries = {cell: self._per_time_unit(entry, cell, column) for cell, entry in entries.items()}
        return [*map(entries.__getitem__, cells)]

    def _per_time_unit(self, rate: Entry, cell: Cell, column: int) -> Entry:
        """A machine's cost is per the unit that its format or its heading names."""
        if not rate or isinstance(rate, str):
            return rate
        per = re.search(r"(?:/|\bper )\s*(\w+)\.?$", cell.unit) if isinstance(cell, Measure) else None
        unit = (time_unit_of(per[1]) if per else "") or self._layout.roles[column].unit
        if unit and not self.time_unit:
            self._causes[column, str(cell)] = f"'{cell}' is per {unit}, but the times name no unit."
            return str(cell)
        if self._has_other_units or unit not in ("", self.time_unit):
            machine = self._layout.sheet.column_name(column, self._layout.heading(column))
            self.notes.append(f"{machine}: its cost was read as {exact(rate)} per {unit or self.time_unit}.")
        return rate if unit in ("", self.time_unit) else _converted(rate, self.time_unit, unit)

    def cause(self, column: int, entry: Entry) -> str | None:
        """Why a text that looks like a number was not read as one. Empty if a question covers it."""
        if entry == UNCALCULATED:
            return RECALCULATE
        return self._causes.get((column, entry)) if isinstance(entry, str) else None

    def _distinct(self, column: int, rows: list[int]) -> dict[Cell, None]:
        return dict.fromkeys(map(self._layout.sheet.columns[column].__getitem__, rows))

    def _place(self, cell: Cell) -> str:
        column = next(column for column, cells in self._cells.items() if cell in cells)
        cells = self._layout.sheet.columns[column]
        return self._layout.place(next(row for row in self._rows if cells[row] == cell), column)

    def _decimal_mark(self) -> Decimal | None:
        mark, text = decimal_mark_of(self._numerals, self._layout.sheet.separator)
        if mark:
            self._proof = text
            return mark
        found = self._numerals[text]
        self.questions["decimal"] = (
            f"{self._place(text)}: '{shortened(text)}' is {exact(found.point or 0)} if this table writes "
            f"a decimal point, and {exact(found.comma or 0)} if it writes a decimal comma."
        )
        return None

    def _affixes(self, kind: Unit) -> Iterator[tuple[int, Cell, str]]:
        places = [(column, self._own_cells[column]) for column in self._layout.numbers(kind)]
        if kind == "money" and (rates := self._layout.rows("cost")):
            places += [
                (column, self._distinct(column, rates)) for column in self._layout.columns("time", "use")
            ]
        for column, cells in places:
            for cell in cells:
                if isinstance(cell, str) and cell in self._numerals:
                    yield column, cell, without_per(self._numerals[cell].affix)
                elif isinstance(cell, Measure):
                    yield column, cell, _unit_shown(cell, kind)
                elif not isinstance(cell, str):
                    yield column, cell, "s" if isinstance(cell, timedelta) else ""

    def _currency(self) -> str:
        signs = [affix for _, _, affix in self._affixes("money") if is_currency(affix)]
        headed = [currency_in(self._layout.heading(column)) for column in self._layout.numbers("money")]
        return next(iter([*signs, *headed]), "")

    def _settle_time_unit(self, given: str | None) -> None:
        roles = [self._layout.roles[column] for column in self._layout.numbers("time")]
        headed = list(dict.fromkeys(role.unit for role in roles if role.unit))
        cells = list(self._affixes("time"))
        written = {cell: unit for _, cell, affix in cells if (unit := time_unit_of(affix))}
        clocks = [cell for cell in written if ":" in str(cell)]
        self.time_unit = unit = given or next(
            iter(headed or (["minute"] if clocks else written.values())), ""
        )
        self._has_other_units = bool({*headed, *written.values()} - {unit})
        plain = [(column, cell) for column, cell, affix in cells if not affix and cell not in (0, "0")]
        bare = [cell for _, cell in plain]
        if bare and not (given or headed) and (clocks or len(set(written.values())) > 1):
            self.questions["time_unit"] = (
                f"{self._place(bare[0])}: {shortened(str(bare[0]).removesuffix('.0'))} has no unit, "
                f"while other times are written like {next(iter(clocks or written))}."
            )
        elif clocks:
            example = self._entry(clocks[0], next(c for c, cell, _ in cells if cell == clocks[0]), "time")
            self.notes.append(f"Times are in {unit}s: {clocks[0]} was read as {float(example or 0):g}.")
        if others := [other for other in headed if other != unit]:
            self.notes.append(f"Times under a heading in {'s or '.join(others)}s were converted to {unit}s.")
        elif not clocks and set(written.values()) - {unit}:
            self.notes.append(f"Times written in other units were converted to {unit}s.")
        unheaded = dict.fromkeys(column for column, _ in plain if not self._layout.roles[column].unit)
        if unit and unheaded and not given and "time_unit" not in self.questions:
            names = [
                self._layout.sheet.column_name(column, self._layout.heading(column)) for column in unheaded
            ]
            self.notes.append(f"Times without a unit were read as {unit}s: {few_of(names)}.")

    def _entry(self, cell: Cell, column: int, kind: Unit, is_limit: bool = False) -> Entry:
        if isinstance(cell, timedelta):
            return self._in_time_unit(cell.total_seconds(), "second") if kind == "time" else str(cell)
        if isinstance(cell, Measure):
            return self._measure(cell, column, kind)
        if isinstance(cell, float):
            return self._with_affix(cell, "", column, kind) if math.isfinite(cell) else str(cell)
        if not cell or (NO_LIMIT.fullmatch(cell) and is_limit):
            return None
        if DASH.fullmatch(cell) and not is_limit:
            return 0.0
        if not (found := self._numerals.get(cell)):
            return cell
        number = self._number(found)
        if number is None:
            other = "comma" if self._decimal == "point" else "point"
            proof = f", as in '{self._proof}'" if self._proof else ""
            cause = (
                f"'{cell}' does not fit this table's decimal {self._decimal}{proof}. Is it a decimal {other}?"
            )
            self._causes[column, cell] = cause if self._decimal else ""
            return cell
        if kind == "money" and self._is_foreign(found.affix):
            self._causes[column, cell] = f"'{cell}' is not in {self.currency}, like the other incomes."
            return cell
        number = self._with_affix(number, found.affix, column, kind)
        return cell if number is None else number

    def _is_foreign(self, affix: str) -> bool:
        return is_currency(affix) and affix.lower() != self.currency.lower()

    def _measure(self, cell: Measure, column: int, kind: Unit) -> Entry:
        """A format may show any label, so only a unit that clashes with the others is a fault."""
        unit, cause = _unit_shown(cell, kind), ""
        if kind == "time" and time_unit_of(unit):
            return self._in_time_unit(cell.number, time_unit_of(unit))
        if kind == "time" and is_rate(cell.unit):
            cause = "is a rate. Give the time that one unit takes."
        elif kind == "time" and unit and self.time_unit:
            cause = f"cannot be converted to {self.time_unit}s. Change the cell's number format."
        elif kind == "money" and self._is_foreign(unit):
            cause = f"is not in {self.currency}, like the other incomes."
        elif kind == "resource" and unit and _spelling(unit) != _spelling(first := self._use_unit(column)):
            if time_unit_of(unit) and time_unit_of(first):
                return _converted(cell.number, time_unit_of(unit), time_unit_of(first))
            cause = f"is not in {first}, like the rest of this resource."
        if not cause:
            return self._entry(cell.number, column, kind)
        self._causes[column, str(cell)] = f"'{cell}' {cause}"
        return str(cell)

    def _use_unit(self, column: int) -> str:
        units = (
            _unit_shown(cell, "resource") for cell in self._own_cells[column] if isinstance(cell, Measure)
        )
        return stated_in(self._layout.heading(column)).unit or next(filter(None, units), "")

    def _number(self, found: Numeral) -> float | None:
        return None if found.is_ambiguous and not self._decimal else getattr(found, self._decimal or "point")

    def _with_affix(self, number: float, affix: str, column: int, kind: Unit) -> float | None:
        if kind == "time":
            unit = time_unit_of(without_per(affix)) if affix else self._layout.roles[column].unit
            return None if affix and not unit else self._in_time_unit(number, unit)
        if not affix or (is_currency(affix) and kind in ("money", "resource")):
            return number
        if kind != "resource":
            return number if kind != "money" and affix.lower() in PIECES else None
        if affix == "%":
            return float(f"{number / 100:.15g}")
        heading = unicodedata.normalize("NFKC", self._layout.heading(column)).lower()
        return number if affix.lower() in re.findall(r"[^\s()\[\]:]+", heading) else None

    def _in_time_unit(self, number: float, unit: str) -> float:
        if not unit or unit == self.time_unit:
            return number
        return _converted(number, unit, self.time_unit)


def _converted(number: float, unit: str, wanted: str) -> float:
    return float(f"{number * SECONDS[unit] / SECONDS[wanted]:.15g}")


def _unit_shown(cell: Measure, kind: Unit) -> str:
    """Empty for a mere sign, and for a currency that has spread to the times."""
    unit = without_per(cell.unit)
    if is_currency(unit):
        return "" if kind == "time" else unit
    return unit if any(map(str.isalpha, unit)) else ""


def _spelling(unit: str) -> str:
    return "piece" if unit.lower() in PIECES else time_unit_of(unit) or unit.lower().rstrip("s.")


def typed_entry(text: str) -> Entry:
    """For a cell typed in the app, which writes a decimal point. A comma counts where it has one meaning."""
    text = text.strip()
    found = numeral(text)
    if not found or (found.affix and not is_currency(found.affix)) or (found.is_ambiguous and "," in text):
        return shortened(text, 200) or None
    return found.either
