"""Reading the shop table into a draft's columns, and tracing their faults back to the file."""

from goalprog.reading.conventions import Conventions
from goalprog.reading.entries import RECALCULATE, EntryReader
from goalprog.reading.layout import Layout
from goalprog.reading.sheet import UNCALCULATED, few_of, text_of
from goalprog.reading.source import Source
from goalprog.reading.special_rows import find_special_cells
from goalprog.tables.columns import COLUMNS, MAIN_COLUMNS, MAX, NAMES, NO_LIMIT, ROUTE, Group, Key, declared
from goalprog.tables.draft import Entry, shortened
from goalprog.tables.editing import rerouted
from goalprog.tables.stated_units import is_rate, pieces_per_time, stated_in
from goalprog.tables.vocabulary import documented_heading, says_no_limit, unmarked


class ShopTable:
    """A shop table as the columns of a draft. It knows which cell each entry came from."""

    def __init__(self, layout: Layout, conventions: Conventions) -> None:
        self._layout = layout
        self._reader = EntryReader(layout, conventions)
        self._source_columns, heading_faults = _find_source_columns(layout)
        self._special_cells, special_row_faults = find_special_cells(layout)
        self._product_rows = layout.rows("product")
        # The name in each documented time heading, by its column.
        self._machine_names_in_file: dict[int, str] = {}
        for column in layout.columns("time"):
            documented = documented_heading(layout.heading(column))
            if documented:
                _, name = documented
                self._machine_names_in_file[column] = name

        self.columns = self._read_columns()
        # What is wrong in the file, and would not show in a draft.
        self.faults = [
            *heading_faults,
            *_time_heading_faults(layout),
            *_uncalculated_text_faults(layout),
            *special_row_faults,
        ]
        self.notes = self._reader.notes

    def _read_columns(self) -> dict[Key, list[Entry]]:
        """Return the columns of the products, the machines and the resources."""
        # A draft always has a column of names, even if the sheet has none.
        columns: dict[Key, list[Entry]] = {NAMES["products"]: [None] * len(self._product_rows)}
        for key, column in self._source_columns.items():
            columns[key] = self._product_entries(column, key)
        for group in MAIN_COLUMNS:
            columns |= self._group_columns(group)
        return columns

    def stated_maximums(self) -> list[Entry]:
        """Return the column of maximums, in which "unlimited" and the like differ from an empty cell."""
        if MAX not in self.columns:
            return []
        cells = self._layout.sheet.columns[self._source_columns[MAX]]
        pairs = zip(self._product_rows, self.columns[MAX], strict=True)
        return [NO_LIMIT if says_no_limit(str(cells[row])) else entry for row, entry in pairs]

    def source_of(self, key: Key, index: int) -> Source | None:
        """Return the cell that an entry came from, or None if the table has no column for it."""
        if key.group == "products":
            column = self._source_columns.get(key)
            row = self._product_rows[index]
        else:
            column = self._source_columns.get(Key(MAIN_COLUMNS[key.group], of=index))
            row = self._special_cells.get((column or 0, key.kind), self._layout.heading_row)
        if column is None:
            return None
        return Source(self._layout, self._reader, row, column)

    def _product_entries(self, column: int, key: Key) -> list[Entry]:
        if key.unit != "text":
            return self._reader.read_column(column, self._product_rows, key)
        texts = [unmarked(text_of(self._layout.sheet.rows[row][column])) for row in self._product_rows]
        if key == ROUTE:
            new_names = self._renamed_machines()
            texts = [rerouted(route, new_names) for route in texts]
        return [text or None for text in texts]

    def _group_columns(self, group: Group) -> dict[Key, list[Entry]]:
        """Return the draft's columns for the machines or the resources: their names and special rows."""
        sheet_columns = self._layout.columns(MAIN_COLUMNS[group])
        columns = {}
        for declaration in declared(group):
            key = Key(declaration.kind, group)
            entries = [self._group_entry(column, key) for column in sheet_columns]
            # An optional row belongs to each group where it has entries, and to all while it has none.
            has_entries = any(entry is not None for entry in entries)
            is_blank = bool(sheet_columns) and self._has_blank_row(key.kind)
            if key.column.presence == "always" or has_entries or is_blank:
                columns[key] = entries
        return columns

    def _has_blank_row(self, kind: str) -> bool:
        """Return whether the sheet has a special row of this kind, but no entry in it."""
        has_entries = any(entry_kind == kind for _, entry_kind in self._special_cells)
        return bool(self._layout.rows(kind)) and not has_entries

    def _group_entry(self, column: int, key: Key) -> Entry:
        """Return the name of a column's machine or resource, or its entry in a special row."""
        if key == NAMES[key.group]:
            return self._name_of(column) or None
        row = self._special_cells.get((column, key.kind))
        if row is None:
            return None
        [entry] = self._reader.read_column(column, [row], key)
        return entry

    def _name_of(self, column: int) -> str:
        """Return the name of a column's machine or resource, less a unit that its times are no longer in."""
        role = self._layout.roles[column]
        name = role.name
        is_converted = role.unit not in ("", self._reader.time_unit)
        if is_converted and name == self._machine_names_in_file.get(column):
            name = stated_in(name).name
        return name or self._layout.heading(column)

    def _renamed_machines(self) -> dict[str, str]:
        """Return the new name of each machine that has one, by its casefolded name in the file."""
        return {
            old_name.casefold(): self._name_of(column)
            for column, old_name in self._machine_names_in_file.items()
            if self._name_of(column) != old_name
        }


def _find_source_columns(layout: Layout) -> tuple[dict[Key, int], list[str]]:
    """Return the sheet's column for each of the draft's product columns, and faults for those left over."""
    source_columns: dict[Key, int] = {}
    faults = []
    machine_names = few_of([shortened(layout.roles[column].name) for column in layout.columns("time")])
    for kind, declaration in COLUMNS.items():
        for position, column in enumerate(layout.columns(kind)):
            # Which machine or resource the column is for. Set-ups and waits name theirs.
            owner = layout.machine_of_column.get(column, position if declaration.per else 0)
            if owner is None:
                cause = f"there is no machine of this name. The machines are {machine_names}."
                if not machine_names:
                    cause = "this machine has no time column. Give the time in the operations table."
            elif kind == "price" and layout.columns("income"):
                cause = "a table has income or price, not both. Keep the price and its costs, or the income."
            elif Key(kind, of=owner) in source_columns:
                cause = f"there is a column for {kind} already."
            else:
                source_columns[Key(kind, of=owner)] = column
                continue
            # An optional column without entries does no harm.
            if declaration.presence != "added" or layout.is_filled(column):
                faults.append(f"{layout.place(layout.heading_row, column)}: {cause}")
    return source_columns, faults


def _time_heading_faults(layout: Layout) -> list[str]:
    """Return a fault for each time column that holds rates, or times for more pieces than the others."""
    piece_counts = {column: pieces_per_time(layout.heading(column)) for column in layout.columns("time")}
    counts_differ = len(set(piece_counts.values())) > 1
    faults = []
    for column, piece_count in piece_counts.items():
        if is_rate(layout.heading(column)):
            what = "a rate"
        elif piece_count and counts_differ:
            what = f"the time for {piece_count} units, unlike the other times"
        else:
            continue
        place = layout.place(layout.heading_row, column)
        faults.append(f"{place}: this is {what}. Give the time for one unit.")
    return faults


def _uncalculated_text_faults(layout: Layout) -> list[str]:
    """Return a fault for each name or route that is an uncalculated formula.

    Any text passes for a name, so the draft would not object.
    """
    text_kinds = [kind for kind, declaration in COLUMNS.items() if declaration.unit == "text"]
    faults = []
    for column in layout.columns(*text_kinds):
        for row in layout.rows("product"):
            if layout.sheet.rows[row][column] == UNCALCULATED:
                place = layout.sheet.place(row, column, column_label=layout.heading(column))
                faults.append(f"{layout.titled(place)}: {RECALCULATE}")
    return faults
