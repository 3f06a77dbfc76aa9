"""Finding the entries of the special rows: the limits, counts and costs of machines and resources."""

from collections.abc import Sequence

from goalprog.reading.layout import Layout
from goalprog.tables.columns import MAIN_COLUMNS, SIDES, SPECIAL_ROWS

# The signs that Excel Solver sheets put between a total and its limit, and the limits that each stands for.
SIGNS: dict[str, tuple[str, ...]] = {
    "<=": ("available",),
    "≤": ("available",),
    "<": ("available",),
    ">=": ("required",),
    "≥": ("required",),
    ">": ("required",),
    "=": SIDES,
}
_TEXT_ROWS_SEARCHED_FOR_SIGNS = 100


def find_special_cells(layout: Layout) -> tuple[dict[tuple[int, str], int], list[str]]:
    """Return the row of each special entry, by its column and its kind, and the faults among them."""
    rows: dict[tuple[int, str], int] = {}
    faults = []
    text_rows = layout.rows("text")[:_TEXT_ROWS_SEARCHED_FOR_SIGNS]
    for row in layout.rows(*SPECIAL_ROWS):
        row_kind = layout.row_kinds[row]
        allowed = set(layout.columns(*_column_kinds_taking(row_kind)))
        filled = [column for column in layout.number_columns() if layout.sheet.rows[row][column] != ""]
        misplaced = [column for column in filled if column not in allowed]
        well_placed = [column for column in filled if column in allowed]

        for column in misplaced:
            faults.append(f"{layout.place(row, column)}: {_misplaced_cause(row_kind)}")
        for column in well_placed:
            for kind in _entry_kinds(layout, row_kind, column, text_rows):
                if (column, kind) in rows:
                    what = "limit" if row_kind in SIDES else "row"
                    faults.append(f"{layout.place(row, column)}: this {what} is given twice.")
                else:
                    rows[column, kind] = row
    return rows, faults


def _column_kinds_taking(row_kind: str) -> list[str]:
    """Return the kinds of column under which a special row may have entries."""
    return [MAIN_COLUMNS[group] for group in SPECIAL_ROWS[row_kind].groups]


def _misplaced_cause(row_kind: str) -> str:
    if row_kind in SIDES:
        return "only machines and resources take a limit."
    headings = " or ".join(f"{kind}:" for kind in _column_kinds_taking(row_kind))
    return f"this row takes entries only under {headings} columns. A product needs an income or price."


def _entry_kinds(layout: Layout, row_kind: str, column: int, text_rows: list[int]) -> Sequence[str]:
    """Return what an entry counts as. For a limit, a sign in its column overrules the name of its row."""
    if row_kind in SIDES:
        for row in text_rows:
            text = str(layout.sheet.rows[row][column])
            if text in SIGNS:
                return SIGNS[text]
    return [row_kind]
