"""The question of what a product's stock is to its orders. A printer's "stock" may be the cost of paper."""

from dataclasses import replace

from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely
from goalprog.importing.survey.tables import Column, Table

_NAME = "finished stock"
_AS_STOCK = {"skip": "No, make the orders in full", "use": "Yes, and make only the rest"}
_AS_ANYTHING = {**_AS_STOCK, "cost": "It is no stock, but a cost of the product"}


def _possible_costs(table: Table) -> list[Column]:
    """Return the first column of stock, if it stands beside the price in a plain list of products."""
    if table.kind != "products" or not table.having("price") or table.having("station", "material"):
        return []
    return [column for column in table.having("available")[:1] if not column.is_chosen]


def ask_about_stock(table: Table, column: Column, ledger: Ledger) -> str:
    """Return "skip", "use" or "cost" for a column that seems to hold the stock of ordered products."""
    options = _AS_STOCK
    if column in _possible_costs(table):
        options = _AS_ANYTHING
    text = f"{table.column_name(column)}: are orders filled from this stock, from the top of the book down?"
    return ledger.ask(table.key, _NAME, text, options)


def with_stock_as_cost(table: Table, ledger: Ledger) -> Table:
    """Return the table with its stock as a cost, if the user has answered that it is one."""
    columns = list(table.columns)
    for column in _possible_costs(table):
        if ledger.chosen(f"{table.key}?{loosely(_NAME)}", _NAME, _AS_ANYTHING) == "cost":
            # The question stays among the answered ones, where the answer can be changed.
            ask_about_stock(table, column, ledger)
            columns[column.place] = replace(column, meaning="cost", reasons=("you said that it is a cost",))
    return replace(table, columns=columns)
