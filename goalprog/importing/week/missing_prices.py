"""A search for the prices of a plant that has costs, and would otherwise only be scheduled."""

from collections.abc import Iterator, Mapping

from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.columns import ask_for_meaning
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.price_checks import by_product
from goalprog.reading.rough_numbers import size_of
from goalprog.tables.columns import Key

_MOST_MARK_UP = 10


def ask_for_missing_prices(assembly: Assembly) -> None:
    """Ask about the first column without a clear meaning that is somewhat above each product's cost."""
    costs = by_product(assembly, Key("cost"))
    for table, rows in _rows_of_products(assembly):
        for column in table.having("skip", "rate"):
            if _is_open(column) and _is_above(
                table, column, {row: costs.get(item) for row, item in rows.items()}
            ):
                options = {meaning: table.meanings[meaning] for meaning in ("price", column.meaning)}
                ask_for_meaning(table, column, options, assembly.ledger)
                return


def _rows_of_products(assembly: Assembly) -> Iterator[tuple[Table, Mapping[int, object]]]:
    lines = assembly.order_lines
    for book in dict.fromkeys(line.table for line in lines):
        yield book, {line.row: line.item for line in lines if line.table is book}
    yield from assembly.items.rows.items()


def _is_open(column: Column) -> bool:
    heading = column.heading
    is_other = heading.unit or heading.span or heading.has("measure", "aside", "code", "quantity")
    return not (column.is_chosen or is_other or (column.meaning == "skip" and column.reasons))


def _is_above(table: Table, column: Column, costs: Mapping[int, float | None]) -> bool:
    pairs = [(table.sheet.rows[row][column.place], cost) for row, cost in costs.items() if cost]
    return bool(pairs) and all(
        is_figure(cell) and cost < (size_of(cell) or 0) < _MOST_MARK_UP * cost for cell, cost in pairs
    )
