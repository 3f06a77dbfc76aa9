"""A draft's changeovers as a grid for each machine, with a row for each "from" and a column for each "to"."""

from collections.abc import Mapping

from goalprog.tables.columns import Key
from goalprog.tables.draft import Draft
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry
from models.plant.orders import ANY

# The time of each changeover, by the families that it leads from and to. Either may be ANY.
Grid = Mapping[tuple[str, str], Entry]

_KEYS = [Key(kind, "changeovers") for kind in ("from", "to", "time", "machine")]
_FROM, _TO, _TIME, _MACHINE = _KEYS


def machines_with_changeovers(draft: Draft) -> list[str]:
    """Return the machines that have rows of their own, and ANY if there are rows for every machine."""
    return list(dict.fromkeys(_machines(draft)))


def grid_of(draft: Draft, machine: str = ANY) -> dict[tuple[str, str], Entry]:
    """Return the times in the rows for just this machine. Those for ANY are a grid of their own."""
    rows = zip(_machines(draft), _pairs(draft), draft[_TIME], strict=True)
    return {pair: time for name, pair, time in rows if name == machine}


def with_grid(draft: Draft, grid: Grid, machine: str = ANY) -> Draft:
    """Return the draft with these times in place of the rows for a machine. An empty time has no row.

    The rows that remain keep their places, and new ones come last.
    """
    times = {pair: time for pair, time in grid.items() if time is not None}
    rows: list[tuple[Entry, ...]] = []
    for name, pair, row in zip(_machines(draft), _pairs(draft), draft.rows_of(_KEYS), strict=True):
        if name != machine:
            rows.append(row)
        elif pair in times:
            from_cell, to_cell, _, machine_cell = row
            rows.append((from_cell, to_cell, times.pop(pair), machine_cell))
    machine_cell = None if machine == ANY else machine
    rows += [(*pair, time, machine_cell) for pair, time in times.items()]

    columns = {key: [row[position] for row in rows] for position, key in enumerate(_KEYS)}
    if _MACHINE not in draft.columns and not any(columns[_MACHINE]):
        del columns[_MACHINE]
    return Draft({**draft.columns, **columns})


def _machines(draft: Draft) -> list[str]:
    return [name or ANY for name in proper_names(draft, _MACHINE)]


def _pairs(draft: Draft) -> list[tuple[str, str]]:
    return list(zip(proper_names(draft, _FROM), proper_names(draft, _TO), strict=True))
