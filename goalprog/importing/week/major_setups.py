"""Set-ups that take longer after a product of another family.

The minor set-up is that of each lot. What the major one takes on top of it is a changeover into the family.
"""

from collections.abc import Iterator

from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.changeover_tables import Change
from goalprog.importing.week.machines import machines_named
from models.plant.orders import ANY

# What a machine is set for before its first lot.
START = "Start"


def major_setups(families: dict[Item, str], assembly: Assembly) -> list[Change]:
    """Return the changeovers that columns of major set-ups come to. `families` has each planned product."""
    changes: dict[tuple[Load, str], Change] = {}
    for table in assembly.tables:
        for column in table.having("major setup"):
            assembly.ledger.guesses.append(
                f"{table.column_name(column)} holds instead of the shorter set-up, for a machine's first lot "
                "and after another family. The difference is planned as a changeover."
            )
            for row, item, machine in _uses_of(table, assembly):
                time = _excess(table, row, column, assembly)
                if not (time and item in families):
                    continue
                change = Change(table, row, ANY, families[item], time, machine.name)
                earlier = changes.setdefault((machine, change.target), change)
                if earlier.time != time:
                    changes[machine, change.target] = max(earlier, change, key=lambda one: one.time.number)
                    assembly.ledger.warnings.append(
                        f"{table.column_name(column)}: a change to {change.target} has one time "
                        "on a machine, so the longest counts."
                    )
    needed = [change for change in changes.values() if change.time.value]
    return needed + [change._replace(origin=START) for change in needed]


def _uses_of(table: Table, assembly: Assembly) -> Iterator[tuple[int, Item, Load]]:
    """Yield each row with each product and machine whose set-up it gives."""
    naming = table.having("station", "code") if table.kind == "limits" else table.having("station")
    for row in table.rows("entry"):
        items, machines = assembly.products, assembly.machines
        if table in assembly.items.rows:
            items = [item] if (item := assembly.items.rows[table].get(row)) else []
        if names := [text for column in naming if (text := table.text(row, column))]:
            machines = machines_named(names, table.row_name(row), assembly)
        for item in items:
            for machine in machines:
                if machine.visits(item) and (names or item in machine.figures["setup"]):
                    yield row, item, machine


def _excess(table: Table, row: int, column: Column, assembly: Assembly) -> Figure | None:
    """Return how much longer a row's major set-up is than its minor one."""
    cells = assembly.items.cells[table]
    major = cells.figure(row, column)
    minor = next((cells.figure(row, other) for other in table.having("setup")), None)
    if not major or not minor or isinstance(major.value, str):
        return major
    unit = major.unit or minor.unit
    return Figure(max(0.0, major.value - minor.number * (ratio(minor.unit, unit) or 1)), unit)
