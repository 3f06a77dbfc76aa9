"""A block as a table with headings in its first row, whichever way it was written."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_unit, is_word
from goalprog.reading.sheet import Cell, Sheet, text_of

# The labels of a table's rows stand in one of its first columns.
_LABEL_COLUMNS = 3
_ROWS_SEARCHED = 5 * ROWS_SAMPLED
# What may follow the unit beside a limit, as in "900, hours available".
_AVAILABLE = re.compile(r"(?i) (?:available|avail\.?|in stock|on hand|in total|total|in all|max\.?|at most)$")


def turned(sheet: Sheet) -> Sheet:
    """Return the transposed block. Its labels become the headings, though limits may stand to their left."""

    def label_count(column: int) -> int:
        labels = {row[column] for row in sheet.rows[1:ROWS_SAMPLED] if is_word(row[column])}
        # The first column is the usual place, so it counts double.
        return len(labels) * (1 + (column == 0))

    best = max(range(len(sheet.column_numbers))[:_LABEL_COLUMNS], key=label_count, default=0)
    plain = sheet.turned
    if best == 0:
        return plain
    order = [best, *(row for row in range(len(plain.rows)) if row != best)]
    return replace(
        plain, rows=[plain.rows[row] for row in order], row_numbers=[plain.row_numbers[row] for row in order]
    )


def with_headings(sheet: Sheet, says_unit: Callable[[Cell], bool] = is_unit) -> Sheet:
    """Return a list as a table of names, figures and units, wherever in their rows those stand."""
    rows: list[Sequence[Cell]] = [("", "", "")]
    for row in sheet.rows:
        place = next(place for place, cell in enumerate(row) if is_figure(cell))
        name = " ".join(text_of(cell) for cell in row[:place] if is_word(cell))
        after = (_AVAILABLE.sub("", cell) if isinstance(cell, str) else cell for cell in row[place + 1 :])
        unit = next((cell for cell in after if cell != "" and says_unit(cell)), "")
        rows.append((name, row[place], unit))
    first = sheet.column_numbers[0]
    return replace(
        sheet,
        rows=rows,
        row_numbers=[sheet.row_numbers[0], *sheet.row_numbers],
        column_numbers=[first, first + 1, first + 2],
    )


def sample_of(sheet: Sheet, place: int) -> list[Cell]:
    """Return the first cells below a heading that are not empty."""
    cells = [cell for row in sheet.rows[1:_ROWS_SEARCHED] if (cell := row[place]) != ""]
    if not cells and len(sheet.rows) > _ROWS_SEARCHED:
        cells = [cell for cell in sheet.columns[place][1:] if cell != ""]
    if len(cells) > 1 and is_unit(cells[0]) and is_figure(cells[1]):
        # A row of units tells nothing of what is below it.
        return cells[1:ROWS_SAMPLED]
    return cells[:ROWS_SAMPLED]
