"""Finding the table in a sheet: which row holds the headings, and which way the products run."""

from typing import NamedTuple

from goalprog.reading.column_roles import column_roles
from goalprog.reading.layout import Layout
from goalprog.reading.rough_numbers import CELLS_SAMPLED, is_number, size_of
from goalprog.reading.row_kinds import classify_rows
from goalprog.reading.sheet import Sheet, text_of
from goalprog.tables.vocabulary import documented_heading

__all__ = ["ROWS_SEARCHED", "HeadingScore", "guess_layout", "heading_score", "size_of"]

# How far down the headings are looked for.
ROWS_SEARCHED = 50
# How far below a heading its first number may stand.
_ROWS_CHECKED_FOR_NUMBERS = 8
# With this many documented kinds, as in product, income and time, the other direction is not tried.
_CONVINCING_KINDS = 3


class HeadingScore(NamedTuple):
    """How much a row looks like headings. Scores compare field by field, so the first counts most."""

    # The kinds of documented heading in the row. They count only if there are several, with a time or a use.
    documented_kinds: int
    words_above_numbers: int


def guess_layout(sheet: Sheet, needs_times: bool = True) -> Layout:
    """Return the likeliest layout of a sheet, which is transposed if its products run across.

    `needs_times` is False if a table of operations gives the times, so that the sheet need have none.
    """
    heading_row = _likeliest_heading_row(sheet, needs_times)
    score = heading_score(sheet, heading_row, needs_times)
    if score.documented_kinds < _CONVINCING_KINDS:
        turned_heading_row = _likeliest_heading_row(sheet.turned, needs_times)
        turned_score = heading_score(sheet.turned, turned_heading_row, needs_times)
        if turned_score.documented_kinds > score.documented_kinds:
            sheet = sheet.turned
            heading_row = turned_heading_row
    return classify_rows(sheet, heading_row, column_roles(sheet, heading_row, needs_times), needs_times)


def heading_score(sheet: Sheet, row: int, needs_times: bool = True) -> HeadingScore:
    """Return how much a row looks like the headings of a shop table."""
    cells = sheet.rows[row]
    words = {
        column: text_of(cells[column])
        for column in _sampled_columns(len(cells))
        if cells[column] != "" and not is_number(cells[column])
    }
    kinds = {kind for kind, _ in filter(None, map(documented_heading, words.values()))}
    looks_documented = len(kinds) > 1 and ("time" in kinds or "use" in kinds or not needs_times)

    rows_below = sheet.rows[row + 1 : row + 1 + _ROWS_CHECKED_FOR_NUMBERS]
    words_above_numbers = [
        word for column, word in words.items() if any(is_number(below[column]) for below in rows_below)
    ]
    return HeadingScore(
        documented_kinds=len(kinds) if looks_documented else 0,
        words_above_numbers=len(words_above_numbers),
    )


def _likeliest_heading_row(sheet: Sheet, needs_times: bool) -> int:
    rows = range(min(len(sheet.rows), ROWS_SEARCHED))
    return max(rows, key=lambda row: heading_score(sheet, row, needs_times))


def _sampled_columns(width: int) -> list[int]:
    """Return the columns at both ends of a row, which is all of them unless it is very wide."""
    first = range(width)[:CELLS_SAMPLED]
    rest = range(width)[CELLS_SAMPLED:]
    return [*first, *rest[-CELLS_SAMPLED:]]
