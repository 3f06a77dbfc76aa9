"""The table of operations, for a plant whose routings the shop table cannot hold."""

import re
from collections import defaultdict

from goalprog.importing.ledger import WHOLE_TABLE
from goalprog.importing.names import are_unlike_processes
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import ANY_OR_EACH, stages_of
from goalprog.importing.plant.units import converted
from goalprog.importing.week.machines import kind_of, machines_in
from goalprog.importing.week.notes import remarks_in
from goalprog.importing.week.words import says, says_only
from goalprog.tables.columns import NAMES, ROUTE, Key
from goalprog.tables.draft import Entry
from models.errors import listed
from models.plant.routes import stops_of

_EITHER_MACHINE = re.compile(r"(?i)(?<!not )\beither (?:machine|line|press)\b")
_KINDS = ("time", "setup", "wait")
# The machines that can do one step, each with its time, set-up and wait.
Stage = dict[Load, dict[str, Entry]]


def write_operations(assembly: Assembly) -> None:
    """Move the products' times into a table of operations, if a lot has a choice of machines or returns."""
    if all(_has_plain_steps(item, assembly) for item in assembly.products):
        return
    routings = {item: _routing_of(item, row, assembly) for row, item in enumerate(assembly.products)}
    for group in _like_machines(routings, assembly):
        if _are_alternatives(group, assembly):
            for item, stages in routings.items():
                if not _is_numbered(item, assembly):
                    routings[item] = _with_choice_of(group, stages)
    if not any(map(_needs_operations, routings.values())):
        return
    columns = assembly.columns
    machine_names = dict(zip(assembly.machines, columns[NAMES["machines"]], strict=True))
    rows = [
        (
            name,
            float(step),
            machine_names[machine],
            times.get("time") or 0.0,
            times.get("setup"),
            times.get("wait"),
        )
        for name, stages in zip(columns[NAMES["products"]], routings.values(), strict=True)
        for step, stage in enumerate(stages, start=1)
        for machine, times in stage.items()
    ]
    for key in [key for key in columns if key.group == "products" and key.kind in (*_KINDS, "route")]:
        del columns[key]
    for kind, entries in zip(("product", "step", "machine", *_KINDS), zip(*rows, strict=True), strict=True):
        if any(entry is not None for entry in entries):
            columns[Key(kind, "operations")] = list(entries)


def _has_plain_steps(item: Item, assembly: Assembly) -> bool:
    """Return whether a product's steps each have their own number and machine, and no machine only waits."""
    steps = assembly.loads.steps.get(item, [])
    numbers = {number for number, _, _ in steps} - {None}
    machines = {machine for _, machine, _ in steps}
    is_plain = 0 < len(steps) == len(numbers) == len(machines)
    return is_plain and not any(item in machine.figures.get("wait", ()) for machine in assembly.machines)


def _needs_operations(stages: list[Stage]) -> bool:
    visits = [machine for stage in stages for machine in stage]
    only_waits = any(
        times.get("wait") and not _is_work(times) for stage in stages for times in stage.values()
    )
    return len(visits) > len(stages) or len(set(visits)) < len(visits) or only_waits


def _is_work(times: dict[str, Entry]) -> bool:
    return bool(times.get("time") or times.get("setup"))


def _is_numbered(item: Item, assembly: Assembly) -> bool:
    return any(number is not None for number, _, _ in assembly.loads.steps.get(item, ()))


def _routing_of(item: Item, row: int, assembly: Assembly) -> list[Stage]:
    """Return a product's steps: those of its routing, and then any that only its columns of times give."""
    columns = assembly.columns
    in_columns = {
        machine: {kind: columns[key][row] for kind in _KINDS if (key := Key(kind, of=place)) in columns}
        for place, machine in enumerate(assembly.machines)
        if any(item in figures for figures in machine.figures.values())
    }
    stages: list[Stage] = []
    for stage in stages_of(assembly.loads.steps.get(item, [])):
        own: Stage = {
            machine: {
                kind: converted(figure, assembly.time_unit, machine, assembly.ledger)
                for kind, figure in figures.items()
            }
            for machine, figures in stage.items()
            if machine in in_columns and any(figure.value for figure in figures.values())
        }
        if own:
            stages.append(own)
    for machine, cells in in_columns.items():
        visits = [stage[machine] for stage in stages if machine in stage]
        if not visits and _is_work(cells):
            stages.append({machine: cells})
        # A set-up or a wait may come from another table than the routing.
        for kind in ("setup", "wait"):
            if not any(times.get(kind) for times in visits):
                for times in visits if kind == "setup" else visits[-1:]:
                    times[kind] = cells.get(kind)
    if item not in assembly.loads.steps and ROUTE in columns:
        names = dict(zip(assembly.machines, columns[NAMES["machines"]], strict=True))
        route = {name: place for place, name in enumerate(stops_of(str(columns[ROUTE][row])))}
        stages.sort(key=lambda stage: min(route.get(str(names[machine]), len(route)) for machine in stage))
    return stages


def _like_machines(routings: dict[Item, list[Stage]], assembly: Assembly) -> list[list[Load]]:
    """Return the groups of machines that may do the same work. Step numbers leave no such doubt."""
    visits = [
        {machine for stage in stages for machine in stage}
        for item, stages in routings.items()
        if not _is_numbered(item, assembly)
    ]
    machines = [machine for machine in assembly.machines if any(machine in visited for visited in visits)]
    by_kind = defaultdict(list)
    for machine in machines:
        by_kind[kind_of(machine)].append(machine)
    groups = [group for kind, group in by_kind.items() if not _are_stages(kind, group, assembly)]
    groups += _groups_in_remarks(machines, assembly)
    groups.append([machine for machine in machines if _is_line(machine, assembly)])
    groups.sort(key=len, reverse=True)
    groups.append([machine for machine in machines if _has_rates(machine, assembly)])
    kept: list[list[Load]] = []
    for group in groups:
        meet = any(len(visited.intersection(group)) > 1 for visited in visits)
        if meet and not any(set(group) & set(other) for other in kept):
            kept.append(group)
    return kept


def _are_stages(kind: frozenset[str], group: list[Load], assembly: Assembly) -> bool:
    """Return whether machines are only numbered, as Machine 1 and Machine 2 are in a flow shop."""
    words = " ".join(word for word in group[0].name.split() if not word.isdigit() and len(word) > 1)
    is_general = not kind or says(words, "stage")
    return is_general and not any(
        _has_rates(machine, assembly) or _cannot_make_some(machine, assembly) for machine in group
    )


def _has_rates(machine: Load, assembly: Assembly) -> bool:
    return any(
        load is machine and table.columns[place].meaning == "rate"
        for (table, place), load in assembly.loads.of_column.items()
    )


def _cannot_make_some(machine: Load, assembly: Assembly) -> bool:
    """Return whether a machine's column says "n/a" or the like for some product."""
    return any(
        says_only(table.text(row, table.columns[place]), "cannot")
        for (table, place), load in assembly.loads.of_column.items()
        if load is machine
        for row in table.rows("entry")
    )


def _is_line(machine: Load, assembly: Assembly) -> bool:
    """Return whether a machine may be one of several lines, whatever its name is."""
    if _has_rates(machine, assembly):
        return _cannot_make_some(machine, assembly)
    return any(
        says(column.heading.text, "line", "choice")
        and machine.place == table.column_name(column)
        and not table.having("sequence")
        for table in assembly.items.rows
        for column in table.having("station")
    )


def _groups_in_remarks(machines: list[Load], assembly: Assembly) -> list[list[Load]]:
    """Return the machines that a remark offers as a choice, as "on either the Mori or the Haas" does."""
    groups = []
    for remark in remarks_in(assembly.sources, assembly.tables):
        for clause in remark.replace(";", ",").replace(". ", ",").split(","):
            if says(clause, "either") and len(named := machines_in(clause, machines)) > 1:
                groups.append(named)
    return groups


def _are_alternatives(group: list[Load], assembly: Assembly) -> bool:
    names = listed([machine.name for machine in group])
    text = f"{names} have times for the same products. Where is a lot made?"
    likely = None
    if group in _groups_in_remarks(assembly.machines, assembly) or _is_called_a_choice(group, assembly):
        likely = "any"
    elif _look_like_stages(group) or len({machine.turn for machine in group} - {None}) == len(group):
        likely = "each"
    options = ANY_OR_EACH
    are_unlike = len({kind_of(machine) for machine in group}) == len(group)
    if are_unlike and not likely and not any(_is_line(machine, assembly) for machine in group):
        options = dict(reversed(ANY_OR_EACH.items()))
    return assembly.ledger.ask(group[0].name, "lines", text, options, likely, reach=WHOLE_TABLE) == "any"


def _is_called_a_choice(group: list[Load], assembly: Assembly) -> bool:
    """Return whether the table of these like machines says "any one", or ranks them as first and second."""
    are_alike = len({kind_of(machine) for machine in group}) == 1
    for table in assembly.items.rows:
        if not any(
            machine.place == table.column_name(column) for machine in group for column in table.columns
        ):
            continue
        if any(_EITHER_MACHINE.search(title.text) for title in table.titles) and len(group) == 2:
            return True
        if not are_alike:
            continue
        if any(says(title.text, "either") and says(title.text, "any") for title in table.titles):
            return True
        for column in table.having("skip", "version"):
            texts = {table.text(row, column) for row in table.rows("entry")}
            if any(says_only(text, "alternative") for text in texts):
                return True
    return False


def _look_like_stages(group: list[Load]) -> bool:
    """Return whether most of these machines are named after different kinds of work, and no two are alike."""
    working = [machine.name for machine in group if are_unlike_processes([machine.name])]
    are_unlike = len({kind_of(machine) for machine in group}) == len(group)
    are_most = 2 * len(working) > len(group) or 2 * len(working) == len(group) > 2
    return are_unlike and are_most and are_unlike_processes(working)


def _with_choice_of(group: list[Load], stages: list[Stage]) -> list[Stage]:
    """Return the steps with those on these machines made into one, in the place of the first."""
    joined: list[Stage] = []
    choice: Stage = {}
    for stage in stages:
        if not stage.keys() <= set(group) or stage.keys() & choice.keys():
            joined.append(stage)
            continue
        if not choice:
            joined.append(choice)
        choice.update(stage)
    # A wait after the last of the machines is a wait after whichever one is used.
    if wait := next((times["wait"] for times in choice.values() if times.get("wait")), None):
        for times in choice.values():
            times["wait"] = times.get("wait") or wait
    return joined
