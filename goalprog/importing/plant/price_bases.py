"""Whether a column such as "Price unit" speaks for the costs as well as for the price."""

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import PIECE
from goalprog.importing.plant.cells import Cells
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table


def bases_of(table: Table, column: Column, cells: Cells, ledger: Ledger) -> list[Column]:
    """Return the columns that say for how many pieces a column's figures are."""
    bases = [
        base
        for base in table.having("price base")
        if _is_for_costing_lot(table, column) or not base.heading.has("costing_lot")
    ]
    prices = table.having("price")
    if column.meaning not in ("cost", "credit", "income") or not (bases and prices):
        return bases
    sizes = {row: cells.size(row, bases[0]) for row in table.rows("entry")[:ROWS_SAMPLED]}
    rows = [
        row
        for row, size in sizes.items()
        if size > 1 and cells.size(row, column) and cells.size(row, prices[0])
    ]
    fitting = [row for row in rows if abs(cells.size(row, column)) * sizes[row] < cells.size(row, prices[0])]
    if 2 * len(fitting) <= len(rows):
        # For one piece, it would be more than the price.
        return bases
    text = f"{table.column_name(column)}: is this for as many pieces as {bases[0].title} says?"
    options = {"no": "No, for one piece", "yes": "Yes, like the price"}
    likely = "no" if column.heading.per == PIECE and prices[0].heading.per != PIECE else None
    answer = ledger.ask(table.key, f"base of {column.title}", text, options, likely, reach=WHOLE_COLUMN)
    return bases * (answer == "yes")


def _is_for_costing_lot(table: Table, column: Column) -> bool:
    """Return whether a column is for the costing lot. Where no cost is called so, all of them are."""
    costs = table.having("cost")
    return column.heading.has("lot") or (column in costs and not any(it.heading.has("lot") for it in costs))
