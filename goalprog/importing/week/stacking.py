"""Tables of dates or hours below or beside another table. They have no figures by which to find them."""

from collections.abc import Sequence
from itertools import pairwise

from goalprog.importing.week.clock import is_clock_time, is_date, periods_in, weekdays_in
from goalprog.importing.week.words import says
from goalprog.reading.sheet import Cell, Sheet

_ROWS_SEARCHED = 500
_ROWS_SAMPLED = 40


def parts_of_moments(sheet: Sheet) -> list[range]:
    """Return the sheet's rows, cut wherever such a table begins after an empty row."""
    last = min(len(sheet.rows), _ROWS_SEARCHED)
    gaps = [row for row in range(1, last) if sheet.row_numbers[row] > sheet.row_numbers[row - 1] + 1]
    cuts = [row for row in gaps if _begins_table(sheet, row) and _has_table_above(sheet, row)]
    return [range(first, end) for first, end in pairwise([0, *cuts, len(sheet.rows)])]


def columns_of_moments(sheet: Sheet) -> list[int]:
    """Return the column at which a list of days off or of stops begins, to the right of a table of hours."""
    rows = sheet.rows[:_ROWS_SAMPLED]
    columns = [
        [cell for cell in cells if cell != ""] for cells in list(zip(*rows, strict=True))[:_ROWS_SAMPLED]
    ]
    dated = next((place for place, cells in enumerate(columns) if any(map(is_date, cells))), 0)
    timed = [place for place, cells in enumerate(columns[:dated]) if any(map(_is_moment, cells))]
    if not timed or not any(weekdays_in(str(cell)) for cells in columns[:dated] for cell in cells):
        return []
    numbers = sheet.column_numbers
    gaps = [place for place in range(timed[-1] + 1, dated + 1) if numbers[place] > numbers[place - 1] + 1]
    if gaps or not says(str(columns[dated][0]), "holiday"):
        return gaps[:1]
    return [dated]


def _filled(sheet: Sheet, row: int) -> list[Cell]:
    return [cell for cells in sheet.rows[row : row + 1] for cell in cells if cell != ""]


def _has_table_above(sheet: Sheet, row: int) -> bool:
    return (row > 1 and len(_filled(sheet, row - 1)) > 1) or states_hours(sheet.rows[row - 1])


def states_hours(cells: Sequence[Cell]) -> bool:
    """Return whether a row is only a label and working hours, such as "Mon-Fri 8:00-16:00"."""
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 2 and _is_moment(filled[1]) and bool(weekdays_in(str(filled[1])))


def _begins_table(sheet: Sheet, row: int) -> bool:
    """Return whether headings, perhaps under a title, are followed by a row with dates or hours."""
    if len(_filled(sheet, row)) == 1:
        row += 1
    headings, entry = _filled(sheet, row), _filled(sheet, row + 1)
    are_headings = all(isinstance(cell, str) and not any(map(str.isdigit, cell)) for cell in headings)
    if len(headings) < 2 or not are_headings or not any(map(_is_moment, entry)):
        return False
    # A time of day is a figure, and so is a length of time. Only the headings tell them apart.
    has_span = all(any(says(str(cell), edge) for cell in headings) for edge in ("start", "end"))
    return has_span or all(isinstance(cell, str) for cell in entry)


def _is_moment(cell: Cell) -> bool:
    return is_date(cell) or is_clock_time(cell) or (":" in str(cell) and bool(periods_in(str(cell))))
