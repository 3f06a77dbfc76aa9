"""The working hours that tables of shifts and lists of machines state."""

from collections import defaultdict
from dataclasses import dataclass, field

from goalprog.dates.hours import DAY, HOUR, NOON
from goalprog.importing.names import loosely
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.calendar_rules import SHIFTS
from goalprog.importing.week.clock import (
    WORKING_DAYS,
    Stint,
    period_between,
    periods_in,
    stints_in,
    time_of_day,
    weekdays_in,
    without_break,
)
from goalprog.importing.week.machines import machines_named
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.numerals import DASH
from goalprog.reading.rough_numbers import size_of


@dataclass
class Hours:
    """The working periods of the whole plant, and of the machines that have their own."""

    of_plant: list[Stint] = field(default_factory=list)
    of_machine: dict[Load, list[Stint]] = field(default_factory=lambda: defaultdict(list))

    def __bool__(self) -> bool:
        return bool(self.of_plant or self.of_machine)


def hours_in_tables(assembly: Assembly) -> Hours:
    """Return the hours that the tables state. A machine may name shifts that another table spells out."""
    tables = [table for table in assembly.tables if table.kind in (SHIFTS, "limits")]
    hours = Hours()
    named_shifts: dict[str, list[Stint]] = defaultdict(list)
    referring: list[tuple[Table, int, list[Load]]] = []
    for table in tables:
        if not table.having("hours", "start", "shift"):
            continue
        machines: list[Load] | None = None
        for row in _rows_of(table):
            if table.having("station", "material") and (
                names := _texts(table, row, "station", "material", "code")
            ):
                machines = machines_named(names, table.row_name(row), assembly)
            stints = _stints_of(table, row, assembly)
            if machines is None or machines is assembly.machines:
                hours.of_plant += stints
                for name in _texts(table, row, "shift") or [table.label(row)]:
                    named_shifts[loosely(name)] += stints
            elif stints:
                for machine in machines:
                    hours.of_machine[machine] += stints
            else:
                referring.append((table, row, machines))
    for table, row, machines in referring:
        stints = _shifts_named(table, row, named_shifts, assembly)
        for machine in machines if stints else ():
            hours.of_machine[machine] += stints
    return hours


def _rows_of(table: Table) -> list[int]:
    # In a list of machines, a row without any figure is no entry, and may still state hours.
    return table.rows("entry") if table.kind == SHIFTS else list(table.row_kinds)


def _texts(table: Table, row: int, *meanings: str) -> list[str]:
    return [text for column in table.having(*meanings) if (text := table.text(row, column))]


def _shifts_named(table: Table, row: int, named: dict[str, list[Stint]], assembly: Assembly) -> list[Stint]:
    stints: list[Stint] = []
    for text in _texts(table, row, "shift"):
        names = [loosely(text)] if loosely(text) in named else plain_words(text).split()
        stints += [stint for name in names for stint in named.get(name, ())]
        if not stints:
            assembly.ledger.warnings.append(
                f"{table.row_name(row)}: no table says when '{text}' is, so the plant's hours hold."
            )
    return stints


def _stints_of(table: Table, row: int, assembly: Assembly) -> list[Stint]:
    """Return the working periods that one row states."""
    cells = table.sheet.rows[row]
    days = _days_of(table, row)
    stints: list[Stint] = []
    for column in table.having("hours"):
        text = table.text(row, column)
        found = stints_in(text, weekdays_in(column.heading.text) or days or WORKING_DAYS)
        if text and not found and not _says_closed(text):
            assembly.ledger.warnings.append(
                f"{table.place(row, column)}: '{text}' is left out, as it states no hours."
            )
        stints += found
    for first, last in zip(table.having("start"), table.having("end"), strict=False):
        start, end = time_of_day(cells[first.place]), time_of_day(cells[last.place])
        if start is not None and end is not None:
            if isinstance(cells[last.place], float) and HOUR <= end <= start < NOON and end < 6 * HOUR:
                end += NOON
            own_days = weekdays_in(first.heading.text) or days or WORKING_DAYS
            stints += [(day, period_between(start, end)) for day in own_days]
        elif not all(_says_closed(table.text(row, column)) for column in (first, last)):
            assembly.ledger.obstacles.append(
                f"{table.row_name(row)}: the shift needs a start and an end, such as 06:00."
            )
    texts = [*_texts(table, row, "hours"), *(column.heading.text for column in table.columns)]
    if stints and not days and not any(map(weekdays_in, texts)):
        assembly.ledger.guesses.append(f"{table.name}: hours without days hold from Monday to Friday.")
    for column in table.having("break"):
        stints = _less_break(stints, table, row, column, assembly)
    return stints


def _says_closed(text: str) -> bool:
    return not text or bool(DASH.fullmatch(text)) or says_only(text, "holiday", "no", "end", "undated")


def _days_of(table: Table, row: int) -> tuple[int, ...]:
    """Return a row's weekdays: those that it names, ticks, or counts from Monday."""
    days = [day for text in _texts(table, row, "days") for day in weekdays_in(text)]
    for column in table.columns:
        text = table.text(row, column)
        if column.meaning != "hours" and (says_only(text, "yes") or text in ("\u2713", "\u2714")):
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
    if length > 3 * HOUR:
        assembly.ledger.warnings.append(
            f"{table.column_name(column)} is left out, as it has no length of a break."
        )
        return stints
    assembly.ledger.guesses.append(
        f"{table.column_name(column)}: each break is put in the middle of its shift."
    )
    shortened = []
    for day, (start, end) in stints:
        middle = (start + end) // 2 // 30 * 30 % DAY
        shortened += without_break([(day, (start, end))], (middle, middle + round(length)))
    return shortened
