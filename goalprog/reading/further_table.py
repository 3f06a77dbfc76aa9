"""Reading a table of operations, machines, changeovers, orders or downtime into a draft's columns."""

import re
from collections.abc import Iterator

from goalprog.reading.conventions import Conventions
from goalprog.reading.date_cells import tidy_dates, tidy_stretches
from goalprog.reading.downtime_cells import bare_day_notes, time_column, with_times
from goalprog.reading.entries import RECALCULATE, EntryReader
from goalprog.reading.further_layouts import is_grid
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import DASH
from goalprog.reading.sheet import UNCALCULATED, few_of, text_of
from goalprog.reading.source import Source
from goalprog.tables.columns import DOWN_FROM, DOWN_TO, HOURS, Key, declared
from goalprog.tables.files import heading_of
from goalprog.tables.machine_hours import on_one_line
from goalprog.tables.stated_units import is_rate, pieces_per_time
from goalprog.tables.text import Entry, shortened
from goalprog.tables.vocabulary import unmarked

# Units in a heading that no fixed number of minutes makes up, or that are easily overlooked.
_OTHER_TIME_UNITS = re.compile(r"(?i)(?<![a-z])(weeks?|wks?|shifts?|months?|years?|ms|batch|lot)(?![a-z])")
# What a grid has on its diagonal in place of a time.
_NO_CHANGE = re.compile(r"(?i)x|n/?a|\\|/")
# A further period, perhaps of other weekdays.
_REST_OF_HOURS = re.compile(r"(?i)((mo|tu|we|th|fr|sa|su)[a-z-]* )?\d\d?[:.]\d\d ?- ?\d\d?[:.]\d\d.*")


class FurtherTable:
    """A further table as the columns of a draft. It knows which cell each entry came from."""

    def __init__(self, layout: Layout, conventions: Conventions) -> None:
        self._layout = layout
        self._reader = EntryReader(layout, conventions)
        self._rows = layout.rows("product")
        # For each of the draft's columns, the row and the column in the sheet of each of its entries.
        self._cells: dict[Key, list[tuple[int, int]]] = {}
        self.columns: dict[Key, list[Entry]] = {}
        # What is wrong in the file, and would not show in a draft.
        self.faults: list[str] = []
        if is_grid(layout):
            self._read_grid()
        else:
            self._read_list()
        date_notes = self._tidy_dates()
        self.faults += [*self._heading_faults(), *self._split_hours_faults()]
        self.notes = [*hidden_notes(layout), *self._left_out_notes(), *self._reader.notes, *date_notes]

    def source_of(self, key: Key, index: int) -> Source | None:
        """Return the cell that an entry came from, or None if the table has no column for it."""
        if key not in self._cells:
            return None
        return Source(self._layout, self._reader, *self._cells[key][index])

    def _read_list(self) -> None:
        """Read a table with a row for each operation, machine, changeover or order."""
        layout = self._layout
        for declaration in declared(layout.group):
            key = Key(declaration.kind, layout.group)
            clock = time_column(layout, layout.columns(key.kind)) if key.unit == "moment" else None
            columns = [column for column in layout.columns(key.kind) if column != clock]
            if columns:
                self.columns[key] = self._entries(columns[0], key)
                self._cells[key] = [(row, columns[0]) for row in self._rows]
            if clock is not None:
                times = [layout.sheet.rows[row][clock] for row in self._rows]
                self.columns[key] = with_times(self.columns[key], times)
            for repeat in columns[1:]:
                if layout.is_filled(repeat):
                    place = layout.place(layout.heading_row, repeat)
                    self.faults.append(f"{place}: there is a column for {heading_of(key)} already.")

    def _tidy_dates(self) -> list[str]:
        """Rewrite the dates where their columns tell what they mean, and return notes on what is assumed."""
        if self._layout.group == "downtime":
            begins, ends = tidy_stretches(self.columns[DOWN_FROM], self.columns[DOWN_TO])
            self.columns |= {DOWN_FROM: begins, DOWN_TO: ends}
            return list(bare_day_notes(self._layout, begins, ends))
        self.columns |= {
            key: tidy_dates(cells) for key, cells in self.columns.items() if key.unit == "moment"
        }
        return []

    def _read_grid(self) -> None:
        """Read changeovers from a grid, with a row of the draft for each cell that has a time."""
        layout = self._layout
        [side_column] = layout.columns("from", "to")
        side = Key(layout.roles[side_column].kind, "changeovers")
        top = Key("to" if side.kind == "from" else "from", "changeovers")
        time = Key("time", "changeovers")
        name_columns = {side: side_column}
        for column in layout.columns("machine"):
            name_columns[Key("machine", "changeovers")] = column
        names = {key: self._entries(column, key) for key, column in name_columns.items()}
        times = {column: self._entries(column, time) for column in layout.columns("time")}

        for key in (*names, top, time):
            self.columns[key] = []
            self._cells[key] = []
        for index, row in enumerate(self._rows):
            for column, entries in times.items():
                family = unmarked(layout.roles[column].name)
                text = str(layout.sheet.rows[row][column])
                is_blank_diagonal = family == names[side][index] and bool(
                    DASH.fullmatch(text) or _NO_CHANGE.fullmatch(text)
                )
                if entries[index] is None or is_blank_diagonal:
                    continue
                for key, name_column in name_columns.items():
                    self._append(key, names[key][index], row, name_column)
                self._append(top, family, layout.heading_row, column)
                self._append(time, entries[index], row, column)

    def _append(self, key: Key, entry: Entry, row: int, column: int) -> None:
        self.columns[key].append(entry)
        self._cells[key].append((row, column))

    def _entries(self, column: int, key: Key) -> list[Entry]:
        """Return the entries of one of the sheet's columns."""
        if key.unit != "text":
            return self._reader.read_column(column, self._rows, key)
        cells = self._layout.sheet.columns[column]
        texts = {cell: unmarked(text_of(cell)) or None for cell in set(cells)}
        if key == HOURS:
            texts |= {cell: on_one_line(cell) or None for cell in texts if isinstance(cell, str)}
        if key.column.presence == "added":
            texts |= {cell: None for cell in texts if DASH.fullmatch(str(cell)) and key.kind != "firm"}
        if UNCALCULATED in texts:
            rows = [row for row in self._rows if cells[row] == UNCALCULATED]
            self.faults += [f"{self._layout.place(row, column)}: {RECALCULATE}" for row in rows]
        return [texts[cells[row]] for row in self._rows]

    def _heading_faults(self) -> Iterator[str]:
        """Yield a fault for each column whose heading says that its numbers are not what they should be."""
        layout = self._layout
        columns = layout.number_columns("time") + layout.number_columns("moment")
        columns += layout.columns("cost", "late cost")
        for column in layout.columns("from", "to") if is_grid(layout) else filter(layout.is_filled, columns):
            cause = _why_misleading(layout.heading(column), Key(layout.roles[column].kind, layout.group))
            if cause:
                yield f"{layout.place(layout.heading_row, column)}: {cause}"

    def _split_hours_faults(self) -> Iterator[str]:
        """Yield a fault wherever a text file's separator has cut a machine's hours in two."""
        layout = self._layout
        for column in layout.columns(HOURS.kind):
            if not layout.sheet.separator or column + 1 == len(layout.roles):
                continue
            for row in self._rows:
                hours, rest = map(text_of, layout.sheet.rows[row][column : column + 2])
                if hours and _REST_OF_HOURS.fullmatch(rest):
                    yield (
                        f"{layout.place(row, column)}: the hours seem to go on in the next cell, with "
                        f"'{shortened(rest)}'. Put the whole text in double quotes."
                    )

    def _left_out_notes(self) -> list[str]:
        layout = self._layout
        notes = [f"{layout.row_name(row)} holds totals and was left out." for row in layout.rows("total")]
        notes += [f"{layout.row_name(row)} was left out." for row in layout.rows("text")]
        skipped = [column for column in layout.columns("skip") if layout.is_filled(column)]
        if skipped:
            names = few_of([layout.sheet.column_name(column, layout.heading(column)) for column in skipped])
            notes.append(f"{layout.titled(names.replace(', Column', ', column'))}: left out.")
        has_status = any(layout.heading(column).lower() == "status" for column in skipped)
        if has_status and layout.group == "orders" and not layout.columns("firm"):
            notes.append(f"{layout.title}: every order counts as open and firm, whatever its status.")
        if is_grid(layout):
            [corner] = layout.columns("from", "to")
            if not re.search(r"(?i)\b(from|to)\b", layout.heading(corner)):
                notes.append(f"{layout.title}: each row was read as a 'from', and each column as a 'to'.")
        return notes


def _why_misleading(heading: str, key: Key) -> str:
    """Return why the numbers under a heading cannot be taken as they stand, or "" if they can."""
    if key.unit == "time" and is_rate(heading):
        return "this is a rate. Give the time for one unit."
    if key == Key("time", "operations") and pieces_per_time(heading):
        return f"this is the time for {pieces_per_time(heading)} units. Give the time for one unit."
    other_unit = _OTHER_TIME_UNITS.search(heading)
    if not other_unit:
        return ""
    word = other_unit[0].lower()
    if word in ("batch", "lot"):
        if key != Key("time", "operations"):
            return ""
        return f"this is a time per {word}. Give the time for one unit here, and that for a lot as its setup."
    if key.kind in ("available", "required") and re.search(rf"(?i)(/|per) ?{word}", heading):
        return ""
    return f"'{shortened(word)}' is no unit that goalprog knows. Use seconds, minutes, hours or days."
