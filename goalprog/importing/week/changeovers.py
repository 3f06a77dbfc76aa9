"""Changeovers, from grids and from lists, and the families by which they know the products."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.importing.week.changeover_rules import CHANGEOVERS, family_in
from goalprog.importing.week.lines import scaled
from goalprog.importing.week.machines import kind_of, machines_in, machines_named
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import FAMILY, NAMES, SET_FOR, Key
from goalprog.tables.draft import Entry
from models.plant.orders import ANY

_PARTED = re.compile(r"\\| / ")
_TIME_UNITS = {"minute": "Minutes", "hour": "Hours", "second": "Seconds"}


class Change(NamedTuple):
    """One changeover as a table gives it."""

    table: Table
    row: int
    origin: str
    target: str
    time: Figure


def write_changeovers(assembly: Assembly) -> None:
    """Add the table of changeovers, the products' families, and what each machine is set for."""
    tables = [
        table for table in assembly.tables if table.kind == CHANGEOVERS and _holds_times(table, assembly)
    ]
    changes = [change for table in tables for change in _both_ways(table, assembly)]
    named = {name for change in changes for name in (change.origin, change.target)}
    families = _families(named, assembly)
    known = _spellings(named, families, assembly)
    if strangers := sorted(named - known.keys()):
        assembly.ledger.left_out.append(
            f"The changeovers of {few_of(strangers)}: no planned product belongs there."
        )
    changes = [change for change in changes if change.origin in known and change.target in known]
    if not changes:
        for table in tables:
            assembly.ledger.warnings.append(
                f"{table.name} is left out: no column gives the products these families."
            )
        _leave_out_columns("limits", "set for", assembly)
        return
    names = dict(zip(assembly.products, assembly.columns[NAMES["products"]], strict=True))
    if ANY not in known.values() and (
        missing := [
            str(names[item]) for item in names if families.get(item, names[item]) not in known.values()
        ]
    ):
        assembly.ledger.warnings.append(f"No changeover is given for {few_of(missing)}, so none is planned.")
    if families:
        assembly.columns[FAMILY] = [families.get(item) for item in assembly.products]
    _write_rows(changes, known, assembly)
    _write_set_for(families, assembly)


def _holds_times(table: Table, assembly: Assembly) -> bool:
    headings = [table.columns[0].heading, *table.titles[:1]]
    is_money = any((heading.currency or heading.has("cost")) and not heading.is_timed for heading in headings)
    if table.having("into") and is_money:
        assembly.ledger.warnings.append(
            f"{table.name} is left out: goalprog plans with the times of changeovers, not their costs."
        )
        return False
    cells = assembly.items.cells[table]
    figures = (
        cells.figure(row, column) for row in table.rows("entry") for column in table.having("into", "time")
    )
    shown = next(
        (figure.unit for figure in figures if figure and figure.unit and not is_time(figure.unit)), ""
    )
    if (
        not shown
        or _stated_unit(table)
        or any(is_time(column.heading.unit) for column in table.having("time"))
    ):
        return True
    text = f"{table.name}: these changeovers are shown in '{shown}'. Are they times?"
    options = {**_TIME_UNITS, "skip": "They are not times, so leave them out"}
    answer = assembly.ledger.ask(table.key, "changeover unit", text, options, reach=WHOLE_COLUMN)
    if answer == "skip":
        assembly.ledger.left_out.append(f"{table.name}: as you chose.")
    return answer != "skip"


def _both_ways(table: Table, assembly: Assembly) -> list[Change]:
    """Return a table's changeovers. Of a grid that is filled on one side only, ask for the other side."""
    changes = list(_changes_in(table, assembly))
    between = [change for change in changes if loosely(change.origin) != loosely(change.target)]
    pairs = {(loosely(change.origin), loosely(change.target)) for change in between}
    names = {name for pair in pairs for name in pair}
    is_half = not any(pair[::-1] in pairs for pair in pairs) and 2 * len(pairs) == len(names) * (
        len(names) - 1
    )
    if not (table.having("into") and pairs and is_half):
        return changes
    text = f"{table.name}: only half of the grid is filled. Does a change back take as long?"
    options = {"yes": "Yes, it is the same both ways", "no": "No, it takes no time"}
    if assembly.ledger.ask(table.key, "changeovers back", text, options) == "no":
        return changes
    return changes + [change._replace(origin=change.target, target=change.origin) for change in between]


def _changes_in(table: Table, assembly: Assembly) -> Iterator[Change]:
    cells = assembly.items.cells[table]
    if not table.having("from"):
        assembly.ledger.obstacles.append(f"{table.name}: no column says what a changeover is from.")
        return
    origins = table.having("from")[0]
    is_turned = _is_turned(table, origins, assembly)
    origin = ""
    for row in table.rows("entry"):
        origin = family_in(table.text(row, origins)) or origin
        for column in table.having("into"):
            if figure := cells.figure(row, column):
                ends = [origin, family_in(table.text(0, column))]
                if is_turned:
                    ends.reverse()
                yield Change(table, row, ends[0], ends[1], _as_time(figure, column))
        for targets, column in zip(table.having("to"), table.having("time"), strict=False):
            if figure := cells.figure(row, column):
                yield Change(table, row, origin, table.text(row, targets) or ANY, _as_time(figure, column))


def _as_time(figure: Figure, column: Column) -> Figure:
    """Return a cell without a unit that cannot be meant, as when a format for pieces was copied over it."""
    if is_time(figure.unit):
        return figure
    return Figure(figure.value, column.heading.unit * is_time(column.heading.unit))


def _is_turned(table: Table, origins: Column, assembly: Assembly) -> bool:
    """Return whether a grid's rows are what is made next. It asks if its words leave that open."""
    if not table.having("into"):
        return False
    headings = [table.text(0, column).partition(" ") for column in table.having("into")]
    if all(rest and says_only(first, "from") for first, _, rest in headings):
        return True
    for title in table.titles:
        ends, sides = _ends_in(title.text), _named_in_turn(title.text, "row", "column")
        if len(set(ends)) == len(set(sides)) == 2:
            return (ends[0] == "made_next") == (sides[0] == "row")
    corner = origins.heading.text
    ends, sides = _ends_in(corner), _named_in_turn(corner, "row", "column")
    if len(set(ends)) == 2 or (len(ends) == 1 and not _PARTED.search(corner)):
        return (ends[0] == "made_next") == (sides[:1] != ["column"])
    if not (ends or _PARTED.search(corner)):
        return False
    text = f"{table.name}: '{corner}' heads the grid. What is made first?"
    options = {"row": "What the row names", "column": "What the column names"}
    return assembly.ledger.ask(table.key, "changeovers from", text, options) == "column"


def _ends_in(text: str) -> list[str]:
    return _named_in_turn(text, "made_before", "made_next")


def _named_in_turn(text: str, *topics: str) -> list[str]:
    """Return the topic of each word of a text that has one of these."""
    return [topic for word in plain_words(text).split() for topic in topics if says_only(word, topic)]


def _families(named: set[str], assembly: Assembly) -> dict[Item, str]:
    """Return the products' families, from the column that fits the changeovers best, unless names do."""
    wanted = set(map(loosely, named))
    found = {assembly.items.directory.find(name) for name in named}
    best_fit = len(found.intersection(assembly.products))
    families: dict[Item, str] = {}
    chosen = None
    for table, rows in assembly.items.rows.items():
        for column in table.having("family", "skip"):
            own = {item: text for row, item in rows.items() if (text := table.text(row, column))}
            fit = sum(loosely(own.get(item, "")) in wanted for item in assembly.products)
            if fit > best_fit and (column.meaning == "family" or not column.is_chosen):
                best_fit, families, chosen = fit, own, column
                note = f"{table.column_name(column)} gives the families of the changeovers."
    if chosen and chosen.meaning == "skip":
        assembly.ledger.guesses.append(note)
    _leave_out_columns("products", "family", assembly, but=chosen)
    spellings: dict[str, str] = {}
    planned = set(assembly.products)
    return {
        item: spellings.setdefault(loosely(name), name) for item, name in families.items() if item in planned
    }


def _leave_out_columns(kind: str, meaning: str, assembly: Assembly, but: Column | None = None) -> None:
    for table in assembly.tables:
        for column in table.having(meaning):
            if table.kind == kind and column is not but:
                assembly.ledger.left_out.append(f"{table.column_name(column)}: no changeover depends on it.")


def _spellings(named: set[str], families: dict[Item, str], assembly: Assembly) -> dict[str, str]:
    """Return the draft's spelling of each name that is a family, a product without one, or stands for any."""
    of_families = {loosely(name): name for name in families.values()}
    names = dict(zip(assembly.products, assembly.columns[NAMES["products"]], strict=True))
    known = {}
    for name in named:
        item = assembly.items.directory.find(name)
        if loosely(name) in of_families:
            known[name] = of_families[loosely(name)]
        elif item and item in names and item not in families:
            known[name] = str(names[item])
        elif name == ANY or all(says_only(word, "any") for word in plain_words(name).split()):
            known[name] = ANY
    return known


def _write_rows(changes: list[Change], known: dict[str, str], assembly: Assembly) -> None:
    machine_names = dict(zip(assembly.machines, assembly.columns[NAMES["machines"]], strict=True))
    tables = list(dict.fromkeys(change.table for change in changes))
    defaults = {table: _machines_of(table, len(tables), assembly) for table in tables}
    units = {change.table: "" for change in changes}
    units |= {
        change.table: _unit_of(change.table, assembly)
        for change in {c.table: c for c in changes if not c.time.unit}.values()
    }
    rows: list[tuple[Entry, ...]] = []
    named: dict[str, list[Load]] = {}
    machines, last_table = assembly.machines, None
    for change in changes:
        table = change.table
        if table is not last_table or not table.having("into"):
            machines, last_table = defaults[table], table
        for column in table.having("station")[:1]:
            if name := table.text(change.row, column):
                if name not in named:
                    named[name] = machines_named([name], table.row_name(change.row), assembly)
                machines = named[name]
        time = _in_plants_unit(change.time, units[table], assembly)
        owners: list[Entry] = [None]
        if machines is not assembly.machines:
            owners = [machine_names[machine] for machine in machines]
        rows += [(known[change.origin], known[change.target], time, owner) for owner in owners]
    for kind, entries in zip(("from", "to", "time", "machine"), zip(*rows, strict=True), strict=False):
        if any(entry is not None for entry in entries):
            assembly.columns[Key(kind, "changeovers")] = list(entries)


def _machines_of(table: Table, table_count: int, assembly: Assembly) -> list[Load]:
    """Return the machines that a table's changeovers hold for: those that its title names, or else all."""
    if table.having("station") or len(assembly.machines) < 2:
        return assembly.machines
    texts = [table.columns[0].heading.text, *(title.text for title in table.titles)]
    titled = next(filter(None, (machines_in(text, assembly.machines) for text in texts)), [])
    choices = {"all": assembly.machines}
    if len(titled) > 1:
        choices[" and ".join(machine.name for machine in titled)] = titled
    for machine in assembly.machines:
        if len(alike := machines_in(machine.name.rstrip("0123456789"), assembly.machines)) > 1:
            choices[" and ".join(other.name for other in alike)] = alike
    choices |= {machine.name: [machine] for machine in assembly.machines}
    likely: str | None = " and ".join(machine.name for machine in titled) or "all"
    words = frozenset().union(*map(stems_of, texts))
    hinted = [machine.name for machine in assembly.machines if kind_of(machine) & words and not titled]
    if any(says(text, "every_machine") for text in texts):
        likely = "all"
    elif not titled and (table_count > 1 or hinted):
        likely = None
    text = f"{table.name}: which machines need these changeovers?"
    options = {name: f"Only {name}" for name in [*hinted, *choices]} | {"all": "Every machine"}
    return choices[assembly.ledger.ask(table.key, "changeovers on", text, options, likely)]


def _stated_unit(table: Table) -> str:
    """Return the unit of time that a table's corner or one of its titles states, or ""."""
    texts = [table.columns[0].heading.text, *(title.text for title in table.titles)]
    for text in texts:
        for word in plain_words(text).split():
            unit = heading_of(f"({word})").unit
            if unit in _TIME_UNITS and (len(word) > 1 or f"({word})" in text):
                return unit
    return ""


def _unit_of(table: Table, assembly: Assembly) -> str:
    """Return the unit of a table's plain numbers. It asks if none is stated."""
    if unit := _stated_unit(table):
        return unit
    if not assembly.time_unit:
        return ""
    text = f"{table.name}: what are the times of the changeovers in?"
    return assembly.ledger.ask(table.key, "changeover unit", text, _TIME_UNITS, reach=WHOLE_COLUMN)


def _in_plants_unit(time: Figure, table_unit: str, assembly: Assembly) -> Entry:
    unit = time.unit or table_unit
    if unit and not assembly.time_unit:
        text = f"The changeovers are in {unit}s, and the machines' times state no unit. What are they in?"
        assembly.time_unit = assembly.ledger.ask("", "time unit", text, _TIME_UNITS)
    return scaled(time.value, ratio(unit, assembly.time_unit) or 1)


def _write_set_for(families: dict[Item, str], assembly: Assembly) -> None:
    set_for: dict[Load, Entry] = {}
    for table in assembly.tables:
        for column in table.having("set for"):
            for row in table.row_kinds:
                name = table.text(row, column)
                family = _spellings({name}, families, assembly).get(name, ANY)
                if item := assembly.items.directory.find(name):
                    family = families.get(item, family)
                if family != ANY:
                    set_for |= dict.fromkeys(machines_in(table.label(row), assembly.machines), family)
                elif name:
                    assembly.ledger.left_out.append(
                        f"{table.place(row, column)}: no planned product is of this family."
                    )
    if set_for:
        assembly.columns[SET_FOR] = [set_for.get(machine) for machine in assembly.machines]
