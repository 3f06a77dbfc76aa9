"""Finding the products by the key that an order book shares with other tables, whatever they are called."""

from collections.abc import Iterator, Sequence

from goalprog.importing.names import loosely
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import Cell, text_of

_MOST_ROWS = 2000
# Shorter numbers are as likely to be steps or counts, which agree by chance.
_SHORTEST_NUMBER = 3


def linked_products(tables: Sequence[Table]) -> list[str]:
    """Return the names in that column of an order book which leads the most other tables of figures.

    A trade may call its products anything, such as "Spec" or "Quality", but it keeps their figures by them.
    What all those tables list under the same heading is a product too, though nobody has ordered it.
    """
    books = [table for table in tables if table.kind == "orders"]
    others = [list(_leading_lines(table)) for table in tables if table not in books] if books else []
    keys = [{loosely(name) for _, names in lines for name in names} for lines in others]
    best: tuple[int, int, list[str]] = (0, 0, [])
    for book, column in _naming_columns(books):
        names = _names(book, column)
        namesakes = [
            own
            for lines in others
            for heading, own in lines
            if heading == loosely(column.heading.text) and _are_mostly_in(names, own)
        ]
        spellings = {loosely(name) for name in names if namesakes or not is_figure(name)}
        if links := sum(_are_mostly_in(spellings, key) for key in keys):
            listed = set.intersection(*namesakes) if namesakes else set()
            best = max(best, (links, len(names), sorted(names | listed)))
    return best[2]


def lists_what_is_ordered(table: Table, tables: Sequence[Table]) -> bool:
    """Return whether a table of products has a row for anything that an order book names."""
    own = {loosely(name) for column in table.having("product", "code") for name in _names(table, column)}
    books = [other for other in tables if other.kind == "orders"]
    return any(loosely(name) in own for pair in _naming_columns(books) for name in _names(*pair))


def is_turned_wrongly(table: Table, products: Sequence[str]) -> bool:
    """Return whether the products head a table's columns as it is read, so that it runs the other way."""
    if table.kind != "products":
        return False
    if not table.sheet.is_turned and table.having(*EARNINGS):
        return False
    spellings = set(map(loosely, products))
    headings = {loosely(text_of(cell)) for line in table.sheet.rows[:2] for cell in line[1:]}
    own = {loosely(table.label(row)) for row in table.rows("entry")}
    return not headings.isdisjoint(spellings) and own.isdisjoint(spellings)


def _naming_columns(books: Sequence[Table]) -> list[tuple[Table, Column]]:
    return [(book, column) for book in books for column in book.having("product", "skip", "line")]


def _names(table: Table, column: Column) -> set[str]:
    cells = {table.sheet.rows[row][column.place] for row in table.rows("entry")}
    return set(filter(_may_be_a_name, map(text_of, cells)))


def _may_be_a_name(text: str) -> bool:
    return bool(text) and (not is_figure(text) or (text.isdigit() and len(text) >= _SHORTEST_NUMBER))


def _leading_lines(table: Table) -> Iterator[tuple[str, set[str]]]:
    """Yield the heading and the names of a table's first two columns, as it is read and as it is written."""
    layouts: list[Sequence[Sequence[Cell]]] = [table.sheet.rows]
    if table.sheet.is_turned:
        layouts.append(table.sheet.columns)
    for rows in layouts:
        entries = [row for row in rows[1:_MOST_ROWS] if any(map(is_figure, row[1:]))]
        for place, heading in enumerate(rows[0][:2] if entries else ()):
            yield loosely(text_of(heading)), {text_of(row[place]) for row in entries} - {""}


def _are_mostly_in(names: set[str], others: set[str]) -> bool:
    return 2 * len(names & others) > len(names)
