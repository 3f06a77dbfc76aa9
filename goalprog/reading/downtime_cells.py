"""The dates of a downtime table, whose times of day may stand in columns of their own."""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta

from goalprog.dates.hours import HOUR
from goalprog.reading.date_cells import has_times_of_day
from goalprog.reading.layout import Layout
from goalprog.reading.sheet import Cell, few_of
from goalprog.tables.text import Entry, shown

_TIME_OF_DAY = re.compile(r"(?i)\d\d?:\d\d(:\d\d)?( ?[ap]m)?|\d\d? ?[ap]m")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")


def time_of_day(cell: Cell) -> str | None:
    """Return the time of day that a cell holds, "" if it is empty, or None if it holds something else."""
    if isinstance(cell, timedelta) and timedelta() <= cell <= timedelta(days=1):
        hours, minutes = divmod(round(cell / timedelta(minutes=1)), HOUR)
        return f"{hours:02}:{minutes:02}"
    if isinstance(cell, str) and (not cell or _TIME_OF_DAY.fullmatch(cell)):
        return cell
    return None


def time_column(layout: Layout, columns: Sequence[int]) -> int | None:
    """Return the one of a moment's two columns that holds only times of day, as "Start time" may, or None."""
    if layout.group != "downtime" or len(columns) != 2:
        return None
    for column in reversed(columns):
        cells = layout.sheet.columns[column]
        if all(time_of_day(cells[row]) is not None for row in layout.rows("product")):
            return column
    return None


def with_times(days: Sequence[Entry], cells: Sequence[Cell]) -> list[Entry]:
    """Return each day with the time of day from the cell beside it, if both are there."""
    entries = list(days)
    for row, (day, cell) in enumerate(zip(days, cells, strict=True)):
        if day is not None and time_of_day(cell):
            entries[row] = f"{_MIDNIGHT.sub('', shown(day))} {time_of_day(cell)}"
    return entries


def bare_day_notes(layout: Layout, begins: Sequence[Entry], ends: Sequence[Entry]) -> Iterator[str]:
    """Yield a note on the ends that may have been midnights, which a date cell does not tell from days."""
    if layout.sheet.separator:
        return
    rows = [
        str(layout.sheet.row_numbers[row])
        for row, begin, end in zip(layout.rows("product"), begins, ends, strict=True)
        if has_times_of_day([begin]) and isinstance(end, str) and ":" not in end
    ]
    if rows:
        yield (
            f"{layout.title}, row {few_of(rows)}: the downtime lasts through the whole of its last day. "
            "If it ends at midnight, write 23:59 of the day before."
        )
