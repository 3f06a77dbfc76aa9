"""A block as a table with headings in its first row, whichever way it was written."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_unit, is_word
from goalprog.reading.sheet import Cell, Sheet, text_of

# The labels of a table's rows stand in one of its first columns.
_LABEL_COLUMNS = 3
_ROWS_SEARCHED = 5 * ROWS_SAMPLED
_LONGEST_MEASURE = 4
_REFERENCE = re.compile(r"[A-Z]\.?\d\d?")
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
        name = _label([text_of(cell) for cell in row[:place] if is_word(cell)])
        after = [_AVAILABLE.sub("", cell) if isinstance(cell, str) else cell for cell in row[place + 1 :]]
        unit = next((cell for cell in after if cell != "" and says_unit(cell)), "")
        if not unit and after and _is_a_measure(text_of(after[0])):
            name += f" ({after[0]})"
        rows.append((name, row[place], unit))
    first = sheet.column_numbers[0]
    return replace(
        sheet,
        rows=rows,
        row_numbers=[sheet.row_numbers[0], *sheet.row_numbers],
        column_numbers=[first, first + 1, first + 2],
    )


def _label(words: Sequence[str]) -> str:
    """Return the words before a figure, without a reference such as the "A1" of "A1, Saw capacity"."""
    rest = " ".join(words[1:])
    is_referenced = bool(rest) and _REFERENCE.fullmatch(words[0]) and heading_of(rest).has("limit", "cost")
    return rest if is_referenced else " ".join(words)


def _is_a_measure(words: str) -> bool:
    """Return whether the words after a figure are like "tonnes poured" or "£ per kg poured"."""
    heading = heading_of(f"({words})")
    is_short = len(words.split()) <= _LONGEST_MEASURE and not any(map(str.isdecimal, words))
    # The unit of "sq m" is not its last word.
    is_counted = bool(heading.unit) and is_unit(words.partition(" ")[0])
    return is_short and (is_counted or bool(heading.per_unit and heading.currency))


def sample_of(sheet: Sheet, place: int) -> list[Cell]:
    """Return the first cells below a heading that are not empty."""
    cells = [cell for row in sheet.rows[1:_ROWS_SEARCHED] if (cell := row[place]) != ""]
    if not cells and len(sheet.rows) > _ROWS_SEARCHED:
        cells = [cell for cell in sheet.columns[place][1:] if cell != ""]
    if len(cells) > 1 and is_unit(cells[0]) and is_figure(cells[1]):
        # A row of units tells nothing of what is below it.
        return cells[1:ROWS_SAMPLED]
    return cells[:ROWS_SAMPLED]
