"""Changeovers, from grids and from lists, and the families by which they know the products."""

from goalprog.importing.headings import stems_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.changeover_rules import CHANGEOVERS
from goalprog.importing.week.changeover_tables import TIME_UNITS, Change, changes_in, holds_times, stated_unit
from goalprog.importing.week.lines import scaled
from goalprog.importing.week.machines import kind_of, machines_in, machines_named, machines_of_row
from goalprog.importing.week.major_setups import major_setups
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import FAMILY, NAMES, SET_FOR, Key
from goalprog.tables.draft import Entry
from models.plant.orders import ANY

# From, to, the time, and the machine or None for all.
Row = tuple[str, str, Entry, Load | None]


def write_changeovers(assembly: Assembly) -> None:
    """Add the table of changeovers, the products' families, and what each machine is set for."""
    tables = [
        table for table in assembly.tables if table.kind == CHANGEOVERS and holds_times(table, assembly)
    ]
    changes = [change for table in tables for change in changes_in(table, assembly)]
    all_families = _families(_names_in(changes), assembly)
    names = dict(zip(assembly.products, map(str, assembly.columns[NAMES["products"]]), strict=True))
    families = {item: family for item, family in all_families.items() if item in names}
    changes += major_setups(names | families, assembly)
    known = _spellings(_names_in(changes), families, assembly)
    if not any(change.origin in known and change.target in known for change in changes):
        _leave_out_all(tables, _names_in(changes) - known.keys(), assembly)
        return
    # A machine may be set for what is no longer made, or for nothing yet.
    former = {change.origin for change in changes} - known.keys()
    set_for = _listed_as_set_for(former, all_families, families, assembly)
    fresh = {name for name in former if _is_fresh(name) and not assembly.items.directory.find(name)}
    origins = known | {name: name for name in former if name in fresh or name in set_for.values()}
    _leave_out_strangers(_names_in(changes) - origins.keys(), assembly)
    if ANY not in known.values() and (
        missing := [name for item, name in names.items() if families.get(item, name) not in known.values()]
    ):
        assembly.ledger.warnings.append(f"No changeover is given for {few_of(missing)}, so none is planned.")
    if families:
        assembly.columns[FAMILY] = [families.get(item) for item in assembly.products]
    kept = [
        change._replace(origin=origins[change.origin], target=known[change.target])
        for change in changes
        if change.origin in origins and change.target in known
    ]
    _write(_rows_of(kept, assembly), set_for, fresh, {*(names | families).values(), ANY}, assembly)


def _names_in(changes: list[Change]) -> set[str]:
    return {name for change in changes for name in (change.origin, change.target)}


def _is_fresh(name: str) -> bool:
    """Return whether a name such as "Start of week" stands for a machine on which nothing has run."""
    return says(name, "fresh") and all(
        says_only(word, "fresh", "of_a_start") for word in plain_words(name).split()
    )


def _leave_out_strangers(names: set[str], assembly: Assembly) -> None:
    if names:
        assembly.ledger.left_out.append(
            f"The changeovers of {few_of(sorted(names))}: no planned product belongs there."
        )


def _leave_out_all(tables: list[Table], strangers: set[str], assembly: Assembly) -> None:
    _leave_out_strangers(strangers, assembly)
    for table in tables:
        assembly.ledger.warnings.append(
            f"{table.name} is left out: no column gives the products these families."
        )
    _leave_out_columns("limits", "set for", assembly)


def _write(
    rows: list[Row], set_for: dict[Load, str], fresh: set[str], made: set[str], assembly: Assembly
) -> None:
    """Write the rows. A machine that is set for nothing else starts from one of the `fresh` names."""
    for origin, _, _, owner in rows:
        if origin in fresh:
            set_for = dict.fromkeys([owner] if owner else assembly.machines, origin) | set_for
    # The draft knows a family that is not made only if a machine is set for it and a row leaves it.
    rows = [row for row in rows if row[0] in made or row[0] in set_for.values()]
    left = made | {row[0] for row in rows}
    set_for = {machine: family for machine, family in set_for.items() if family in left}
    names: dict[Load | None, Entry] = dict(
        zip(assembly.machines, assembly.columns[NAMES["machines"]], strict=True)
    )
    named_rows = [(origin, target, time, names.get(owner)) for origin, target, time, owner in rows]
    for kind, entries in zip(("from", "to", "time", "machine"), zip(*named_rows, strict=True), strict=False):
        if any(entry is not None for entry in entries):
            assembly.columns[Key(kind, "changeovers")] = list(entries)
    if set_for:
        assembly.columns[SET_FOR] = [set_for.get(machine) for machine in assembly.machines]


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
    if not named and any(table.having("major setup") for table in assembly.tables):
        chosen, families = _families_of_setups(assembly)
    if chosen and chosen.meaning == "skip":
        assembly.ledger.guesses.append(note)
    _leave_out_columns("products", "family", assembly, but=chosen)
    spellings: dict[str, str] = {}
    return {item: spellings.setdefault(loosely(name), name) for item, name in families.items()}


def _families_of_setups(assembly: Assembly) -> tuple[Column | None, dict[Item, str]]:
    """Return the column of the families between which a set-up is major, and each product's family."""
    found = {
        column.title: (table, column) for table in assembly.items.rows for column in table.having("family")
    }
    if not found:
        assembly.ledger.warnings.append(
            "No column gives families, so each change of product is a major set-up."
        )
        return None, {}
    text = "Which column gives the families within which a set-up is shorter?"
    title = next(iter(found))
    if len(found) > 1:
        title = assembly.ledger.ask("", "families", text, {title: title for title in found})
    table, column = found[title]
    rows = assembly.items.rows[table]
    return column, {item: text for row, item in rows.items() if (text := table.text(row, column))}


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


def _rows_of(changes: list[Change], assembly: Assembly) -> list[Row]:
    tables = list(dict.fromkeys(change.table for change in changes if not change.machine))
    count = len({change.table for change in changes})
    defaults = {table: _machines_of(table, count, assembly) for table in tables}
    without_unit = dict.fromkeys(change.table for change in changes if not change.time.unit)
    units = {table: _unit_of(table, assembly) for table in without_unit}
    rows: list[Row] = []
    named: dict[str, list[Load]] = {}
    for table, row, origin, target, figure, name in changes:
        if name and name not in named:
            named[name] = machines_named([name], table.row_name(row), assembly)
        machines = named[name] if name else defaults[table]
        time = _in_plants_unit(figure, units.get(table, ""), assembly)
        if machines is assembly.machines:
            rows.append((origin, target, time, None))
        else:
            rows += [(origin, target, time, machine) for machine in machines]
    return rows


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


def _unit_of(table: Table, assembly: Assembly) -> str:
    """Return the unit of a table's plain numbers. It asks if none is stated."""
    if unit := stated_unit(table):
        return unit
    if not assembly.time_unit:
        return ""
    text = f"{table.name}: what are the times of the changeovers in?"
    return assembly.ledger.ask(table.key, "changeover unit", text, TIME_UNITS, reach=WHOLE_COLUMN)


def _in_plants_unit(time: Figure, table_unit: str, assembly: Assembly) -> Entry:
    unit = time.unit or table_unit
    if unit and not assembly.time_unit:
        text = f"The changeovers are in {unit}s, and the machines' times state no unit. What are they in?"
        assembly.time_unit = assembly.ledger.ask("", "time unit", text, TIME_UNITS)
    return scaled(time.value, ratio(unit, assembly.time_unit) or 1)


def _listed_as_set_for(
    former: set[str], all_families: dict[Item, str], families: dict[Item, str], assembly: Assembly
) -> dict[Load, str]:
    """Return what the list of machines says that each is set for: a planned family, or a `former` one."""
    of_former = {loosely(name): name for name in former}
    set_for: dict[Load, str] = {}
    for table in assembly.tables:
        for column in table.having("set for"):
            for row in table.row_kinds:
                name = table.text(row, column)
                item = assembly.items.directory.find(name)
                label = all_families.get(item, name) if item else name
                family = _spellings({label}, families, assembly).get(label) or of_former.get(loosely(label))
                if family and family != ANY:
                    machines = machines_of_row(table, row, assembly)
                    set_for |= dict.fromkeys(machines, family)
                elif plain_words(name) and not _is_fresh(name):
                    assembly.ledger.warnings.append(
                        f"{table.place(row, column)}: no changeover is from '{name}', "
                        "so the first lot needs none."
                    )
    return set_for
