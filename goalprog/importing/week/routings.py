"""What a routing says beyond one machine for each step: a choice of machines, and work done outside."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from goalprog.importing.headings import stems_of
from goalprog.importing.ledger import WHOLE_TABLE
from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import ANY_OR_EACH, Step, sum_of
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import few_of

_OR = re.compile(r",? +(?:or|oder|ou|o|lub|albo) +")
_LISTED = re.compile(r" *[,;/|] *")
_LAST_NUMBER = re.compile(r"(?:\d+|\b[A-Z])$")


def keep_one_version(assembly: Assembly) -> None:
    """Keep one routing of each product, where a table holds several versions of it."""
    for table, rows in assembly.items.rows.items():
        for column in table.having("version")[:1]:
            versions: dict[Item, dict[str, None]] = {}
            for row, item in rows.items():
                versions.setdefault(item, {})[table.text(row, column)] = None
            rivals = {name: name for names in versions.values() if len(names) > 1 for name in names}
            if not rivals or not _repeats_steps(table, rows):
                continue
            text = f"{table.column_name(column)}: some products have several routings. Which one counts?"
            options = {name or "empty": name or "The one without a name" for name in rivals}
            answer = assembly.ledger.ask(table.key, column.heading.text, text, options, reach=WHOLE_TABLE)
            for item, names in versions.items():
                kept = next((name for name in names if (name or "empty") == answer), next(iter(names)))
                own_rows = [row for row in _routed_rows(table, rows) if rows[row] is item]
                steps = assembly.loads.steps[item]
                if len(own_rows) == len(steps):
                    pairs = zip(own_rows, steps, strict=True)
                    steps[:] = [step for row, step in pairs if table.text(row, column) == kept]


def _routed_rows(table: Table, rows: dict[int, Item]) -> list[int]:
    return [row for row in rows if any(table.text(row, column) for column in table.having("station")[:1])]


def _repeats_steps(table: Table, rows: dict[int, Item]) -> bool:
    """Return whether the versions are whole routings, and not just the numbers of one step's alternatives."""
    numbers = table.having("sequence")[:1]
    if not numbers:
        return True
    version = table.having("version")[0]
    steps = Counter((item, table.text(row, version)) for row, item in rows.items())
    lengths: dict[Item, list[int]] = {}
    for (item, _), count in steps.items():
        lengths.setdefault(item, []).append(count)
    return any(len(counts) > 1 and min(counts) > 1 for counts in lengths.values()) or says(
        version.heading.text, "variant"
    )


def join_like_operations(assembly: Assembly) -> None:
    """Ask about a routing without step numbers that names one operation for several machines."""
    for table, rows in assembly.items.rows.items():
        naming = [column for column in table.having("skip") if column.heading.has("operation")]
        if not naming or table.having("sequence"):
            continue
        operations: dict[Item, list[str]] = {}
        for row in _routed_rows(table, rows):
            operations.setdefault(rows[row], []).append(table.text(row, naming[0]) or str(row))
        repeated = [name for names in operations.values() for name, after in pairwise(names) if name == after]
        text = (
            f"{table.name}: {few_of(list(dict.fromkeys(repeated)))} has several machines. Where is it done?"
        )
        if not repeated:
            continue
        answer = assembly.ledger.ask(table.key, "operations", text, ANY_OR_EACH, reach=WHOLE_TABLE)
        for item, names in operations.items():
            steps = assembly.loads.steps[item]
            numbers = list(range(len(names)))
            if answer == "any":
                numbers = [number for number, (_, run) in enumerate(groupby(names)) for _ in run]
            if len(numbers) == len(steps):
                steps[:] = [(float(number), *step[1:]) for number, step in zip(numbers, steps, strict=True)]


def add_alternatives(assembly: Assembly) -> None:
    """Give each machine a step of its own where a cell names several, or a further column names another."""
    loads = assembly.loads
    known = listed_machines(assembly)
    routed = dict.fromkeys(load for steps in loads.steps.values() for _, load, _ in steps)
    parts = {load: names for load in routed if len(names := names_in(load.name, known)) > 1}
    others = _alternatives_in_columns(assembly)
    for item, steps in loads.steps.items():
        if item not in others and not any(load in parts for _, load, _ in steps):
            continue
        widened: list[Step] = []
        is_numbered = all(number is not None for number, _, _ in steps)
        for place, (number, load, figures) in enumerate(steps):
            options = [(name, figures) for name in parts.get(load, [load.name])]
            options += [
                (name, figures | own)
                for name, own in others.get(item, {}).get((number, loosely(load.name)), ())
            ]
            if not is_numbered:
                number = float(place)
            widened += [(number, loads.named("time", name, load.place), dict(own)) for name, own in options]
        steps[:] = widened
    for load in parts:
        loads.drop(load)


def listed_machines(assembly: Assembly) -> Directory[str]:
    """Return the machines that have times, or a row in any other table."""
    names = [load.name for load in assembly.loads.of_kind("time")]
    for table in assembly.tables:
        if table.kind != "products":
            names += [
                table.text(row, column) for column in table.having("station") for row in table.rows("entry")
            ]
    known: Directory[str] = Directory()
    for name in names:
        known.add(loosely(name), [name])
    return known


def names_in(text: str, known: Directory[str]) -> list[str]:
    """Return the machines in a cell such as "Lathe 1 or 2" or "L1/L2". "Cut/sew" is one machine."""
    first, *others = (name for part in _OR.split(text) for name in _LISTED.split(part) if name)
    names = [first]
    for name in others:
        if _LAST_NUMBER.fullmatch(name):
            name = _LAST_NUMBER.sub(name, first)
        names.append(name)
    kinds = {frozenset(word for word in stems_of(_LAST_NUMBER.sub("", name))) for name in names}
    are_numbered = len(kinds) == 1 and all(map(_LAST_NUMBER.search, names))
    if _OR.search(text) or are_numbered or all(map(known.find, names)):
        return list(dict.fromkeys(names))
    return [text]


def _alternatives_in_columns(
    assembly: Assembly,
) -> dict[Item, dict[tuple[float | None, str], list[tuple[str, dict[str, Figure]]]]]:
    """Return the further machines of each product's steps, each with the figures that are its own."""
    found: dict[Item, dict[tuple[float | None, str], list[tuple[str, dict[str, Figure]]]]] = {}
    for table, rows in assembly.items.rows.items():
        columns, stations = table.having("alternative"), table.having("station")
        kinds = {kind: table.having(f"alternative {kind}") for kind in ("time", "setup")}
        for row, item in rows.items() if columns and stations else ():
            number = next(
                (size_of(table.sheet.rows[row][column.place]) for column in table.having("sequence")), None
            )
            for place, column in enumerate(columns):
                if len(name := table.text(row, column)) < 2 or (says(name, "undated") and len(name) < 5):
                    continue
                own = {
                    kind: figure
                    for kind, found in kinds.items()
                    for beside in found[place : place + 1]
                    if (figure := assembly.loads.per_unit(table, row, replace(beside, meaning=kind)))
                }
                step = number, loosely(table.text(row, stations[0]))
                found.setdefault(item, {}).setdefault(step, []).append((name, own))
    return found


def make_outside_steps_waits(assembly: Assembly) -> None:
    """Turn each step that only takes a lead time into a wait after the step before it."""
    loads = assembly.loads
    outside: dict[Load, None] = {}
    untimed: dict[str, None] = {}
    for steps in loads.steps.values():
        if all(number is not None for number, _, _ in steps):
            steps.sort(key=lambda step: step[0] or 0)
        kept: list[Step] = []
        for number, load, figures in steps:
            wait = _lead_time(load, figures)
            if wait is None or not kept:
                kept.append((number, load, figures if wait is None else {"wait": wait}))
                if says(load.name, "outside") and wait is None and not any(map(str.isdigit, load.name)):
                    untimed[load.name] = None
                continue
            outside[load] = None
            before = [step for step in kept if step[0] is not None and step[0] == kept[-1][0]] or kept[-1:]
            for _, _, earlier in before:
                earlier["wait"] = sum_of(wait, earlier.get("wait"))
        steps[:] = kept
    still_used = {load for steps in loads.steps.values() for _, load, _ in steps}
    for load in outside.keys() - still_used:
        loads.drop(load)
    if outside:
        names = few_of([load.name for load in outside])
        assembly.ledger.guesses.append(f"At {names} a lot only waits, and takes up none of your machines.")
    if untimed:
        assembly.ledger.warnings.append(
            f"{few_of(list(untimed))} has no lead time, so it is planned like a machine of your own."
        )


def _lead_time(load: Load, figures: dict[str, Figure]) -> Figure | None:
    """Return how long a step takes if it is only a wait, or else None."""
    work = [figure for kind, figure in figures.items() if kind != "wait" and figure.value]
    if not work and "wait" in figures and figures["wait"].value:
        return figures["wait"]
    if says(load.name, "outside") and len(work) == 1 and work[0].unit == "day":
        return work[0]
    return None
