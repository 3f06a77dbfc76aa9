"""A line of the recipes, such as packaging, whose rate differs from one product to the next."""

from collections import defaultdict
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item, Series
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table

_MOST_ROWS = 200


def read_own_rates(assembly: Assembly) -> None:
    """Make each such line a cost of its products, unless they have a cost or a margin that holds it."""
    items = assembly.items
    rates: dict[Load, dict[Item, float]] = defaultdict(dict)
    origins: dict[Load, tuple[Table, Column]] = {}
    for table, rows in items.rows.items():
        materials, columns = table.having("material"), table.having("own cost")
        if len(materials) != 1 or len(columns) != 1 or len(rows) > _MOST_ROWS:
            continue
        for row, item in rows.items():
            load = assembly.loads.directories["use"].find(table.text(row, materials[0]))
            if (
                load
                and load.unit in ("", "pcs", "each")
                and (rate := items.cells[table].figure(row, columns[0]))
            ):
                rates[load][item] = rate.number / columns[0].heading.count
                origins[load] = table, columns[0]
    is_held = any(one.column.heading.has("total", "income") for one in items.series("cost", "income"))
    for load, own in rates.items():
        if len(set(own.values())) > 1:
            load.has_own_rates = True
            table, column = origins[load]
            uses = load.figures["time"]
            costs = {item: Figure(rate * uses[item].number) for item, rate in own.items() if item in uses}
            if not is_held:
                column = replace(column, heading=heading_of(load.name), meaning="cost")
                items.keep(Series(table, column, "", costs))
