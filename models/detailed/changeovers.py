"""Which row of the changeovers table holds between two families on a station."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from models.errors import InputError
from models.plant.orders import ANY, Changeover
from models.plant.shop import Vector

# All stations' tables together. This many take 160 MB.
MOST_CELLS = 20_000_000


class ChangeoverTable:
    """The times between the families of one station, with a row and a column for each that the rows name.

    The families that no row names behave alike, so they share the number 0.
    """

    def __init__(self, general: Sequence[Changeover], own: Sequence[Changeover], room: int) -> None:
        """`general` are the rows for any machine. The table may have `room` cells."""
        named = dict.fromkeys(name for row in (*general, *own) for name in row[:2] if name != ANY)
        self._numbers = {family: number for number, family in enumerate(named, 1)}
        size = len(named) + 1
        if size**2 > room:
            raise InputError(
                f"The changeovers name {len(named):,} families, which is too many for this many machines. "
                "Put products that change over alike in one family."
            )
        # Between two different families, by their numbers.
        self.times: Vector = np.zeros((size, size))
        self._within: dict[str, float] = {}
        # The row that counts is written last.
        for rows in (general, own):
            for row in sorted(rows, key=lambda row: (row.from_family != ANY, row.to_family != ANY)):
                self._write(row)

    def _write(self, row: Changeover) -> None:
        if row.from_family == row.to_family != ANY:
            self._within[row.to_family] = row.time
            return
        source, target = (slice(None) if name == ANY else self._numbers[name] for name in row[:2])
        self.times[source, target] = row.time

    def number_of(self, family: str) -> int:
        """Return the family's row and column in `times`."""
        return self._numbers.get(family, 0)

    def between(self, before: str, after: str) -> float:
        """Return the time between two different products of these families."""
        if before == after:
            return self._within.get(after, 0.0)
        return self.times.item(self.number_of(before), self.number_of(after))

    def among(self, families: Sequence[str]) -> Vector:
        """Return the times from each of these different families to each, with 0 on the diagonal."""
        numbers = [self.number_of(family) for family in families]
        times = self.times[np.ix_(numbers, numbers)]
        np.fill_diagonal(times, 0.0)
        return times


def changeover_tables(rows: Sequence[Changeover], stations: Sequence[str]) -> list[ChangeoverTable]:
    """Return each station's table. The stations that have no rows of their own share one."""
    by_machine = defaultdict(list)
    for row in rows:
        by_machine[row.machine].append(row)
    general = by_machine.pop(ANY, [])
    shared = ChangeoverTable(general, [], MOST_CELLS)
    room = MOST_CELLS - shared.times.size
    tables = []
    for station in stations:
        if station in by_machine:
            tables.append(ChangeoverTable(general, by_machine[station], room))
            room -= tables[-1].times.size
        else:
            tables.append(shared)
    # The kernels' array of changeovers needs a table even in a plant without machines.
    return tables or [shared]
