"""The order of each product's operations, with their alternatives, set-ups and waits."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.vocabulary import ratio
from goalprog.reading.sheet import few_of
from goalprog.tables.vocabulary import documented_heading
from models.plant.routes import stops_of

Routes = dict[Item, list[Load]]
# A row of a routing: the step's number, if it has one, the machine, and its time, set-up and wait.
Step = tuple[float | None, Load, dict[str, Figure]]
# The machines that can do one step, each with its figures.
Stage = dict[Load, dict[str, Figure]]

LEAVE_OUT = {"skip": "Leave these products out"}
ANY_OR_EACH = {"any": "On any one of them", "each": "On each of them in turn"}
_ALTERNATIVES = {
    **ANY_OR_EACH,
    "first": "Always on the first",
    **LEAVE_OUT,
}
_RETURNS = {"keep": "Plan each visit", "merge": "Do all its work there on the first visit", **LEAVE_OUT}


def stages_of(steps: list[Step]) -> list[Stage]:
    """Return a routing in its order. Rows with one number are alternatives, unless they name one machine.

    Successive steps on one machine are one visit, unless the lot waits between them.
    """
    if all(number is not None for number, _, _ in steps):
        steps = sorted(steps, key=lambda step: step[0] or 0)
    else:
        steps = [(None, load, figures) for _, load, figures in steps]
    stages: list[Stage] = []
    last_number = None
    for number, load, figures in steps:
        is_same_step = number is not None and number == last_number
        if is_same_step and load not in stages[-1]:
            stages[-1][load] = figures
        elif not is_same_step or figures != stages[-1][load]:
            stages.append({load: figures})
        last_number = number
    visits: list[Stage] = []
    for stage in stages:
        load = next(iter(stage))
        goes_on = visits and list(visits[-1]) == list(stage) == [load]
        if goes_on and not visits[-1][load].get("wait", Figure(0.0)).value:
            visits[-1] = {load: _together(visits[-1][load], stage[load])}
        else:
            visits.append(stage)
    return visits


def _together(first: dict[str, Figure], second: dict[str, Figure]) -> dict[str, Figure]:
    return first | {kind: sum_of(figure, first.get(kind)) for kind, figure in second.items()}


def sum_of(first: Figure, second: Figure | None) -> Figure:
    """Return the sum of two times, in the unit of the first."""
    if second is None:
        return first
    converted = second.times(ratio(second.unit, first.unit) or 1)
    return Figure(added([first.value, converted.value]), first.unit or second.unit)


def routes_of(items: Items, loads: Loads, ledger: Ledger) -> tuple[Routes, set[Item]]:
    """Return the machines that each product may visit, in order, and the products that the user leaves out.

    It books each operation's times on its machine.
    """
    listed = {load for steps in loads.steps.values() for _, load, _ in steps}
    dropped = _settle_alternatives(loads, ledger) | _settle_returns(loads, ledger)
    routes: Routes = {}
    for item, steps in loads.steps.items():
        operations = [operation for stage in stages_of(steps) for operation in stage.items()]
        routes[item] = list(dict.fromkeys(load for load, _ in operations))
        for load, figures in operations:
            for kind, figure in figures.items():
                loads.add(load, kind, item, figure)
    for load in listed.difference(*routes.values()):
        if not load.figures["time"]:
            loads.drop(load)
    _read_route_cells(items, loads, routes, ledger)
    return routes, dropped


def _settle_alternatives(loads: Loads, ledger: Ledger) -> set[Item]:
    """Apply the user's reading of steps with several machines, and return the products to leave out."""
    choices = {
        item: stage for item, steps in loads.steps.items() for stage in stages_of(steps) if len(stage) > 1
    }
    if not choices:
        return set()
    names = [f"{item.name} ({' or '.join(load.name for load in stage)})" for item, stage in choices.items()]
    text = f"Some steps name several machines: {few_of(names)}. Where is such a step done?"
    # A step may list the people that it needs beside its machine.
    likely: str | None = "any"
    if any(load.is_labour for stage in choices.values() for load in stage):
        likely = None
    answer = ledger.ask("", "alternatives", text, _ALTERNATIVES, likely)
    if answer == "any":
        return set()
    for item in choices:
        kept = 1 if answer != "each" else None
        operations = [pair for stage in stages_of(loads.steps[item]) for pair in list(stage.items())[:kept]]
        loads.steps[item] = _numbered([{load: figures} for load, figures in operations])
    if answer == "skip":
        return set(choices)
    return set()


def _settle_returns(loads: Loads, ledger: Ledger) -> set[Item]:
    """Merge the visits of a lot that returns, if the user has chosen so, and return what to leave out."""
    returning = {}
    for item, steps in loads.steps.items():
        visits = [load for stage in stages_of(steps) for load in stage]
        if len(set(visits)) < len(visits):
            returning[item] = f"{item.name} ({next(load.name for load in visits if visits.count(load) > 1)})"
    text = f"Some lots return to a machine: {few_of(list(returning.values()))}. How is that planned?"
    if not returning or (answer := ledger.ask("", "returns", text, _RETURNS, "keep")) == "keep":
        return set()
    for item in returning:
        stages: list[Stage] = []
        for stage in stages_of(loads.steps[item]):
            stages.append({})
            for load, figures in stage.items():
                first = next((earlier for earlier in stages if load in earlier), stages[-1])
                first[load] = _together(first.get(load, {}), figures)
        loads.steps[item] = _numbered(stages)
    if answer == "skip":
        return set(returning)
    return set()


def _numbered(stages: list[Stage]) -> list[Step]:
    return [(float(number), *operation) for number, stage in enumerate(stages) for operation in stage.items()]


def _read_route_cells(items: Items, loads: Loads, routes: Routes, ledger: Ledger) -> None:
    """Take the routes that are written in one cell, such as "Paint>Saw"."""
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


def find_machine(loads: Loads, name: str) -> Load | None:
    return loads.directories["time"].find(name) or loads.directories["time"].resembling(name)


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
    """Return an order that all routes follow, if there is one. Without routes, their turns give it."""
    if all(machine.turn is not None for machine in machines):
        machines = sorted(machines, key=lambda machine: machine.turn or 0)
    sorter = TopologicalSorter(dict.fromkeys(machines, ()))
    for first, second in {pair: None for route in routes.values() for pair in pairwise(route)}:
        sorter.add(second, first)
    try:
        return [it for it in sorter.static_order() if it in machines] if routes else machines
    except CycleError:
        return machines
