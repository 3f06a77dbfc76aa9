"""The days and the working periods that one row of a table states."""

from itertools import pairwise

from goalprog.dates.hours import DAY, HOUR, NOON
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import unit_in
from goalprog.importing.week.clock import (
    WORKING_DAYS,
    Stint,
    is_clock_time,
    period_between,
    periods_in,
    time_of_day,
    weekdays_in,
    without_break,
)
from goalprog.importing.week.phrases import hours_in, with_break_of
from goalprog.importing.week.words import says, says_only
from goalprog.reading.numerals import DASH
from goalprog.reading.rough_numbers import size_of

TICKS = ("\u2713", "\u2714")
LONGEST_BREAK = 3 * HOUR


def texts_of(table: Table, row: int, *meanings: str) -> list[str]:
    """Return a row's cells that are not empty, in the columns with these meanings."""
    return [text for column in table.having(*meanings) if (text := table.text(row, column))]


def stints_of_row(table: Table, row: int, days: tuple[int, ...], assembly: Assembly) -> list[Stint]:
    """Return the working periods that one row states."""
    cells = table.sheet.rows[row]
    stints: list[Stint] = []
    for column in table.having("hours"):
        stints += hours_in(table.text(row, column), weekdays_in(column.heading.text) or days or WORKING_DAYS)
    for first, last in zip(table.having("start"), table.having("end"), strict=False):
        start, end = time_of_day(cells[first.place]), time_of_day(cells[last.place])
        if start is not None and end is not None:
            if isinstance(cells[last.place], float) and HOUR <= end <= start < NOON and end < 6 * HOUR:
                end += NOON
            own_days = weekdays_in(first.heading.text) or days or WORKING_DAYS
            stints += [(day, period_between(start, end)) for day in own_days]
        elif not all(says_closed(table.text(row, column)) for column in (first, last)):
            assembly.ledger.obstacles.append(
                f"{table.row_name(row)}: the shift needs a start and an end, such as 06:00."
            )
    if table.having("start") and not table.having("end"):
        stints += _stints_by_length(table, row, days, assembly)
    texts = [*texts_of(table, row, "hours"), *(column.heading.text for column in table.columns)]
    if stints and not days and not any(map(weekdays_in, texts)):
        assembly.ledger.guesses.append(f"{table.name}: hours without days hold from Monday to Friday.")
    breaks = table.having("break")
    for first, last in pairwise(list(breaks)):
        if says(last.heading.text, "end") and not says(first.heading.text, "end"):
            breaks = [column for column in breaks if column not in (first, last)]
            start, end = time_of_day(cells[first.place]), time_of_day(cells[last.place])
            if start is not None and end is not None and start != end:
                stints = without_break(stints, period_between(start, end))
    for column in breaks:
        stints = _less_break(stints, table, row, column, assembly)
    return stints


def _stints_by_length(table: Table, row: int, days: tuple[int, ...], assembly: Assembly) -> list[Stint]:
    """Return the periods of a row with a start and a length, or with a length for each weekday."""
    cells = table.sheet.rows[row]
    stints: list[Stint] = []
    for column in table.having("length"):
        starts = [first for first in table.having("start") if first.place < column.place]
        first = (starts[::-1] or table.having("start"))[0]
        cell, start = cells[column.place], time_of_day(cells[first.place])
        if says_closed(table.text(row, column)):
            continue
        length = time_of_day(cell) if is_clock_time(cell) else size_of(cell)
        if (
            length
            and not is_clock_time(cell)
            and "minute" not in (column.heading.unit, unit_in(str(cell).rpartition(" ")[2]))
        ):
            length *= HOUR
        if start is None or length is None or not 0 <= length <= DAY:
            assembly.ledger.obstacles.append(
                f"{table.place(row, column)}: the shift needs a start, such as 06:00, "
                "and a length of up to 24 hours."
            )
        elif length:
            own_days = (
                weekdays_in(column.heading.text) or weekdays_in(first.heading.text) or days or WORKING_DAYS
            )
            stints += [(day, (start % DAY, start % DAY + round(length))) for day in own_days]
    return stints


def says_closed(text: str) -> bool:
    """Return whether a cell is empty, or says that there is no work."""
    return not text or bool(DASH.fullmatch(text)) or says_only(text, "holiday", "no", "end", "undated")


def days_of(table: Table, row: int) -> tuple[int, ...]:
    """Return a row's weekdays: those that it names, ticks, or counts from Monday."""
    days = [day for text in texts_of(table, row, "days") for day in weekdays_in(text)]
    for column in table.columns:
        text = table.text(row, column)
        if column.meaning not in ("hours", "length") and (says_only(text, "yes") or text in TICKS):
            days += weekdays_in(column.heading.text)
        if (
            says(column.heading.text, "days")
            and text in ("4", "5", "6", "7")
            and not says(column.heading.text, "hours")
        ):
            days += range(int(text))
    return tuple(days)


def _less_break(
    stints: list[Stint], table: Table, row: int, column: Column, assembly: Assembly
) -> list[Stint]:
    pauses = periods_in(table.text(row, column))
    for pause in pauses:
        stints = without_break(stints, pause)
    cell = table.sheet.rows[row][column.place]
    length = None if pauses or cell == "" else size_of(cell)
    if not length:
        return stints
    if ":" in table.text(row, column):
        length = time_of_day(cell) or 0
    elif column.heading.unit == "hour" or (length <= 2 and not column.heading.unit):
        length *= HOUR
    if length > LONGEST_BREAK:
        assembly.ledger.warnings.append(
            f"{table.column_name(column)} is left out, as it has no length of a break."
        )
        return stints
    assembly.ledger.guesses.append(
        f"{table.column_name(column)}: each break is put in the middle of its shift."
    )
    return with_break_of(stints, length)
