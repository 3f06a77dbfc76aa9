"""Putting together a plant's machines from its shop table, its operations and its table of machines."""

import re
from collections import defaultdict
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from goalprog.reading.further_table import FurtherTable
from goalprog.reading.shop_table import ShopTable
from goalprog.reading.source import Source
from goalprog.tables.columns import NAMES, Key
from goalprog.tables.draft import check_size
from goalprog.tables.references import machine_lookup
from goalprog.tables.text import Entry, shortened, shown

_NAME = NAMES["machines"]
_OPERATION_MACHINE = Key("machine", "operations")
# The number or letter that tells Lathe 1 from Lathe 2.
_NUMBERING = re.compile(r"[\d\W_]+|(?<=[ _-])\w$")
_LEAST_SIMILARITY = 0.8
# Comparing every two names would be slow for more than this.
_MOST_NAMES_COMPARED = 200


class MachineList:
    """The columns of a draft's machines, and which cell each entry came from.

    The machines with time columns come first, since their order is that of a flow shop.
    """

    def __init__(self, shop: ShopTable, operations: FurtherTable | None, table: FurtherTable | None) -> None:
        self._shop = shop
        self.columns = {key: list(cells) for key, cells in shop.columns.items() if key.group == "machines"}
        self.faults: list[str] = []
        self.notes: list[str] = []
        self._sources: dict[tuple[Key, int], Source | None] = {}

        listed = _names_in(table, _NAME)
        used = _names_in(operations, _OPERATION_MACHINE)
        check_size(0, max(len(listed), len(used)))
        if operations:
            self._add_machines(listed, used, _in_order_of_work(operations))
        if table:
            self._read_facts(table)

    def source_of(self, key: Key, index: int) -> Source | None:
        """Return the cell that an entry came from."""
        return self._sources.get((key, index)) or self._shop.source_of(key, index)

    @property
    def _names(self) -> list[str]:
        return [shown(name) for name in self.columns[_NAME]]

    def _add_machines(
        self, listed: dict[str, Source | None], used: dict[str, Source | None], order: list[str]
    ) -> None:
        """Add the machines that have no time column, in the machines table's order if that has them all."""
        with_times = machine_lookup(self._names)
        # A second row for a machine, in other capitals, is no further machine unless a step spells it so.
        first_listed = {name.casefold(): name for name in reversed(listed)}
        listed = {
            name: cell
            for name, cell in listed.items()
            if name in used or first_listed[name.casefold()] == name
        }
        in_table = machine_lookup(listed)
        # Spellings that differ only in their capitals are one machine, and the first counts.
        spellings: dict[str, str] = {}
        working = dict.fromkeys(
            in_table(name) or spellings.setdefault(name.casefold(), name)
            for name in order
            if not with_times(name)
        )
        new_in_table = [name for name in listed if not with_times(name)]
        unlisted = [name for name in working if name not in listed]
        for name in dict.fromkeys([*working, *new_in_table] if unlisted else new_in_table):
            self._sources[_NAME, len(self.columns[_NAME])] = listed.get(name) or used.get(name)
            for key, cells in self.columns.items():
                cells.append(name if key == _NAME else None)

        for name in new_in_table:
            if name not in working:
                self._report_idle(name, listed[name], unlisted)
        if len(self._names) <= _MOST_NAMES_COMPARED:
            self._note_slips(unlisted, used)

    def _report_idle(self, name: str, source: Source | None, unlisted: list[str]) -> None:
        """Report a listed machine that no step uses. If a step names one much like it, that is a fault."""
        assert source
        similar = _similar_name(name, unlisted[:_MOST_NAMES_COMPARED])
        if similar:
            self.faults.append(f"{source.place}: no step uses this machine. Is it {shortened(similar)}?")
        else:
            self.notes.append(f"{source.place}: no step uses this machine.")

    def _note_slips(self, unlisted: list[str], used: dict[str, Source | None]) -> None:
        """Note each machine that only the operations name, and that looks like another one mistyped."""
        known = [name for name in self._names if name not in unlisted]
        for name in (name for name in used if name in unlisted):
            similar = _similar_name(name, known)
            source = used[name]
            if similar and source:
                doubt = f"{shortened(name)} was read as a machine of its own. Is it {shortened(similar)}?"
                self.notes.append(f"{source.place}: {doubt}")
            known.append(name)

    def _read_facts(self, table: FurtherTable) -> None:
        """Enter what the machines table says. What the shop table says otherwise is a fault."""
        names = self._names
        lookup = machine_lookup(names)
        for key in table.columns:
            self.columns.setdefault(key, [None] * len(names))
        first_rows: dict[str, Source] = {}
        for row, entry in enumerate(table.columns[_NAME]):
            source = table.source_of(_NAME, row)
            assert source
            typed = shown(entry)
            name = lookup(typed)
            if not typed:
                self.faults.append(f"{source.place}: the name is missing.")
            elif not name:
                cause = f"the products have no time on a machine '{shortened(typed)}'.{lookup.hint(typed)}"
                self.faults.append(f"{source.place}: {cause}")
            elif name in first_rows:
                other = first_rows[name].row_number
                self.faults.append(f"{source.place}: this machine is in row {other} too. Give it one row.")
            else:
                first_rows[name] = source
                for key in table.columns.keys() - {_NAME}:
                    self._enter(key, names.index(name), table.columns[key][row], table.source_of(key, row))

    def _enter(self, key: Key, index: int, entry: Entry, source: Source | None) -> None:
        if entry is None or not source:
            return
        earlier = self.columns[key][index]
        other = self._shop.source_of(key, index)
        if earlier is not None and earlier != entry and other:
            self.faults.append(
                f"{source.place}: this says {shortened(shown(entry))}, but {other.place} says "
                f"{shortened(shown(earlier))}. Keep one of them."
            )
        self.columns[key][index] = entry
        self._sources[key, index] = source


def _names_in(table: FurtherTable | None, key: Key) -> dict[str, Source | None]:
    """Return each name in a column of a table, with the first cell that has it."""
    names: dict[str, Source | None] = {}
    if table:
        for row, name in enumerate(table.columns[key]):
            if isinstance(name, str) and name not in names:
                names[name] = table.source_of(key, row)
    return names


def _in_order_of_work(operations: FurtherTable) -> list[str]:
    """Return the operations' machines in an order that every routing keeps, if there is one.

    Beyond that they go as they first come, but with Lathe 1, Lathe 2 and so on together and by number.
    """
    columns = [operations.columns[Key(kind, "operations")] for kind in ("product", "step", "machine")]
    steps_by_product: dict[Entry, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    names: dict[str, None] = {}
    for product, step, machine in zip(*columns, strict=True):
        if isinstance(machine, str):
            names[machine] = None
            if isinstance(step, float):
                steps_by_product[product][step].append(machine)

    stems = {stem: place for place, stem in enumerate(dict.fromkeys(map(_stem, names)))}
    preferred = sorted(names, key=lambda name: (stems[_stem(name)], len(name), name))
    places = {name: place for place, name in enumerate(preferred)}
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(preferred, ()))
    for steps in steps_by_product.values():
        for earlier, later in pairwise(sorted(steps)):
            for machine in set(steps[later]):
                sorter.add(machine, *set(steps[earlier]))
    try:
        sorter.prepare()
    except CycleError:
        return preferred
    order = []
    ready: list[str] = []
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=places.__getitem__)
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return order


def _similar_name(name: str, others: list[str]) -> str:
    """Return a name that differs from this one by a slip of the hand, and not by its number, or else ""."""
    stem = _stem(name)
    by_stem = {_stem(other): other for other in others if _stem(other) != stem}
    similar = get_close_matches(stem, by_stem, n=1, cutoff=_LEAST_SIMILARITY)
    return by_stem[similar[0]] if similar else ""


def _stem(name: str) -> str:
    return _NUMBERING.sub("", shortened(name)).casefold()
