"""Which rows of shifts are in force, where a table gives the dates between which each is worked."""

from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from goalprog.dates.hours import WEEKDAYS
from goalprog.dates.typed import YEARS
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.clock import Stint, overlap
from goalprog.importing.week.due_dates import due_days
from goalprog.importing.week.moments import Dates
from goalprog.importing.week.shift_rows import days_of, stints_of_row, texts_of

_USUAL_LEAD = timedelta(weeks=2)


class _Shift(NamedTuple):
    row: int
    first: date
    last: date
    # The machine or the pattern that it belongs to, and its own name.
    owner: str
    name: str
    stints: list[Stint]

    @property
    def days(self) -> set[int]:
        return {day for day, _ in self.stints}

    def replaces(self, other: "_Shift") -> bool:
        """Return whether it began later, and has the other's hours, or its name on one of its days."""
        shares_a_day = bool(self.days & other.days)
        is_alike = overlap(self.stints, other.stints) or (self.name == other.name and shares_a_day)
        return self.first > other.first and self.owner == other.owner and is_alike


def rows_in_force(table: Table, assembly: Assembly) -> dict[int, set[int]]:
    """Return the rows that the plan follows, each with the weekdays on which a later row has replaced it.

    A plan has one week of hours, so this asks if they change under way.
    """
    if not table.having("from", "to"):
        return {row: set() for row in table.rows("entry")}
    shifts = _shifts_in(table, assembly)
    dues = due_days(assembly)
    if assembly.calendar:
        start = assembly.calendar.start.date()
    else:
        # The start is not settled yet, and the file may be an old one.
        start = min([date.today(), *(due - _USUAL_LEAD for due in dues if due.year in YEARS)])
    changes = {shift.first for shift in shifts} | {
        date.fromordinal(shift.last.toordinal() + 1) for shift in shifts if shift.last < date.max
    }
    # The first day of each set of shifts, from that of the start on.
    editions: dict[tuple[int, ...], date] = {}
    for day in [start, *sorted(day for day in changes if day > start)]:
        if rows := _rows_on(day, shifts):
            editions.setdefault(rows, day)
    if not editions:
        assembly.ledger.warnings.append(f"{table.name}: all these shifts end before the plan starts.")
        return {}
    horizon = max(dues, default=start)
    options = {
        f"{day}": rows for rows, day in editions.items() if day <= horizon or rows is next(iter(editions))
    }
    answer = next(iter(options))
    if len(options) > 1:
        text = f"{table.name}: the shifts change while orders are open, and a plan has one set. Which?"
        words = {day: f"Those in force on {day}" for day in options}
        answer = assembly.ledger.ask(table.key, "shifts on", text, words)
    kept = {}
    valid = _valid_on(date.fromisoformat(answer), shifts)
    for shift in shifts:
        replaced = _replaced_days(shift, valid)
        if shift.row in options[answer] and (
            not replaced or _holds_on_other_days(table, shift, replaced, assembly)
        ):
            kept[shift.row] = replaced
        else:
            assembly.ledger.left_out.append(f"{table.row_name(shift.row)}: it is not in force on {answer}.")
    return kept


def _valid_on(day: date, shifts: list[_Shift]) -> list[_Shift]:
    return [shift for shift in shifts if shift.first <= day <= shift.last]


def _replaced_days(shift: _Shift, valid: list[_Shift]) -> set[int]:
    return {day for other in valid if other.replaces(shift) for day in other.days & shift.days}


def _holds_on_other_days(table: Table, shift: _Shift, replaced: set[int], assembly: Assembly) -> bool:
    days = ", ".join(WEEKDAYS[day] for day in sorted(shift.days - replaced))
    text = f"{table.row_name(shift.row)}: later rows replace this on some days. Is it still worked on {days}?"
    return assembly.ledger.ask(table.key, f"shift on {days}", text, {"yes": "Yes", "no": "No"}) == "yes"


def _rows_on(day: date, shifts: list[_Shift]) -> tuple[int, ...]:
    """Return the rows that hold on a date, for at least one of their weekdays."""
    valid = _valid_on(day, shifts)
    return tuple(shift.row for shift in valid if not shift.days or shift.days - _replaced_days(shift, valid))


def _shifts_in(table: Table, assembly: Assembly) -> list[_Shift]:
    dates = Dates(table, assembly.ledger)
    # What is wrong with a row is said only if the row counts.
    quiet = replace(assembly, ledger=assembly.ledger.for_rehearsal())
    assigned = {
        loosely(text)
        for other in assembly.tables
        if other is not table and other.having("station")
        for row in other.row_kinds
        for text in texts_of(other, row, "shift")
    }
    shifts, machine = [], ""
    for row in table.rows("entry"):
        ends = {"from": date.min, "to": date.max}
        for column in table.having("from", "to"):
            if moment := dates.moment(table.sheet.rows[row][column.place]):
                ends[column.meaning] = moment.date()
        machine = " ".join(texts_of(table, row, "station")) or machine
        *pattern, name = texts_of(table, row, "shift") or [""]
        stints = stints_of_row(table, row, days_of(table, row), quiet)
        if not pattern and loosely(name) in assigned:
            pattern = [name]
        owner = loosely(" ".join([machine, *pattern]))
        shifts.append(_Shift(row, ends["from"], ends["to"], owner, loosely(name), stints))
    return shifts
