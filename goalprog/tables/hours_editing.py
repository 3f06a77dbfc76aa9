"""Edits to a machine's own hours and to its downtime. Each returns a new draft."""

from datetime import date, datetime

from goalprog.tables.columns import DOWN_UNIT, HOURS
from goalprog.tables.draft import Draft
from goalprog.tables.editing import with_row
from goalprog.tables.machine_hours import on_one_line
from goalprog.tables.text import Entry, distinct_names, shortened
from models.errors import InputError


def with_machine_hours(draft: Draft, machine: str, text: str | None) -> Draft:
    """Return the draft with a machine's own hours. Without a text, the machine has the plant's again.

    The column goes when its last entry does. Raises InputError if there is no such machine.
    """
    cells = list(draft[HOURS])
    row = distinct_names(draft.machines).index(_proper_name(draft, machine))
    cells[row] = on_one_line(text or "") or None
    if any(cells):
        return draft.with_column(HOURS, cells)
    return draft.without_column(HOURS)


def with_downtime(
    draft: Draft, machine: str, begin: float | str | date, end: float | str | date, unit: int | None = None
) -> Draft:
    """Return the draft with one more row of downtime, for a whole station or for one unit of it, from 1.

    A number is a working time. A day without a time begins at midnight, and as an `end` it lasts until the
    machine's work on it is over. Raises InputError if there is no such machine.
    """
    cells: dict[str, Entry] = {
        "machine": _proper_name(draft, machine),
        "from": _entry(begin),
        "to": _entry(end),
    }
    if unit is not None:
        cells[DOWN_UNIT.kind] = float(unit)
    return with_row(draft, "downtime", cells)


def _proper_name(draft: Draft, machine: str) -> str:
    lookup = draft.references.machine
    name = lookup(machine)
    if not name:
        raise InputError(f"There is no machine '{shortened(machine)}'.{lookup.hint(machine)}")
    return name


def _entry(moment: float | str | date) -> Entry:
    if isinstance(moment, datetime):
        return f"{moment:%Y-%m-%d %H:%M}"
    if isinstance(moment, str | date):
        return str(moment)
    return float(moment)
