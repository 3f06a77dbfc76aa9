"""The plant's own tables at the end of the report, cut into strips that fit the page."""

import math
from collections.abc import Sequence
from typing import TypeVar

from goalprog.figures import plain
from goalprog.presentation.text_table import TextTable
from goalprog.tables.draft import Draft, Entry
from goalprog.tables.files import file_tables
from goalprog.tables.vocabulary import unmarked

Item = TypeVar("Item")

# So many columns fit across A4.
INPUTS_ACROSS = 10
# The most that is printed of a long table.
MOST_ROWS = 500
MOST_INPUT_CELLS = 20_000
INPUT_DIGITS = 7


def input_tables(draft: Draft) -> dict[str, list[TextTable]]:
    """Return the strips of each table by its title. A table that is too large to print has none."""
    tables = file_tables(draft)
    if len(tables) == 1:
        return {"Products": _strips([draft.title(key) for key in draft.keys("products")], draft.rows)}
    strips = {}
    for name, (headings, *rows) in tables.items():
        as_typed = [[unmarked(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
        if rows:
            strips[name.capitalize()] = _strips([str(heading) for heading in headings], as_typed)
    return strips


def _strips(headings: Sequence[str], rows: Sequence[Sequence[Entry]]) -> list[TextTable]:
    if len(rows) > MOST_ROWS or len(rows) * len(headings) > MOST_INPUT_CELLS:
        return []
    filled_columns = [
        column for column in range(1, len(headings)) if any(row[column] is not None for row in rows)
    ]
    strips = []
    for batch in even_batches(filled_columns, INPUTS_ACROSS) or [[]]:
        # Every strip repeats the first column, which has the names.
        columns = [0, *batch]
        cells = [[_input_text(row[column]) for column in columns] for row in rows]
        strips.append(([headings[column] for column in columns], cells))
    return strips


def even_batches(items: Sequence[Item], largest: int) -> list[Sequence[Item]]:
    """Return the items in the fewest batches of at most `largest`, as even in size as they can be."""
    if not items:
        return []
    batch_count = math.ceil(len(items) / largest)
    size = math.ceil(len(items) / batch_count)
    return [items[start : start + size] for start in range(0, len(items), size)]


def _input_text(entry: Entry) -> str:
    if isinstance(entry, float):
        return plain(entry, INPUT_DIGITS)
    return entry or ""
