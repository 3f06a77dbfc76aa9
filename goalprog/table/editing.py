"""Changes to the rows of a draft. Columns and routes follow the machines and resources."""

from collections.abc import Sequence

from goalprog.table.columns import NAMES, PRICE, ROUTE, Group, Key
from goalprog.table.draft import Draft, Entry, free_name, shown
from models.plant.routes import stops_of

# Each row comes with the place that it has in the draft, or None if it is new.
Rows = Sequence[tuple[int | None, Sequence[Entry]]]


def with_rows(draft: Draft, keys: Sequence[Key], rows: Rows) -> Draft:
    """`keys` are the columns of `rows`: all that the draft has for one group, the names first."""
    group = keys[0].group
    places = {origin: place for place, (origin, _) in enumerate(rows)}
    columns = {key: cells for key, cells in draft.columns.items() if key.column.per != group}
    for key, cells in draft.columns.items():
        if key.column.per == group and key.of in places:
            columns[key._replace(of=places[key.of])] = cells
    columns |= {key: tuple(cells[c] for _, cells in rows) for c, key in enumerate(keys)}
    if group == "machines":
        # A name that is blank for the moment must not drop the machine from the routes.
        names = {name.casefold(): "" for name in draft.machines} | {
            draft.machines[origin].casefold(): shown(cells[0]) or draft.machines[origin]
            for origin, cells in rows
            if origin is not None
        }
        columns[ROUTE] = tuple(rerouted(shown(route), names) or None for route in draft[ROUTE])
    return Draft(columns)


def rerouted(route: str, names: dict[str, str]) -> str:
    """`names` has the new name for each old one, case-folded. A machine without a new name is skipped."""
    stops = stops_of(route)
    renamed = [names.get(stop.casefold(), stop) for stop in stops]
    return route if renamed == stops else ">".join(filter(None, renamed))


def with_routes(draft: Draft) -> Draft:
    """Each empty route is filled in column order."""
    work = [
        (name, draft[Key("time", of=of)], draft[Key("setup", of=of)])
        for of, name in enumerate(draft.machines)
    ]
    routes = (
        route or ">".join(name for name, times, setups in work if times[row] or setups[row]) or None
        for row, route in enumerate(draft[ROUTE])
    )
    return draft.with_column(ROUTE, routes)


def with_income_as(draft: Draft, key: Key) -> Draft:
    """The same numbers as incomes, or as prices."""
    return draft.without_column(PRICE).with_column(key, draft[draft.income_key])


def with_another(draft: Draft, group: Group) -> Draft:
    names, keys = draft.names(group), draft.keys(group)
    name = free_name(f"{group[:-1].capitalize()} {len(names) + 1}", [*names])
    new = [name if key == NAMES[group] else None for key in keys]
    return with_rows(draft, keys, [*enumerate(draft.rows_of(keys)), (None, new)])


def with_machine_earlier(draft: Draft, place: int) -> Draft:
    keys = draft.keys("machines")
    rows = [*enumerate(draft.rows_of(keys))]
    rows.insert(place - 1, rows.pop(place))
    return with_rows(draft, keys, rows)
