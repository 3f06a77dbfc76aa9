"""Reading a sheet with its layout into a draft, with every fault placed in the file."""

from dataclasses import dataclass

from goalprog.reading.entries import RECALCULATE, EntryReader
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout
from goalprog.reading.layout_notes import layout_notes
from goalprog.reading.numerals import DecimalMark
from goalprog.reading.sheet import UNCALCULATED, few_of, text_of
from goalprog.reading.special_rows import SIGNS, find_special_cells
from goalprog.tables.columns import COLUMNS, MAIN_COLUMNS, NAMES, ROUTE, Group, Key, declared
from goalprog.tables.draft import Draft, Entry, check_size, shortened
from goalprog.tables.editing import rerouted
from goalprog.tables.stated_units import is_rate, pieces_per_time, stated_in
from goalprog.tables.units import Units
from goalprog.tables.vocabulary import documented_heading, unmarked

__all__ = ["SIGNS", "Reading", "read_table"]


@dataclass(frozen=True)
class Reading:
    """The draft that a table gave, and all that the user should hear about it."""

    draft: Draft
    units: Units
    # What must be put right in the file, each with its place there.
    faults: list[str]
    # What the user must say, by the name of the option that says it.
    questions: dict[str, str]
    # What was left out or assumed.
    notes: list[str]


def read_table(layout: Layout, decimal: DecimalMark | None = None, time_unit: str | None = None) -> Reading:
    """Return a table as a draft, with its faults, questions and notes.

    The decimal mark and the time unit are worked out from the table, unless they are given.
    """
    product_rows = layout.rows("product")
    check_size(len(product_rows), len(layout.columns(*MAIN_COLUMNS.values())))
    reader = EntryReader(layout, decimal, time_unit)
    source_columns, heading_faults = _find_source_columns(layout)
    special_cells, special_row_faults = find_special_cells(layout)
    builder = _DraftBuilder(layout, reader, source_columns, special_cells)
    draft = builder.build()

    faults = [
        *heading_faults,
        *_time_heading_faults(layout),
        *_uncalculated_text_faults(layout),
        *special_row_faults,
        *builder.placed_faults(draft),
    ]
    if not product_rows:
        faults.append("The table has no products.")
    units = Units(reader.currency, reader.time_unit or Units().time)
    notes = [*layout.sheet.notes, *hidden_notes(layout), *layout_notes(layout), *reader.notes]
    return Reading(draft, units, faults, reader.questions, notes)


class _DraftBuilder:
    """Fills a draft from a sheet, and traces the draft's faults back to the cells that they came from."""

    def __init__(
        self,
        layout: Layout,
        reader: EntryReader,
        source_columns: dict[Key, int],
        special_cells: dict[tuple[int, str], int],
    ) -> None:
        self._layout = layout
        self._reader = reader
        self._source_columns = source_columns
        self._special_cells = special_cells
        self._product_rows = layout.rows("product")
        # The name in each documented time heading, by its column.
        self._machine_names_in_file: dict[int, str] = {}
        for column in layout.columns("time"):
            documented = documented_heading(layout.heading(column))
            if documented:
                _, name = documented
                self._machine_names_in_file[column] = name

    def build(self) -> Draft:
        """Return the draft of the products, the machines and the resources."""
        # A draft always has a column of names, even if the sheet has none.
        columns: dict[Key, list[Entry]] = {NAMES["products"]: [None] * len(self._product_rows)}
        for key, column in self._source_columns.items():
            columns[key] = self._product_entries(column, key)
        for group in MAIN_COLUMNS:
            columns |= self._group_columns(group)
        return Draft(columns)

    def placed_faults(self, draft: Draft) -> list[str]:
        """Return the draft's faults, each with its place in the file."""
        faults = []
        for fault in draft.faults:
            key = fault.key
            if key.group == "products":
                column = self._source_columns.get(key)
            else:
                column = self._source_columns.get(Key(MAIN_COLUMNS[key.group], of=fault.row))
            if column is None:
                continue
            cause = self._reader.cause(column, draft[key][fault.row])
            is_covered_by_question = cause == ""
            if is_covered_by_question:
                continue
            if key.group == "products":
                row = self._product_rows[fault.row]
            else:
                row = self._special_cells.get((column, key.kind), self._layout.heading_row)
            faults.append(f"{self._layout.place(row, column)}: {cause or fault.cause}")
        return faults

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
                faults.append(f"{place}: {RECALCULATE}")
    return faults
