"""One machine's changeovers as a grid, with a row for each "from" and a column for each "to"."""

from goalprog.app.parts.grid import Column, Table
from goalprog.reading.entries import typed_entry
from goalprog.tables.changeover_grid import grid_of, with_grid
from goalprog.tables.columns import Key
from goalprog.tables.draft import Draft
from goalprog.tables.editing import Rows
from goalprog.tables.faults import Fault
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry, legible
from models.detailed.changeovers import MOST_CELLS, ChangeoverTable
from models.plant.orders import ANY, Changeover

ANY_LABEL = f"Any ({ANY})"

_FROM, _TO, _TIME, _MACHINE = (Key(kind, "changeovers") for kind in ("from", "to", "time", "machine"))
Pair = tuple[str, str]


def fits_grids(draft: Draft, faults: list[Fault]) -> bool:
    """Return whether every changeover has a cell of its own in some machine's grid."""
    faulty_keys = {fault.key for fault in faults}
    if faulty_keys & {_FROM, _TO, _MACHINE}:
        return False
    # Rows that repeat each other can share a cell, unless they disagree.
    changes = _changes(draft)
    return _TIME not in faulty_keys or len(set(changes)) == len(changes)


def from_to_table(draft: Draft, machine: str) -> Table:
    """Return a machine's grid, or for ANY that of all machines. An empty cell hints at what holds there."""
    sources, destinations = _families(draft)
    own = _times(draft, machine)
    in_effect = ChangeoverTable(_rules(draft, ANY), _rules(draft, machine), MOST_CELLS)
    columns = [Column("from", "From ↓ to →", None, True, str, aliases=["from"], is_fixed=True)]
    for family in destinations:
        heading = _label(family)
        columns.append(Column(f"to {family}", heading, None, False, typed_entry, aliases=[family]))
    rows = [[_label(source), *(own.get((source, to)) for to in destinations)] for source in sources]
    hints = [["", *(_hint(in_effect, source, to) for to in destinations)] for source in sources]
    return Table(columns, rows, can_add=False, least_rows=len(rows), hints=hints)


def from_to_faults(draft: Draft, machine: str, faults: list[Fault]) -> dict[tuple[int, int], str]:
    """Return the cause of each faulty time in a machine's grid, by row and column."""
    sources, destinations = _families(draft)
    changes = _changes(draft)
    causes = {}
    for fault in faults:
        if fault.key == _TIME:
            its_machine, source, to = changes[fault.row]
            if its_machine == machine:
                causes[sources.index(source), 1 + destinations.index(to)] = fault.cause
    return causes


def with_from_to_rows(draft: Draft, machine: str, rows: Rows) -> Draft:
    """Return the draft with the edited rows of a machine's grid."""
    sources, destinations = _families(draft)
    times = _times(draft, machine)
    for source, (_, cells) in zip(sources, rows, strict=True):
        for to, time in zip(destinations, cells[1:], strict=True):
            times[source, to] = time
    return with_grid(draft, times, machine)


def _families(draft: Draft) -> tuple[list[str], list[str]]:
    """Return the families of the rows and those of the columns. A machine may start from a further one."""
    sources = dict.fromkeys([*draft.references.starting_family.names, ANY])
    return list(sources), list(dict.fromkeys([*draft.families, ANY]))


def _changes(draft: Draft) -> list[tuple[str, str, str]]:
    """Return the machine, the "from" and the "to" of each row of the table."""
    machines = [name or ANY for name in proper_names(draft, _MACHINE)]
    return list(zip(machines, proper_names(draft, _FROM), proper_names(draft, _TO), strict=True))


def _times(draft: Draft, machine: str) -> dict[Pair, Entry]:
    # A row without a time says 0, and an empty cell would say that there is no row.
    return {pair: 0.0 if time is None else time for pair, time in grid_of(draft, machine).items()}


def _label(family: str) -> str:
    return ANY_LABEL if family == ANY else family


def _rules(draft: Draft, machine: str) -> list[Changeover]:
    """Return the rows for just this machine, without those whose time is not a number."""
    times = _times(draft, machine)
    return [Changeover(*pair, time) for pair, time in times.items() if isinstance(time, float)]


def _hint(in_effect: ChangeoverTable, source: str, to: str) -> str:
    """Return the time that a change takes, or "" if it takes none."""
    if ANY in (source, to):
        return ""
    return legible(in_effect.between(source, to) or None)
