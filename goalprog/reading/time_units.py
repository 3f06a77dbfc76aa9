"""Choosing the one unit that all of a plant's times are converted to."""

from collections.abc import Sequence

from goalprog.reading.clock_times import clock_seconds, is_minutes_and_seconds
from goalprog.reading.number_cells import NumberCells
from goalprog.reading.numerals import convert_time
from goalprog.reading.sheet import Cell, few_of
from goalprog.tables.draft import shortened
from goalprog.tables.stated_units import time_unit_of

# The tables with the times of the work itself.
_MAIN_TABLES = ("products", "operations")


class TimeUnits:
    """The time units that the tables' headings and cells name, and the one that is chosen from them."""

    def __init__(self, tables: Sequence[NumberCells], given_unit: str | None) -> None:
        self._given_unit = given_unit

        self._heading_units: list[str] = []
        # The unit of each cell that has one of its own.
        self._cell_units: dict[Cell, str] = {}
        # The table, the column and the cell of each number without a unit. A zero needs none.
        self._bare_numbers: list[tuple[NumberCells, int, Cell]] = []
        self._main_times_have_unit = False
        # The first time such as 1:30 and its seconds, for each way in which those are read.
        self._clock_examples: dict[bool, tuple[Cell, float]] = {}
        for cells in tables:
            self._note_units(cells)
        # Times such as 1:30.
        self._clock_times = [cell for cell in self._cell_units if ":" in str(cell)]

        # This is "" if nothing names a unit.
        self.chosen = self._choose()
        # Whether any heading or cell names another unit than the chosen one.
        self.is_mixed = bool({*self._heading_units, *self._cell_units.values()} - {self.chosen})
        # What the user must be asked, or "" if the unit is beyond doubt.
        self.question = self._question()

    def _note_units(self, cells: NumberCells) -> None:
        """Record the units that one table's times name, and the times that name none."""
        layout = cells.layout
        units = [layout.roles[column].unit for column in layout.number_columns("time")]
        self._heading_units += [
            unit for unit in dict.fromkeys(units) if unit and unit not in self._heading_units
        ]
        for column, cell, affix in cells.affixes("time"):
            if not affix:
                if cell not in (0, "0"):
                    self._bare_numbers.append((cells, column, cell))
            elif unit := time_unit_of(affix):
                self._cell_units[cell] = unit
                units.append(unit)
                if ":" in str(cell):
                    self._note_clock_time(cell, *cells.clock_heading(column))
        if layout.group in _MAIN_TABLES and any(units):
            self._main_times_have_unit = True

    def _note_clock_time(self, cell: Cell, heading: str, unit: str) -> None:
        example = (cell, clock_seconds(cell, heading, unit) or 0.0)
        self._clock_examples.setdefault(is_minutes_and_seconds(cell, heading, unit), example)

    def convert(self, length: float, unit: str) -> float:
        """Return a length of time in the chosen unit. One without a unit is taken to be in it already."""
        if not unit or unit == self.chosen:
            return length
        return convert_time(length, unit, self.chosen)

    def notes(self) -> list[str]:
        """Return notes on what was converted or assumed."""
        notes = [self._clock_time_note(), self._conversion_note(), self._bare_number_note()]
        return [note for note in notes if note]

    def _choose(self) -> str:
        if self._given_unit:
            return self._given_unit
        if self._heading_units:
            return self._heading_units[0]
        if self._clock_times:
            return "minute"
        return next(iter(self._cell_units.values()), "")

    def _question(self) -> str:
        """Return a question if some numbers have no unit, and the other times suggest no single one."""
        if self._given_unit or not self._bare_numbers:
            return ""
        cells, _, bare_number = self._bare_numbers[0]
        # Minutes of work beside hours of capacity are usual, so those hours say nothing about the work.
        is_stated_only_elsewhere = cells.layout.group in _MAIN_TABLES and not self._main_times_have_unit
        if is_stated_only_elsewhere and self.chosen:
            others = f"another table's times are in {self.chosen}s"
        elif self._heading_units:
            return ""
        elif self._clock_times:
            others = f"other times are written like {self._clock_times[0]}"
        elif len(set(self._cell_units.values())) > 1:
            others = f"other times are written like {next(iter(self._cell_units))}"
        else:
            return ""
        shown = shortened(str(bare_number).removesuffix(".0"))
        return f"{cells.place_of(bare_number)}: {shown} has no unit, while {others}."

    def _clock_time_note(self) -> str:
        if self.question or not self._clock_times:
            return ""
        readings = [
            f"{cell} was read as {self.convert(seconds, 'second'):g}"
            for cell, seconds in self._clock_examples.values()
        ]
        return f"Times are in {self.chosen}s: {', and '.join(readings)}."

    def _conversion_note(self) -> str:
        other_units = [f"{unit}s" for unit in self._heading_units if unit != self.chosen]
        if other_units:
            return f"Times under a heading in {' or '.join(other_units)} were converted to {self.chosen}s."
        if self.is_mixed and not self._clock_times:
            return f"Times written in other units were converted to {self.chosen}s."
        return ""

    def _bare_number_note(self) -> str:
        if not self.chosen or self._given_unit or self.question:
            return ""
        columns = dict.fromkeys((cells, column) for cells, column, _ in self._bare_numbers)
        names = [
            cells.layout.column_name(column)
            for cells, column in columns
            if not cells.layout.roles[column].unit
        ]
        if not names:
            return ""
        return f"Times without a unit were read as {self.chosen}s: {few_of(names)}."
