"""A draft as the tables of a workbook or a folder, which the reader takes back in."""

from collections.abc import Sequence

from goalprog.tables.columns import COUNT, HOURS, NAMES, SET_FOR, SIDES, SPECIAL_ROWS, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.text import Entry
from goalprog.tables.vocabulary import marked_as_text

# A row of headings, and the rows below it.
Table = list[Sequence[Entry]]

# The headings in a table of machines that differ from their columns' kinds.
_MACHINE_HEADINGS = {NAMES["machines"]: "machine", COUNT: "count"}
# How a heading states each time unit.
UNIT_LABELS = {"second": "sec", "minute": "min", "hour": "hours", "day": "days"}


def file_tables(draft: Draft, time_unit: str = "") -> dict[str, Table]:
    """Return each table that a file needs for this draft, by its name. The first is "products".

    With a `time_unit`, a plant with operations states it in its headings, as in "time (min)".
    """
    has_machines_table = draft.has_operations or SET_FOR in draft.columns or HOURS in draft.columns
    unit_label = UNIT_LABELS.get(time_unit, "") if draft.has_operations else ""
    tables = {"products": _products_table(draft, has_machines_table)}
    if has_machines_table:
        tables["machines"] = _table(draft, "machines", unit_label)
    for group in draft.tables:
        tables[group] = _table(draft, group, unit_label)
    return tables


def heading_of(key: Key) -> str:
    """Return the documented heading of a column of the machines table or of a further table."""
    return _MACHINE_HEADINGS.get(key, key.kind)


def _products_table(draft: Draft, has_machines_table: bool) -> Table:
    """Return the shop table. It leaves the facts of machines to their own table, if they have one."""
    keys = draft.keys("products")
    table: Table = [draft.headings, *_rows(draft, keys)]
    groups: list[Group] = ["resources"] if has_machines_table else ["machines", "resources"]
    for kind in SPECIAL_ROWS:
        row = list(draft.special_row(kind))
        if has_machines_table:
            row = [None if key.kind == "time" else cell for key, cell in zip(keys, row, strict=True)]
        # Some rows are written even if empty: "available" shows where limits go, and one that the user has
        # added is kept.
        is_added = kind not in SIDES and any(
            key.kind == kind and key.group in groups for key in draft.columns
        )
        has_place = kind == "available" and (bool(draft.resources) or not has_machines_table)
        if is_added or has_place or any(cell is not None for cell in row[1:]):
            table.append(row)
    if draft.has_own_times:
        return table
    kept = [position for position, key in enumerate(keys) if key.column.per != "machines"]
    return [[row[position] for position in kept] for row in table]


def _table(draft: Draft, group: Group, unit_label: str) -> Table:
    keys = draft.keys(group)
    # A machine seldom has a least load, so that column is not offered.
    required = Key("required", "machines")
    if required in keys and all(cell is None for cell in draft[required]):
        keys.remove(required)
    headings = [
        f"{heading_of(key)} ({unit_label})" if unit_label and key.unit == "time" else heading_of(key)
        for key in keys
    ]
    return [headings, *_rows(draft, keys)]


def _rows(draft: Draft, keys: Sequence[Key]) -> list[Sequence[Entry]]:
    """Return the rows of these columns. A name that could be taken for something else is marked as text."""
    columns: list[Sequence[Entry]] = []
    for key in keys:
        cells = draft[key]
        if key.unit == "text" and key.kind != "route":
            marked = {cell: marked_as_text(cell) for cell in set(cells) if isinstance(cell, str)}
            cells = tuple(marked.get(cell, cell) if isinstance(cell, str) else cell for cell in cells)
        columns.append(cells)
    return list(zip(*columns, strict=True))
