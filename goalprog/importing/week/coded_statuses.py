"""A column of an order book that only a key in the files shows to be its status."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from goalprog.importing.names import loosely
from goalprog.importing.sources import Source
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.legends import legend_in
from goalprog.importing.week.statuses import FIRM, status_in


def with_coded_statuses(tables: Sequence[Table], sources: Sequence[Source]) -> list[Table]:
    """Return the tables, with a status in place of each unread column of a book that a key explains."""
    legend = legend_in(sources) if any(table.kind == "orders" for table in tables) else {}
    return [_with_statuses(table, legend) if table.kind == "orders" else table for table in tables]


def _with_statuses(book: Table, legend: Mapping[str, Sequence[str]]) -> Table:
    coded = [column for column in book.having("skip") if _holds_codes(book, column, legend)]
    reasons = ("a key in the files explains its codes",)
    columns = [
        replace(column, meaning="status", is_text=True, reasons=reasons) if column in coded else column
        for column in book.columns
    ]
    return replace(book, columns=columns) if coded else book


def _holds_codes(book: Table, column: Column, legend: Mapping[str, Sequence[str]]) -> bool:
    """Return whether the key has most of its codes, and says of one that its orders are not firm."""
    if column.is_chosen or not legend:
        return False
    codes = {loosely(book.text(row, column)) for row in book.rows("entry")} - {""}
    # A row of a narrow table looks like an entry in a key, so a code that is itself a name proves nothing.
    explained = [set(map(status_in, legend.get(code, ()))) - {None} for code in codes if len(code) <= 3]
    return 2 * sum(map(bool, explained)) > len(codes) and any(found - {FIRM} for found in explained)
