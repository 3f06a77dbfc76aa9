"""Edits to the rows of a draft. Each returns a new draft.

When machines or resources are added, moved, renamed or removed, their columns and the routes follow them.
"""

from collections.abc import Sequence

from goalprog.tables.columns import NAMES, PRICE, ROUTE, SINGULAR, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.text import Entry, free_name, shown
from models.plant.routes import stops_of

# Edited rows. Each is a pair: the index that the row has in the draft, or None if it is new, and its cells.
Rows = Sequence[tuple[int | None, Sequence[Entry]]]


def with_rows(draft: Draft, keys: Sequence[Key], rows: Rows) -> Draft:
    """Return the draft with `rows` in place of all the rows of one group.

    `keys` are the columns of `rows`. They must be all that the draft has for that group, the names first.
    """
    group = keys[0].group
    columns = _columns_following_rows(draft, group, rows)
    for position, key in enumerate(keys):
        columns[key] = tuple(cells[position] for _, cells in rows)
    if group == "machines":
        new_names = _new_machine_names(draft, rows)
        columns[ROUTE] = tuple(rerouted(shown(route), new_names) or None for route in draft[ROUTE])
    return Draft(columns)


def _columns_following_rows(draft: Draft, group: Group, rows: Rows) -> dict[Key, tuple[Entry, ...]]:
    """Return the draft's columns, with those of each machine or resource moved or dropped with its row."""
    new_indexes = {old_index: new_index for new_index, (old_index, _) in enumerate(rows)}
    columns = {}
    for key, cells in draft.columns.items():
        if key.column.per != group:
            columns[key] = cells
        elif key.of in new_indexes:
            columns[key._replace(of=new_indexes[key.of])] = cells
    return columns


def distinct_names(names: Sequence[str]) -> list[str]:
    """Return the names by which routes and goals refer to these machines, products or resources.

    While a name is blank or is used twice, it has a stand-in such as "Saw (2)". So no edit ever merges two
    machines in a route, and each follows its own machine when the names are put right.
    """
    distinct: list[str] = []
    taken = set(names)
    seen = set()
    for number, name in enumerate(names, start=1):
        if not name or name in seen:
            name = free_name(name or f"No name {number}", list(taken))
            taken.add(name)
        seen.add(name)
        distinct.append(name)
    return distinct


def _new_machine_names(draft: Draft, rows: Rows) -> dict[str, str]:
    """Return each machine's new name by its old one, exact and case-folded. A removed one's is ""."""
    old_names = distinct_names(draft.machines)
    new_names = dict.fromkeys(old_names, "")
    typed_names = distinct_names([shown(cells[0]) for _, cells in rows])
    for (old_index, _), new_name in zip(rows, typed_names, strict=True):
        if old_index is not None:
            new_names[old_names[old_index]] = new_name
    return {old.casefold(): new for old, new in new_names.items()} | new_names


def rerouted(route: str, names: dict[str, str]) -> str:
    """Return a route with its machines renamed, or as it was written if none of them changes.

    `names` has the new name for each old one, exact or case-folded. A new name of "" drops the stop.
    """
    stops = stops_of(route)
    renamed = [names.get(stop, names.get(stop.casefold(), stop)) for stop in stops]
    if renamed == stops:
        return route
    return ">".join(stop for stop in renamed if stop)


def with_routes(draft: Draft) -> Draft:
    """Return the draft with each empty route filled with the product's machines, in column order."""
    machines_used: list[list[str]] = [[] for _ in draft.products]
    for index, machine in enumerate(draft.machines):
        times = draft[Key("time", of=index)]
        setups = draft[Key("setup", of=index)]
        for row, used in enumerate(machines_used):
            if times[row] or setups[row]:
                used.append(machine)

    routes: list[Entry] = []
    for row, route in enumerate(draft[ROUTE]):
        if route:
            routes.append(route)
        else:
            routes.append(">".join(machines_used[row]) or None)
    return draft.with_column(ROUTE, routes)


def with_income_as(draft: Draft, key: Key) -> Draft:
    """Return the draft with the same numbers taken as incomes or as prices. `key` is INCOME or PRICE."""
    return draft.without_column(PRICE).with_column(key, draft[draft.income_key])


def with_another(draft: Draft, group: Group) -> Draft:
    """Return the draft with one more product, machine or resource, which has a name and nothing else."""
    names = draft.names(group)
    keys = draft.keys(group)
    name = free_name(f"{SINGULAR[group].capitalize()} {len(names) + 1}", list(names))
    new_cells = [name if key == NAMES[group] else None for key in keys]
    old_rows = list(enumerate(draft.rows_of(keys)))
    return with_rows(draft, keys, [*old_rows, (None, new_cells)])


def with_machine_earlier(draft: Draft, place: int) -> Draft:
    """Return the draft with the machine at index `place` moved in front of the one before it."""
    keys = draft.keys("machines")
    rows = list(enumerate(draft.rows_of(keys)))
    moved = rows.pop(place)
    rows.insert(place - 1, moved)
    return with_rows(draft, keys, rows)
