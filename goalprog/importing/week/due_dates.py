"""When each order is due, and when work on it may begin."""

from datetime import date, timedelta

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import is_date, monday_of_week, week_number, weekdays_in
from goalprog.importing.week.late_costs import working_minutes_in
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.moments import Dates, readings_in
from goalprog.importing.week.orders import add_order_column
from goalprog.importing.week.words import says, says_only
from goalprog.reading.numerals import DASH
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell
from goalprog.tables.draft import Entry
from goalprog.tables.units import MINUTES

_COUNTED_IN = {
    "day": "Working days from the start",
    "hour": "Working hours from the start",
    "minute": "Working minutes from the start",
    "week": "Weeks from the start",
}
_TO_FRIDAY = timedelta(days=4)


def _week_in(cell: Cell, column: Column) -> int | None:
    """Return the number of the week of the year that a cell names, by itself or under its heading."""
    if isinstance(cell, float) and says(column.heading.text, "week") and not column.heading.unit:
        return week_number(f"week {cell:g}")
    if isinstance(cell, str):
        return week_number(cell)
    return None


def needs_calendar(cell: Cell, column: Column) -> bool:
    """Return whether a cell names a day or a week, rather than a time from the start."""
    is_weekday = isinstance(cell, str) and bool(weekdays_in(cell))
    return bool(is_weekday or is_date(cell) or readings_in(cell, column) or _week_in(cell, column))


def write_due_dates(assembly: Assembly) -> None:
    """Give the orders their due dates and releases. Dates are left out of a plant without a calendar."""
    lines = assembly.order_lines
    dates = {book: Dates(book, assembly.ledger) for book in dict.fromkeys(line.table for line in lines)}
    for kind in ("due", "release"):
        entries = [_entry(line, kind, dates[line.table], assembly) for line in lines]
        add_order_column(assembly, kind, entries)
        pairs = zip(lines, entries, strict=True)
        if undated := [line.label for line, entry in pairs if entry is None and line.text(kind)]:
            cause = "it names no day" if assembly.calendar else "the plan has no dates"
            assembly.ledger.left_out.append(f"The {kind} date of {listed_lines(undated)}: {cause}.")


def _entry(line: Line, kind: str, dates: Dates, assembly: Assembly) -> Entry:
    if not line.text(kind):
        return None
    column = next(column for column in line.table.having(kind) if line.cell(column) != "")
    cell, calendar = line.cell(column), assembly.calendar
    if needs_calendar(cell, column):
        if not calendar:
            return None
        if not dates.moment(cell) and (week := _week_in(cell, column)):
            monday = monday_of_week(week, calendar.start.date())
            return str(monday + _TO_FRIDAY * (kind == "due"))
        times = [line.cell(time) for time in line.table.having(f"{kind} time")]
        return dates.entry(cell, *times[:1])
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=MINUTES[assembly.time_unit or "minute"])
    if (number := size_of(cell)) is not None:
        return scaled(number, _length_of_one(line.table, column, assembly))
    text = line.text(kind)
    if says_only(text, "at_once"):
        return 0.0
    if says_only(text, "undated") or DASH.fullmatch(text) or text == "?":
        return None
    return text


def _length_of_one(book: Table, column: Column, assembly: Assembly) -> float:
    """Return the working time, in the plant's unit, that 1 stands for in a column of plain numbers."""
    span = column.heading.unit
    if not span and says(column.heading.text, "days"):
        span = "day"
    if span not in MINUTES:
        if not assembly.time_unit:
            return 1
        text = f"{book.column_name(column)}: what do these numbers count?"
        span = assembly.ledger.ask(book.key, column.heading.text, text, _COUNTED_IN, reach=WHOLE_COLUMN)
    if not assembly.time_unit:
        text = "The machines' times state no unit. What are they in?"
        options = {unit: f"{unit.capitalize()}s" for unit in (span, *MINUTES)}
        assembly.time_unit = assembly.ledger.ask("", "time unit", text, options)
    if span == assembly.time_unit:
        return 1
    minutes = working_minutes_in(span, assembly)
    if span in ("day", "week"):
        assembly.ledger.guesses.append(
            f"{book.column_name(column)}: a {span} counts as {minutes / 60:g} working hours."
        )
    return minutes / MINUTES[assembly.time_unit]


def due_days(assembly: Assembly) -> list[date]:
    """Return the day on which each order with a date is due."""
    dates = {book: Dates(book, assembly.ledger) for book in {line.table for line in assembly.order_lines}}
    return [
        moment.date()
        for line in assembly.order_lines
        for column in line.table.having("due")
        if (moment := dates[line.table].moment(line.cell(column)))
    ]
