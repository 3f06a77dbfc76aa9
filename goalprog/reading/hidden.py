"""Rows and columns that a workbook hides or filters out. They are read unless the user says otherwise."""

from dataclasses import replace

from goalprog.reading.layout import Layout
from goalprog.reading.sheet import few_of
from goalprog.table.columns import COLUMNS, INCOMES, SPECIAL_ROWS

HIDDEN = {"read": "Read what is hidden", "skip": "Leave out what is hidden"}


def hidden_notes(layout: Layout) -> list[str]:
    sheet = layout.sheet
    read = [sheet.row_name(row, layout.label(row)) for row in _rows(layout, "product", *SPECIAL_ROWS)]
    read += [sheet.column_name(column, layout.heading(column)) for column in _columns(layout, *COLUMNS)]
    left = [sheet.row_name(row, layout.label(row)) for row in _rows(layout, "text")]
    return [
        f"Hidden or filtered out in the file, {fate}: {few_of(names)}."
        for fate, names in (("but still read", read), ("and left out", left))
        if names
    ]


def without_hidden(layout: Layout) -> Layout | None:
    """None if nothing hidden can go. A table needs its names and incomes, a product and a machine."""
    rows, columns = (
        _rows(layout, "product", *SPECIAL_ROWS),
        _columns(layout, *COLUMNS.keys() - {"product", *INCOMES}),
    )
    if set(layout.rows("product")) <= set(rows):
        rows = _rows(layout, *SPECIAL_ROWS)
    if set(layout.columns("time")) <= set(columns):
        columns = [column for column in columns if layout.roles[column].kind != "time"]
    if not (rows or columns):
        return None
    roles = (replace(role, kind="skip") if c in columns else role for c, role in enumerate(layout.roles))
    return replace(layout, roles=tuple(roles), row_kinds={**layout.row_kinds, **dict.fromkeys(rows, "text")})


def _rows(layout: Layout, *kinds: str) -> list[int]:
    return [row for row in layout.rows(*kinds) if layout.sheet.is_hidden(row)]


def _columns(layout: Layout, *kinds: str) -> list[int]:
    sheet = layout.sheet
    return sorted(c for c in layout.columns(*kinds) if sheet.column_numbers[c] in sheet.hidden_columns)
