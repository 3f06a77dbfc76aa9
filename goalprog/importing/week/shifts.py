"""The working hours that tables of shifts and lists of machines state."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from goalprog.dates.hours import HOUR, NOON, Period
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
    time_of_day,
    weekdays_in,
    without_break,
)
from goalprog.importing.week.machines import machines_named
from goalprog.importing.week.phrases import has_clock_time, hours_in, is_plain, with_break_of, with_short_days
from goalprog.importing.week.standing import holds
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.numerals import DASH
from goalprog.reading.rough_numbers import size_of

_TICKS = ("\u2713", "\u2714")
_LONGEST_BREAK = 3 * HOUR


@dataclass
class Hours:
    """The working periods of the whole plant, and of the machines that have their own."""

    of_plant: list[Stint] = field(default_factory=list)
    of_machine: dict[Load, list[Stint]] = field(default_factory=lambda: defaultdict(list))

    # Words that say more of a machine's or the plant's hours, and whether they were not understood.
    doubts: list[tuple[Load | None, str, bool]] = field(default_factory=list)
    # Whether the user has given the plant's hours.
    are_given: bool = False

    def __bool__(self) -> bool:
        return bool(self.of_plant or self.of_machine)


def hours_in_tables(assembly: Assembly) -> Hours:
    """Return the hours that the tables state. A machine may name shifts that another table spells out."""
    tables = [table for table in assembly.tables if table.kind in (SHIFTS, "limits")]
    hours = Hours()
    named_shifts: dict[str, list[Stint]] = defaultdict(list)
    referring: list[tuple[Table, int, list[Load]]] = []
    of_all: list[Stint] = []
    pauses: list[tuple[list[Load] | None, Period]] = []
    for table in tables:
        if not table.having("hours", "start", "shift"):
            continue
        machines: list[Load] | None = None
        days: tuple[int, ...] = ()
        for row in _rows_of(table):
            names = _texts(table, row, "station", "material", "code")
            if table.having("station", "material") and names:
                machines = machines_named(names, table.row_name(row), assembly)
            # A day's further periods may stand below it, with its name left out.
            is_continued = not (names or _texts(table, row, "days", "shift"))
            days = days_of(table, row) or (days if is_continued else ())
            stints = _stints_of(table, row, days, assembly)
            if stints and table.kind == SHIFTS and not holds(table, row, "shift", assembly.ledger):
                continue
            hours.doubts += _doubts_in(table, row, stints, machines, assembly)
            if _is_a_break(table, row, stints):
                owners = None if machines is assembly.machines else machines
                pauses += [(owners, period) for period in {period for _, period in stints}]
            elif machines is None or machines is assembly.machines:
                hours.of_plant += stints
                if machines and not any(says(name, "the_rest") for name in names):
                    of_all += stints
                for name in _texts(table, row, "shift") or [table.label(row)]:
                    named_shifts[loosely(name)] += stints
            elif stints:
                for machine in machines:
                    hours.of_machine[machine] += stints
            else:
                referring.append((table, row, machines))
    for table, row, machines in referring:
        for text in _texts(table, row, "shift"):
            stints = _shifts_named(text, named_shifts)
            for machine in machines:
                if stints:
                    hours.of_machine[machine] += stints
                if not stints or _names_another_shift(text, named_shifts):
                    hours.doubts.append((machine, text, True))
    _add_ticked_shifts(hours, named_shifts, assembly)
    for machine, own in hours.of_machine.items():
        # Hours beside those of all machines come on top of them, and hours among them replace them.
        if not _overlap(own, of_all):
            own += of_all
        hours.of_machine[machine] = _finished(own, machine, pauses)
    hours.of_plant = _finished(hours.of_plant, None, pauses)
    return hours


def _overlap(stints: list[Stint], others: list[Stint]) -> bool:
    return any(
        day == other_day and start < other_end and other_start < end
        for day, (start, end) in stints
        for other_day, (other_start, other_end) in others
    )


def _finished(
    stints: list[Stint], machine: Load | None, pauses: list[tuple[list[Load] | None, Period]]
) -> list[Stint]:
    stints = with_short_days(stints)
    for machines, pause in pauses:
        if machines is None or machine in machines:
            stints = without_break(stints, pause)
    return stints


def _is_a_break(table: Table, row: int, stints: list[Stint]) -> bool:
    is_short = bool(stints) and all(end - start <= _LONGEST_BREAK for _, (start, end) in stints)
    labels = [*_texts(table, row, "shift", "days", "skip"), table.columns[0].heading.text]
    return is_short and any(
        says(text, "break") for text in (*labels, *(title.text for title in table.titles))
    )


def _doubts_in(
    table: Table, row: int, stints: list[Stint], machines: list[Load] | None, assembly: Assembly
) -> list[tuple[Load | None, str, bool]]:
    """Return the cells of a row that were not wholly understood, and its notes that name a time of day."""
    words = [
        (text, True)
        for text in _texts(table, row, "hours")
        if not _says_closed(text) and not (hours_in(text) and is_plain(text))
    ]
    if stints:
        days = [
            text
            for column in table.columns
            if (column.meaning == "days" or says_only(column.heading.text, "days"))
            and (text := table.text(row, column))
        ]
        words += [(text, True) for text in days if says(text, "uncertain") or not days_of(table, row)]
        words += [(text, False) for text in days if says(text, "except")]
        for note in filter(has_clock_time, _texts(table, row, "skip")):
            words.append((note if weekdays_in(note) else " ".join([*days, note]), False))
    owners: Sequence[Load | None] = [None]
    if machines is not None and machines is not assembly.machines:
        owners = machines
    return [(owner, text, is_unclear) for owner in owners for text, is_unclear in words]


def _rows_of(table: Table) -> list[int]:
    # In a list of machines, a row without any figure is no entry, and may still state hours.
    return table.rows("entry") if table.kind == SHIFTS else list(table.row_kinds)


def _texts(table: Table, row: int, *meanings: str) -> list[str]:
    return [text for column in table.having(*meanings) if (text := table.text(row, column))]


def _shifts_named(text: str, named: dict[str, list[Stint]]) -> list[Stint]:
    names = [loosely(text)] if loosely(text) in named else plain_words(text).split()
    return [stint for name in names for stint in named.get(name, ())]


def _names_another_shift(text: str, named: dict[str, list[Stint]]) -> bool:
    """Return whether a text such as "Early + Night" has a name that no table spells out."""
    words = [word for word in plain_words(text).split() if not says(word, "between_hours", "shift", "also")]
    return loosely(text) not in named and any(word not in named for word in words)


def _add_ticked_shifts(hours: Hours, named: dict[str, list[Stint]], assembly: Assembly) -> None:
    """Give each machine the shifts that its row ticks, in columns that are headed by their names."""
    for table in assembly.tables:
        for column in table.having("skip") if table.kind == "limits" else ():
            stints = named.get(loosely(column.heading.text))
            if not stints or column.is_chosen or not column.heading.text:
                continue
            assembly.ledger.guesses.append(f"{table.column_name(column)} says which machines work then.")
            for row in table.row_kinds:
                if says_only(table.text(row, column), "yes") or table.text(row, column) in _TICKS:
                    for machine in machines_named([table.label(row)], table.row_name(row), assembly):
                        hours.of_machine[machine] += stints


def _stints_of(table: Table, row: int, days: tuple[int, ...], assembly: Assembly) -> list[Stint]:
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
        elif not all(_says_closed(table.text(row, column)) for column in (first, last)):
            assembly.ledger.obstacles.append(
                f"{table.row_name(row)}: the shift needs a start and an end, such as 06:00."
            )
    texts = [*_texts(table, row, "hours"), *(column.heading.text for column in table.columns)]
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


def _says_closed(text: str) -> bool:
    return not text or bool(DASH.fullmatch(text)) or says_only(text, "holiday", "no", "end", "undated")


def days_of(table: Table, row: int) -> tuple[int, ...]:
    """Return a row's weekdays: those that it names, ticks, or counts from Monday."""
    days = [day for text in _texts(table, row, "days") for day in weekdays_in(text)]
    for column in table.columns:
        text = table.text(row, column)
        if column.meaning != "hours" and (says_only(text, "yes") or text in _TICKS):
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
    if length > _LONGEST_BREAK:
        assembly.ledger.warnings.append(
            f"{table.column_name(column)} is left out, as it has no length of a break."
        )
        return stints
    assembly.ledger.guesses.append(
        f"{table.column_name(column)}: each break is put in the middle of its shift."
    )
    return with_break_of(stints, length)
