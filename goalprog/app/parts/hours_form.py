"""What is typed about machines in the Working hours dialog, and what that does to the plant's tables."""

import secrets
from dataclasses import dataclass, field

from goalprog.dates.open_periods import open_periods
from goalprog.figures import tidy
from goalprog.reading.entries import typed_moment
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, DOWN_UNIT, HOURS, Key
from goalprog.tables.downtime import downtime_in
from goalprog.tables.draft import Draft
from goalprog.tables.editing import without_table
from goalprog.tables.machine_hours import on_one_line
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry, distinct_names, shown
from goalprog.tables.units import MINUTES, Units

# A longer downtime table is left to the Shop data page, and the dialog only adds to it.
MOST_DOWNTIME_ROWS = 12
_DOWNTIME_KEYS = (DOWN_MACHINE, DOWN_FROM, DOWN_TO, DOWN_UNIT)


@dataclass(eq=False)
class HoursRow:
    """One machine's own hours."""

    machine: str
    hours: str = ""
    # It names the row's widgets, which must stay with it when a row above is removed.
    id: str = field(default_factory=lambda: secrets.token_hex(4))


@dataclass(eq=False)
class DowntimeRow:
    """One stretch of downtime, for a whole station or for one unit of it."""

    machine: str
    begin: str = ""
    end: str = ""
    unit: Entry = None
    id: str = field(default_factory=lambda: secrets.token_hex(4))

    @property
    def cells(self) -> tuple[Entry, ...]:
        """The row as the downtime table holds it."""
        return self.machine or None, _moment(self.begin), _moment(self.end), self.unit


@dataclass
class HoursForm:
    """The rows of the dialog. The plant gets them only when the dialog is confirmed, as one step to undo."""

    hours: list[HoursRow]
    downtime: list[DowntimeRow]
    # The first rows of the downtime table, if it is too long to be listed.
    unlisted: list[tuple[Entry, ...]]

    @classmethod
    def of(cls, draft: Draft) -> "HoursForm":
        """Return the form that shows what a draft has."""
        own_hours = zip(distinct_names(draft.machines), draft[HOURS], strict=True)
        hours = [HoursRow(machine, shown(text)) for machine, text in own_hours if text]
        rows = [tuple(row) for row in draft.rows_of(_DOWNTIME_KEYS)]
        if len(rows) > MOST_DOWNTIME_ROWS:
            return cls(hours, [], rows)
        downtime = [
            DowntimeRow(proper or shown(machine), shown(begin), shown(end), unit)
            for proper, (machine, begin, end, unit) in zip(
                proper_names(draft, DOWN_MACHINE), rows, strict=True
            )
        ]
        return cls(hours, downtime, [])

    @property
    def filled_downtime(self) -> list[DowntimeRow]:
        """The rows of downtime in which something is typed."""
        return [row for row in self.downtime if row.begin.strip() or row.end.strip()]

    def applied_to(self, draft: Draft) -> Draft:
        """Return the draft with the form's hours and downtime. What is unchanged stays as it is."""
        unchanged = HoursForm.of(draft)
        if self._hours_cells(draft) != unchanged._hours_cells(draft):
            cells = self._hours_cells(draft)
            draft = draft.with_column(HOURS, cells) if any(cells) else draft.without_column(HOURS)
        if self._downtime_cells() != unchanged._downtime_cells():
            draft = _with_downtime_rows(draft, self._downtime_cells())
        return draft

    def faults(self, draft: Draft, units: Units) -> dict[str, str]:
        """Return what is wrong with each row by its id. `draft` must come from `applied_to`."""
        causes = {}
        rows: dict[tuple[Key, int], str] = {}
        machines = distinct_names(draft.machines)
        for row in self.hours:
            if not row.hours.strip() or row.machine not in machines:
                continue
            cell = HOURS, machines.index(row.machine)
            if cell in rows:
                causes[row.id] = "This machine has its hours in a row above. Remove one of the two."
            rows.setdefault(cell, row.id)
        for place, down in enumerate(self.filled_downtime, start=len(self.unlisted)):
            rows |= {(key, place): down.id for key in _DOWNTIME_KEYS}
        if not rows:
            return causes
        for fault in draft.faults_in(units):
            if (fault.key, fault.row) in rows:
                causes.setdefault(rows[fault.key, fault.row], f"{fault.key.column.meaning}: {fault.cause}")
        return causes

    def _hours_cells(self, draft: Draft) -> list[Entry]:
        texts = {row.machine: on_one_line(row.hours) for row in reversed(self.hours) if row.hours.strip()}
        return [texts.get(machine) or None for machine in distinct_names(draft.machines)]

    def _downtime_cells(self) -> list[tuple[Entry, ...]]:
        return [*self.unlisted, *(row.cells for row in self.filled_downtime)]


def _moment(text: str) -> Entry:
    return typed_moment(text.strip()) if text.strip() else None


def _with_downtime_rows(draft: Draft, rows: list[tuple[Entry, ...]]) -> Draft:
    """Return the draft with these rows as its downtime table, which goes with its last row."""
    rest = without_table(draft, "downtime")
    if not rows:
        return rest
    columns = dict(zip(_DOWNTIME_KEYS, zip(*rows, strict=True), strict=True))
    if all(unit is None for unit in columns[DOWN_UNIT]):
        del columns[DOWN_UNIT]
    return Draft({**rest.columns, **columns})


def has_dated_downtime(draft: Draft) -> bool:
    """Return whether some downtime is given as a date."""
    return any(isinstance(entry, str) for key in (DOWN_FROM, DOWN_TO) for entry in draft[key])


def has_downtime_faults(draft: Draft, units: Units) -> bool:
    """Return whether the downtime table has any fault in these units."""
    return any(fault.key.group == "downtime" for fault in draft.faults_in(units))


def without_dates(draft: Draft, units: Units) -> Draft:
    """Return the draft without own hours, and with its downtime in the working time of the units' calendar.

    Downtime that cannot be read stays as it was typed.
    """
    if units.calendar and has_dated_downtime(draft) and not has_downtime_faults(draft, units):
        units = draft.units_for(units)
        assert units.calendar
        plant = open_periods(units.calendar, MINUTES[units.time])
        rows = downtime_in(draft, units)
        draft = draft.with_column(DOWN_FROM, [tidy(plant.worked_by(row.begin)) for row in rows])
        draft = draft.with_column(DOWN_TO, [tidy(plant.worked_by(row.end)) for row in rows])
    return draft.without_column(HOURS) if any(draft[HOURS]) else draft
