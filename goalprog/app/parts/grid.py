"""A table that is edited as a spreadsheet is. browser/grid.js is the other side.

The browser sends each edit by itself, and shows it at once. So a drawing never disturbs what is being typed,
and a faulty cell can be marked while the next ones are filled.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from goalprog.app.parts import inbox
from goalprog.tables.editing import Rows
from goalprog.tables.text import Entry, legible, shown


@dataclass(frozen=True)
class Column:
    """One column of a grid."""

    # Edits name a column by this, so that they find it even if another one was added meanwhile.
    id: str
    heading: str
    help: str | None
    is_text: bool
    # Returns the entry for what was typed.
    read: Callable[[str], Entry]
    # In pixels. Without one, its heading and its kind decide.
    width: int = 0
    # Other headings by which a pasted table may know it.
    aliases: Sequence[str] = ()
    # The names that it usually holds. Typing the beginning of one offers the rest.
    choices: Sequence[str] = ()
    # Whether its cells only label the rows, and cannot be changed.
    is_fixed: bool = False


@dataclass(frozen=True)
class Table:
    """What a grid shows."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Entry]]
    # Whether typing below the last row adds one. A row that is then emptied goes again.
    can_add: bool
    # No row can be removed from a table that has only so many.
    least_rows: int = 0
    # What holds where a cell is empty, by row and column. It is shown faintly.
    hints: Sequence[Sequence[str]] = ()


def grid(
    name: str,
    table: Callable[[], Table],
    faults: Mapping[tuple[int, int], str],
    write: Callable[[Rows], object],
    step: Callable[[str], object],
    subject: Callable[[], str],
) -> None:
    """Draw a grid. `table` gives it as it is now, and `faults` has a cause by row and column.

    `name` is its key. Up to any underscore, it is also what a screen reader calls the grid.

    After each edit, `write` gets all rows, each with the place that it had before. `step` gets "undo" or
    "redo" when the user presses the keys for that.
    """
    now = table()
    # Most cells of a large table repeat.
    cell_for = cache(_cell)
    data = {
        "alt": name.partition("_")[0].capitalize(),
        "columns": [_described(column) for column in now.columns],
        "rows": [[cell_for(entry) for entry in row] for row in now.rows],
        "faults": [(row, column, cause) for (row, column), cause in faults.items()],
        "hints": now.hints,
        "can_add": now.can_add,
        "least_rows": now.least_rows,
    }

    def apply(edit: inbox.Item) -> None:
        if "step" in edit:
            step(edit["step"])
        else:
            write(edited(table(), edit))

    inbox.mount("grid.js", name, data, subject, apply)


def _described(column: Column) -> dict[str, Any]:
    """Return all that the browser needs to know of a column."""
    return {name: value for name, value in vars(column).items() if name != "read"}


def _cell(entry: Entry) -> str | tuple[str, str]:
    """Return a cell's text. Where that cuts digits off, the full text comes with it, for editing."""
    short, full = legible(entry), shown(entry)
    return full if short == full else (short, full)


def edited(table: Table, edit: Mapping[str, Any]) -> Rows:
    """Return the rows with one edit made: some rows `removed`, or some `cells` given new texts."""
    removed = set(edit.get("removed", ()))
    rows: list[tuple[int | None, list[Entry]]] = [
        (place, list(cells)) for place, cells in enumerate(table.rows) if place not in removed
    ]
    places = {column.id: place for place, column in enumerate(table.columns)}
    changes = edit.get("cells", ())
    if table.can_add:
        # Empty rows between the new ones are dropped below, so only as many are added as may be filled.
        new_rows = sorted({row for row, _, _ in changes if row >= len(rows)})
        moved_up = {row: len(rows) + number for number, row in enumerate(new_rows)}
        changes = [(moved_up.get(row, row), column, text) for row, column, text in changes]
        rows += [(None, [None] * len(places)) for _ in new_rows]

    for row, column, text in changes:
        if row < len(rows) and column in places:
            _, cells = rows[row]
            cells[places[column]] = table.columns[places[column]].read(text)
    if table.can_add:
        return [(place, cells) for place, cells in rows if any(cell not in (None, "") for cell in cells)]
    return rows
