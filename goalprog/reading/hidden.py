"""Rows and columns that a workbook hides or filters out. They are read unless the user says otherwise."""

from dataclasses import replace

from goalprog.reading.layout import Layout
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import COLUMNS, INCOMES, SPECIAL_ROWS, declared

# The user's two choices, and how each is worded.
HIDDEN = {"read": "Read what is hidden", "skip": "Leave out what is hidden"}


def hidden_notes(layout: Layout) -> list[str]:
    """Return notes that name the hidden rows and columns, and say whether they were read."""
    kinds = [column.kind for column in declared(layout.group)]
    read = [layout.row_name(row) for row in _hidden_rows(layout, "product", *SPECIAL_ROWS)]
    read += [layout.column_name(column) for column in _hidden_columns(layout, *kinds)]
    left_out = [layout.row_name(row) for row in _hidden_rows(layout, "text")]
    notes = []
    if read:
        notes.append(f"Hidden or filtered out in the file, but still read: {few_of(read)}.")
    if left_out:
        notes.append(f"Hidden or filtered out in the file, and left out: {few_of(left_out)}.")
    return notes


def without_hidden(layout: Layout) -> Layout | None:
    """Return the layout with its hidden rows and columns left out, or None if none of them can go.

    A table needs its names and incomes, a product and a machine, so those stay even if they are hidden.
    """
    rows = _hidden_rows(layout, "product", *SPECIAL_ROWS)
    hides_every_product = set(layout.rows("product")) <= set(rows)
    if hides_every_product:
        rows = _hidden_rows(layout, *SPECIAL_ROWS)

    dispensable_kinds = COLUMNS.keys() - {"product", *INCOMES}
    columns = _hidden_columns(layout, *dispensable_kinds)
    hides_every_machine = set(layout.columns("time")) <= set(columns)
    if hides_every_machine:
        columns = [column for column in columns if layout.roles[column].kind != "time"]

    if not rows and not columns:
        return None
    roles = list(layout.roles)
    for column in columns:
        roles[column] = replace(roles[column], kind="skip")
    row_kinds = {**layout.row_kinds, **dict.fromkeys(rows, "text")}
    return replace(layout, roles=tuple(roles), row_kinds=row_kinds)


def _hidden_rows(layout: Layout, *kinds: str) -> list[int]:
    return [row for row in layout.rows(*kinds) if layout.sheet.is_hidden(row)]


def _hidden_columns(layout: Layout, *kinds: str) -> list[int]:
    sheet = layout.sheet
    columns = sorted(layout.columns(*kinds))
    return [column for column in columns if sheet.column_numbers[column] in sheet.hidden_columns]
