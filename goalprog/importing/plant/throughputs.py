"""A machine that has only its own pace, such as 45 kg an hour, and no time for each product."""

import re

from goalprog.importing.description import column_range
from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import Cells, Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.importing.week.words import plain_words
from goalprog.reading.sheet import few_of

_MOST_MACHINES = 20
_MOST_SINGLE_MATERIALS = 8
_PIECES = ("", "pcs")

# What a machine may handle of each product, under the answer that picks it, and with its words.
_Loads = dict[str, tuple[str, dict[Item, float]]]


def read_throughputs(assembly: Assembly) -> None:
    """Ask what each such machine handles, and give each product the time that follows."""
    for table in assembly.tables:
        rows = table.rows("entry")
        if table.kind != "limits" or len(rows) > _MOST_MACHINES or assembly.order_lines:
            continue
        cells = Cells(table, assembly.ledger, assembly.tables)
        for row in rows:
            name = table.label(row)
            directories = assembly.loads.directories.values()
            if any(found.find(name) or found.resembling(name) for found in directories):
                if paces := [column for column in table.having("cost") if _pace(table, row, column)]:
                    assembly.paces.add((table, row))
                    note = f"{table.place(row, paces[0])}: the products' own figures count instead."
                    assembly.ledger.left_out += [note] * bool(cells.size(row, paces[0]))
                continue
            for column in table.having("skip", "cost"):
                if (pace := _pace(table, row, column)) and (speed := cells.size(row, column)):
                    _add_machine(table, row, column, pace, speed, assembly)
                    break


def _pace(table: Table, row: int, column: Column) -> Heading | None:
    """Return a figure's heading with its row's unit, if that says how much is handled in an hour."""
    beside = [table.text(row, other) for other in table.columns if other.place == column.place + 1]
    heading = column.heading
    if not heading.span and beside and not re.match(r"\d", beside[0]):
        heading = heading_of(f"{heading.text} {beside[0]}")
    is_money = heading.currency or heading.has("cost", "price", "income", "labour")
    if is_money or heading.span not in ("hour", "minute") or is_time(heading.unit):
        return None
    is_bare_rate = (
        column.meaning == "cost" and not heading.unit and "rate" in plain_words(heading.text).split()
    )
    return None if is_bare_rate else heading


def _add_machine(
    table: Table, row: int, column: Column, pace: Heading, speed: float, assembly: Assembly
) -> None:
    name, choices = table.label(row), _handled(pace.unit, assembly)
    if not choices:
        return
    options = {answer: words for answer, (words, _) in choices.items()} | {"skip": "Nothing in this plan"}
    text = f"{table.row_name(row)} handles {speed:g} {pace.unit or 'pieces'} per {pace.span}. Of what?"
    answer = assembly.ledger.ask(table.key, f"load of {name}", text, options, reach=WHOLE_COLUMN)
    assembly.explained.add((table, row))
    assembly.paces.add((table, row))
    if answer in choices:
        load = assembly.loads.named("time", name, table.row_name(row))
        load.origins["time"] = column_range(table, column)
        for item, amount in choices[answer][1].items():
            assembly.loads.add(load, "time", item, Figure(amount / speed, pace.span))


def _handled(unit: str, assembly: Assembly) -> _Loads:
    """Return the amounts in this unit that the files have for the products."""
    items = assembly.items
    if unit in _PIECES:
        return {"products": ("Each product", dict.fromkeys(items.all, 1.0))}
    materials = {
        load.name: {
            item: use.number * (ratio(use.unit, unit) or 1) for item, use in load.figures["time"].items()
        }
        for load in assembly.loads.of_kind("use")
        if load.unit and ratio(load.unit, unit)
    }
    found: _Loads = {}
    # Beside a recipe, a column of the products is more likely their own weight than a further material.
    in_columns = {load.name for load in assembly.loads.of_column.values()}
    summed = {name: uses for name, uses in materials.items() if name not in in_columns} or materials
    if len(summed) > 1:
        users = dict.fromkeys(item for uses in summed.values() for item in uses)
        totals = {item: sum(uses.get(item, 0.0) for uses in summed.values()) for item in users}
        found["materials"] = f"{few_of(list(summed))} together", totals
    for table, rows in items.rows.items():
        for column in table.having("skip", "size") * (not table.is_long):
            if column.heading.unit and (factor := ratio(column.heading.unit, unit)):
                sizes = {item: items.cells[table].size(row, column) * factor for row, item in rows.items()}
                found[column.title] = column.title, sizes
    return found | {name: (name, materials[name]) for name in list(materials)[:_MOST_SINGLE_MATERIALS]}
