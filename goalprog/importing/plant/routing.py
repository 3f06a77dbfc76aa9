"""The order of each product's operations, and what in it the shop table cannot hold."""

from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.reading.sheet import few_of
from goalprog.tables.vocabulary import documented_heading
from models.plant.routes import stops_of

Routes = dict[Item, list[Load]]
LEAVE_OUT = {"skip": "Leave these products out"}


def routes_of(items: Items, loads: Loads, ledger: Ledger) -> tuple[Routes, set[Item]]:
    """And the products that the user leaves out. It books each operation's times on its machine."""
    routes: Routes = {}
    returning, choosing = {}, {}
    for item, steps in loads.steps.items():
        if all(number is not None for number, _, _ in steps):
            firsts = []
            for _, group in groupby(sorted(steps, key=lambda step: step[0] or 0), lambda step: step[0]):
                first, *others = group
                firsts += [first, *(it for it in others if it[1] is first[1] and it[2] != first[2])]
                if any(it[1] is not first[1] for it in others):
                    choosing[item] = f"{item.name} ({' or '.join(it[1].name for it in (first, *others))})"
            steps = firsts
        visits = [load for load, _ in groupby(load for _, load, _ in steps)]
        routes[item] = [*dict.fromkeys(visits)]
        if len(routes[item]) < len(visits):
            returning[item] = f"{item.name} ({next(it.name for it in visits if visits.count(it) > 1)})"
        for _, load, figures in steps:
            for kind, figure in figures.items():
                loads.add(load, kind, item, figure)
    visited = {load for route in routes.values() for load in route}
    for load in {load for steps in loads.steps.values() for _, load, _ in steps} - visited:
        if not load.figures["time"]:
            loads.drop(load)
    dropped: set[Item] = set()
    for name, found, cause, way in (
        (
            "alternatives",
            choosing,
            "a choice of machines for one operation",
            {"first": "Use the first machine"},
        ),
        (
            "returns",
            returning,
            "a lot that returns to a machine",
            {"merge": "Do all its work there on the first visit"},
        ),
    ):
        text = (
            f"Only a table named operations, with the documented headings, can hold {cause}: "
            f"{few_of([*found.values()])}. What should the import do?"
        )
        if found and ledger.ask("", name, text, way | LEAVE_OUT) == "skip":
            dropped |= found.keys()
    for table, rows in items.rows.items():
        for column in table.having("route"):
            for row, item in rows.items():
                stops = {stop: find_machine(loads, stop) for stop in stops_of(table.text(row, column))}
                if strangers := [stop for stop, load in stops.items() if not load]:
                    ledger.obstacles.append(f"{table.place(row, column)}: '{strangers[0]}' is not a machine.")
                elif len(stops) < len(stops_of(table.text(row, column))):
                    ledger.obstacles.append(
                        f"{table.place(row, column)}: a lot that returns needs a table of operations."
                    )
                elif stops:
                    routes[item] = [*filter(None, stops.values())]
    return routes, dropped


def find_machine(loads: Loads, name: str) -> Load | None:
    return loads.directories["time"].find(name) or loads.directories["time"].resembling(name)


def without_subassemblies(items: Items, loads: Loads, ledger: Ledger) -> set[Item]:
    """The products that the user leaves out, since one of their parts is itself made."""
    made = {item for load in loads.all for kind in ("time", "setup") for item in load.figures[kind]}
    parts = [
        load
        for load in loads.of_kind("use")
        if load not in loads.of_column.values()
        and (items.directory.find(load.name) in made or loosely(load.name) in items.strangers)
    ]
    text = (
        f"goalprog cannot model sub-assemblies, and the files say how {few_of([it.name for it in parts])} "
        f"{'are' if parts[1:] else 'is'} made. What should it do with the products that contain "
        f"{'them' if parts[1:] else 'it'}?"
    )
    options = {"bought": "Count the part as a material, without its own work"} | LEAVE_OUT
    if parts and ledger.ask("", "sub-assemblies", text, options) == "skip":
        return {item for load in parts for item in load.figures["time"]}
    return set()


def place_setups(items: Items, loads: Loads, machines: list[Load], ledger: Ledger) -> None:
    """Those of wide tables, and their waits. A heading need not say which machine it is for."""
    for table, column in loads.spare if machines else ():
        heading, kind = column.heading, column.meaning
        name = (documented_heading(heading.text) or ("", ""))[1] or heading.name
        owner = find_machine(loads, name) if name else None
        owners = [owner] if owner in machines else machines
        if owners[1:]:
            options = {it.name: f"{'Only on' if kind == 'setup' else 'After'} {it.name}" for it in machines}
            if kind == "setup":
                text = f"{table.column_name(column)}: which machines need this set-up?"
                options, likely = {"each": "Each machine that the lot visits"} | options, "each"
                if sum(it.meaning == "setup" for _, it in loads.spare) > 1:
                    likely = ""
            else:
                text = f"{table.column_name(column)}: when does the lot wait?"
                before = [
                    it
                    for (own, place), it in loads.of_column.items()
                    if own is table and place < column.place and it in machines
                ]
                options["each"], likely = (
                    "After each machine",
                    (before or machines)[-1].name
                    if not heading_of(heading.text).has("wait") or before
                    else "each",
                )
            answer = ledger.ask(table.key, heading.text, text, options, likely or None)
            owners = [it for it in machines if answer in ("each", it.name)]
        for row, item in items.rows[table].items():
            if figure := loads.per_unit(table, row, column):
                for load in owners:
                    if (load is owner or load.visits(item)) and item not in load.figures[kind]:
                        load.figures[kind][item] = figure


def in_order(machines: list[Load], routes: Routes) -> list[Load]:
    """One that all routes follow, if there is one."""
    sorter = TopologicalSorter(dict.fromkeys(machines, ()))
    for first, second in {pair: None for route in routes.values() for pair in pairwise(route)}:
        sorter.add(second, first)
    try:
        return [it for it in sorter.static_order() if it in machines] if routes else machines
    except CycleError:
        return machines
