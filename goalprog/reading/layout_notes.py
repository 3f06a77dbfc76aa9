"""Notes on the rows and columns that a layout leaves out, or reads as something that they do not spell."""

from goalprog.reading.layout import Layout
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SIDES, SPECIAL_ROWS
from goalprog.tables.vocabulary import mentions_total


def layout_notes(layout: Layout) -> list[str]:
    """Return a note for each row and column that was left out, and each special row with its own name."""
    notes = []
    for row, kind in layout.row_kinds.items():
        if kind == "total":
            notes.append(_totals_note(layout, row))
        elif kind == "text":
            # Hidden rows get a note of their own, and a row of signs is used for the limits.
            has_signs = any(cell in SIGNS for cell in layout.sheet.rows[row])
            if not layout.sheet.is_hidden(row) and not has_signs:
                notes.append(f"{layout.row_name(row)} is not a product and was left out.")
        elif kind in SPECIAL_ROWS and layout.label(row).lower().rstrip(":") != kind:
            meaning = f"{kind} amounts" if kind in SIDES else SPECIAL_ROWS[kind].meaning.lower()
            notes.append(f"{layout.row_name(row)} was read as the {meaning}.")
    for column in layout.columns("skip"):
        if layout.is_filled(column):
            notes.append(f"{layout.column_name(column)} was left out.")
    return notes


def _totals_note(layout: Layout, row: int) -> str:
    note = f"{layout.row_name(row)} holds totals and was left out."
    label = layout.label(row)
    if mentions_total(label):
        return f"{note} If it is a product, name it '{label}, with the apostrophe."
    return note
