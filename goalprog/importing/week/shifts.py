"""The working hours that tables of shifts and lists of machines state."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from goalprog.dates.hours import Period
from goalprog.importing.names import loosely
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.calendar_rules import SHIFTS
from goalprog.importing.week.clock import (
    Stint,
    overlap,
    weekdays_in,
    without_break,
)
from goalprog.importing.week.machines import machines_named, machines_of_row
from goalprog.importing.week.phrases import has_clock_time, hours_in, is_plain, with_short_days
from goalprog.importing.week.shift_dates import rows_in_force
from goalprog.importing.week.shift_rows import (
    LONGEST_BREAK,
    TICKS,
    days_of,
    says_closed,
    stints_of_row,
    texts_of,
)
from goalprog.importing.week.standing import holds
from goalprog.importing.week.words import plain_words, says, says_only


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
        shift_names: list[str] = []
        for row, replaced_days in _rows_of(table, assembly).items():
            shift_names = _names_of_shift(table, row, shift_names)
            names = texts_of(table, row, "station", "material", "code")
            if table.having("station", "material") and names:
                machines = machines_named(names, table.row_name(row), assembly)
            # A day's further periods may stand below it, with its name left out.
            is_continued = not (names or texts_of(table, row, "days", "shift"))
            days = days_of(table, row) or (days if is_continued else ())
            stints = [
                stint for stint in stints_of_row(table, row, days, assembly) if stint[0] not in replaced_days
            ]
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
                for name in {loosely(name) for name in shift_names if name} or [loosely(table.label(row))]:
                    named_shifts[name] += stints
            elif stints:
                for machine in machines:
                    hours.of_machine[machine] += stints
            else:
                referring.append((table, row, machines))
    for table, row, machines in referring:
        for text in texts_of(table, row, "shift"):
            stints = _shifts_named(text, named_shifts)
            for machine in machines:
                if stints:
                    hours.of_machine[machine] += stints
                if not stints or _names_another_shift(text, named_shifts):
                    hours.doubts.append((machine, text, True))
    _add_ticked_shifts(hours, named_shifts, assembly)
    _add_rotas(hours, named_shifts, assembly)
    for machine, own in hours.of_machine.items():
        # Hours beside those of all machines come on top of them, and hours among them replace them.
        if not overlap(own, of_all):
            own += of_all
        hours.of_machine[machine] = _finished(own, machine, pauses)
    hours.of_plant = _finished(hours.of_plant, None, pauses)
    return hours


def _finished(
    stints: list[Stint], machine: Load | None, pauses: list[tuple[list[Load] | None, Period]]
) -> list[Stint]:
    stints = with_short_days(stints)
    for machines, pause in pauses:
        if machines is None or machine in machines:
            stints = without_break(stints, pause)
    return stints


def _is_a_break(table: Table, row: int, stints: list[Stint]) -> bool:
    is_short = bool(stints) and all(end - start <= LONGEST_BREAK for _, (start, end) in stints)
    labels = [*texts_of(table, row, "shift", "days", "skip"), table.columns[0].heading.text]
    return is_short and any(
        says(text, "break") for text in (*labels, *(title.text for title in table.titles))
    )


def _doubts_in(
    table: Table, row: int, stints: list[Stint], machines: list[Load] | None, assembly: Assembly
) -> list[tuple[Load | None, str, bool]]:
    """Return the cells of a row that were not wholly understood, and its notes that name a time of day."""
    words = [
        (text, True)
        for text in texts_of(table, row, "hours")
        if not says_closed(text) and not (hours_in(text) and is_plain(text))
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
        for note in filter(has_clock_time, texts_of(table, row, "skip")):
            words.append((note if weekdays_in(note) else " ".join([*days, note]), False))
    owners: Sequence[Load | None] = [None]
    if machines is not None and machines is not assembly.machines:
        owners = machines
    return [(owner, text, is_unclear) for owner in owners for text, is_unclear in words]


def _rows_of(table: Table, assembly: Assembly) -> dict[int, set[int]]:
    # In a list of machines, a row without any figure is no entry, and may still state hours.
    return rows_in_force(table, assembly) if table.kind == SHIFTS else {row: set() for row in table.row_kinds}


def _names_of_shift(table: Table, row: int, above: list[str]) -> list[str]:
    """Return what each column calls a row's shift. A pattern's name may stand in its first row only."""
    names = [table.text(row, column) for column in table.having("shift")]
    if above and not names[0]:
        names[0] = above[0]
    return names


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
                if says_only(table.text(row, column), "yes") or table.text(row, column) in TICKS:
                    for machine in machines_of_row(table, row, assembly):
                        hours.of_machine[machine] += stints


def _add_rotas(hours: Hours, named: dict[str, list[Stint]], assembly: Assembly) -> None:
    """Give each machine the shifts that its row names under the weekdays, in full or by their initials."""
    initials = Counter(name[:1] for name in named)
    named = {name[:1]: stints for name, stints in named.items() if initials[name[:1]] == 1} | named
    for table in assembly.tables:
        columns = [
            column
            for column in table.having("skip")
            if table.kind == "limits" and weekdays_in(column.heading.text) and not column.is_chosen
        ]
        cells = [
            (row, column, text)
            for row in table.row_kinds
            for column in columns
            if (text := table.text(row, column)) and not text.isdigit()
            if loosely(text) in named or not says_closed(text)
        ]
        if 2 * sum(not _names_another_shift(text, named) for _, _, text in cells) <= len(cells):
            continue
        assembly.ledger.guesses.append(f"{table.name} says which shifts each machine works on each day.")
        for row, column, text in cells:
            periods = {period for _, period in _shifts_named(text, named)}
            for machine in machines_of_row(table, row, assembly):
                for day in weekdays_in(column.heading.text):
                    own = {period for on, period in _shifts_named(text, named) if on == day}
                    hours.of_machine[machine] += [(day, period) for period in own or periods]
                if _names_another_shift(text, named):
                    hours.doubts.append((machine, f"{column.title}: {text}", True))
