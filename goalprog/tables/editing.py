"""Edits to the rows of a draft. Each returns a new draft.

When rows are added, moved, renamed or removed, the columns, routes and other tables that name them follow.
"""

from collections.abc import Mapping, Sequence

from goalprog.tables.columns import DUE, FAMILY, MAX, NAMES, NO_LIMIT, PRICE, ROUTE, SINGULAR, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.following import following_family, following_machines, following_products, new_names
from goalprog.tables.text import Entry, distinct_names, free_name, shown
from models.plant.routes import stops_of

__all__ = [
    "Rows",
    "distinct_names",
    "rerouted",
    "with_another",
    "with_cell",
    "with_family_renamed",
    "with_income_as",
    "with_machine_earlier",
    "with_operations_from_times",
    "with_routes",
    "with_row",
    "with_rows",
    "with_table",
    "without_row",
    "without_table",
]

# Edited rows. Each is a pair: the index that the row has in the draft, or None if it is new, and its cells.
Rows = Sequence[tuple[int | None, Sequence[Entry]]]

# Steps are numbered 10, 20, 30 by custom, which leaves room between them.
_STEP_SPACING = 10.0


def with_rows(draft: Draft, keys: Sequence[Key], rows: Rows) -> Draft:
    """Return the draft with `rows` in place of all the rows of one group.

    `keys` are the columns of `rows`. They must be all that the draft has for that group, the names first.
    """
    group = keys[0].group
    columns = _columns_following_rows(draft, group, rows)
    for position, key in enumerate(keys):
        columns[key] = tuple(cells[position] for _, cells in rows)
    edited = Draft(columns)
    origins = [origin for origin, _ in rows]
    if group == "products":
        return following_products(draft, edited, origins)
    if group == "machines":
        names = new_names(draft.machines, edited.machines, origins)
        any_case = {old.casefold(): new for old, new in names.items()} | names
        routes = [rerouted(shown(route), any_case) or None for route in draft[ROUTE]]
        return following_machines(draft, edited.with_column(ROUTE, routes), names)
    return edited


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
    """Return the draft with one more product, machine, resource or order, with a name and nothing else."""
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


def with_cell(draft: Draft, key: Key, row: int, entry: Entry) -> Draft:
    """Return the draft with one cell changed. An optional column is added if need be."""
    keys = draft.keys(key.group)
    if key not in keys:
        keys.append(key)
    rows = [list(cells) for cells in draft.rows_of(keys)]
    rows[row][keys.index(key)] = entry
    return with_rows(draft, keys, list(enumerate(rows)))


def with_table(draft: Draft, group: Group) -> Draft:
    """Return the draft with an empty further table, such as the orders, unless it has one."""
    if group in draft.tables:
        return draft
    draft = draft.with_column(NAMES[group])
    if group == "orders":
        return draft.with_column(DUE)
    return draft


def without_table(draft: Draft, group: Group) -> Draft:
    """Return the draft without one of its further tables."""
    return Draft({key: cells for key, cells in draft.columns.items() if key.group != group})


def with_row(draft: Draft, group: Group, cells: Mapping[str, Entry]) -> Draft:
    """Return the draft with one more row in a further table, given as its cells by their kinds.

    A first order leaves each product's max as it was.
    """
    longer = with_table(draft, group)
    keys = dict.fromkeys([*longer.keys(group), *(Key(kind, group) for kind in cells)])
    columns = {key: (*longer[key], cells.get(key.kind)) for key in keys}
    return _with_maximums_of(draft, Draft({**longer.columns, **columns}))


def without_row(draft: Draft, group: Group, row: int) -> Draft:
    """Return the draft without one row of a group. The last order's going leaves each max as it was."""
    keys = draft.keys(group)
    rows = [(index, cells) for index, cells in enumerate(draft.rows_of(keys)) if index != row]
    return _with_maximums_of(draft, with_rows(draft, keys, rows))


def _with_maximums_of(before: Draft, after: Draft) -> Draft:
    """Return the later draft with each empty max written out, if the orders have changed what it means."""
    if before.has_orders == after.has_orders:
        return after
    if after.has_orders:
        return after.with_column(MAX, [NO_LIMIT if entry is None else entry for entry in before[MAX]])
    pairs = zip(before[MAX], before.values(MAX), strict=True)
    return after.with_column(MAX, [meant if entry is None else entry for entry, meant in pairs])


def with_family_renamed(draft: Draft, old: str, new: str) -> Draft:
    """Return the draft with a family under another name, in its products, changeovers and machines."""
    pairs = zip(draft[FAMILY], draft.references.product_families, strict=True)
    renamed = draft.with_column(FAMILY, [new if family == old else entry for entry, family in pairs])
    return following_family(draft, renamed, {old: new})


def with_operations_from_times(draft: Draft) -> Draft:
    """Return the draft with its times, set-ups, waits and routes moved into a table of operations.

    A product that has operations already keeps just those.
    """
    draft = with_table(draft, "operations")
    routed = {draft.references.product(name) for name in draft.names("operations")}
    kinds = ("product", "step", "machine", "time", "setup", "wait")
    keys = [Key(kind, "operations") for kind in kinds]
    rows = draft.rows_of(keys)
    machines = distinct_names(draft.machines)
    routes = with_routes(draft)[ROUTE]
    for row, product in enumerate(distinct_names(draft.products)):
        if product in routed:
            continue
        for place, stop in enumerate(stops_of(shown(routes[row])), start=1):
            machine = draft.references.machine(stop)
            times: list[Entry] = [None, None, None]
            if machine:
                station = machines.index(machine)
                times = [draft[Key(kind, of=station)][row] for kind in ("time", "setup", "wait")]
            rows.append((product, _STEP_SPACING * place, machine or stop, *times))

    columns = {
        key: cells for key, cells in draft.columns.items() if key.column.per != "machines" and key != ROUTE
    }
    for position, key in enumerate(keys):
        cells = tuple(cells[position] for cells in rows)
        if key in columns or any(cell is not None for cell in cells):
            columns[key] = cells
    return Draft(columns)
