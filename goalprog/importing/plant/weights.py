"""A material that no column names, though the products have a weight and the material a stock."""

from goalprog.importing.description import column_range
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.vocabulary import is_time, ratio, units_like


def used_by_weight(table: Table, row: int, stock: Figure, assembly: Assembly) -> Load | None:
    """Return a new material for a stock, if the user says that an unread column is each product's use."""
    items, loads = assembly.items, assembly.loads
    if stock.unit == "pcs" or is_time(stock.unit) or not units_like(stock.unit):
        return None
    candidates = {
        column.title: (other, column)
        for other, rows in items.rows.items()
        if len(set(rows.values())) == len(rows)
        for column in other.having("skip")
        if column.heading.unit and ratio(column.heading.unit, stock.unit)
        if not (column.is_chosen or column.heading.currency or (other, column.place) in loads.of_column)
        if any(items.cells[other].size(own, column) for own in list(rows)[:3])
    }
    if not candidates:
        return None
    name = table.label(row)
    options = {title: f"As much as {title} says" for title in candidates} | {"skip": "Nothing"}
    text = f"{table.row_name(row)}: no column has this name. What does a product take of it?"
    answer = assembly.ledger.ask(table.key, f"use of {name}", text, options, reach=WHOLE_COLUMN)
    assembly.explained.add((table, row))
    if answer not in candidates:
        return None
    other, column = candidates[answer]
    load = loads.of_column[other, column.place] = loads.named("use", name, other.column_name(column))
    load.origins["time"] = column_range(other, column)
    for own, item in items.rows[other].items():
        if figure := items.cells[other].figure(own, column):
            load.figures["time"][item] = figure
    assembly.ledger.left_out = [
        line for line in assembly.ledger.left_out if line != f"{other.column_name(column)}."
    ]
    return load
