"""Tables such as a list of customers' balances, which only look like a list of products with prices."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.names import loosely
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.survey.known import is_named_earning
from goalprog.importing.survey.tables import Table

_MOST_TABLES = 20
_ROWS_COMPARED = 200
_REASON = "it has no price or time, and no other table has any of its names"


def without_unrelated(tables: Sequence[Table]) -> list[Table]:
    """Return the tables, with those left out that only pair money with names which no other table has."""
    of_products = [table for table in tables if table.kind == "products"]
    bare = [table for table in of_products if _has_only_money(table) and not table.is_chosen]
    if not bare or len(of_products) > _MOST_TABLES:
        return list(tables)
    names = {table: _names_in(table) for table in of_products}
    counts = Counter(name for own in names.values() for name in own)
    unrelated = [table for table in bare if all(counts[name] == 1 for name in names[table])]
    if not any(table.having(*EARNINGS) for table in of_products if table not in unrelated):
        return list(tables)
    return [_left_out(table) if table in unrelated else table for table in tables]


def _left_out(table: Table) -> Table:
    return replace(table, kind="skip", columns=[], row_kinds={}, reasons=(_REASON,))


def _has_only_money(table: Table) -> bool:
    figures = [column for column in table.columns if column.holds_figures]
    return len(figures) == 1 and figures[0].meaning == "price" and not is_named_earning(figures[0])


def _names_in(table: Table) -> set[str]:
    rows = table.rows("entry")[:_ROWS_COMPARED]
    return {loosely(table.text(row, column)) for row in rows for column in table.having("product", "code")}
