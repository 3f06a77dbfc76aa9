"""Price lists with a row for each quantity from which a price holds."""

from collections import defaultdict

from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.items import Item
from goalprog.importing.survey.tables import Table
from goalprog.reading.rough_numbers import size_of


def rows_reached(book: Table, breaks: Table, products: Directory[Item]) -> dict[int, int | None]:
    """Return the row of the list that holds for each line: the highest break that its quantity reaches.

    A row that names a customer holds only for that one, and goes before the rows for all.
    """
    offers = defaultdict(list)
    product: object = None
    for row in breaks.rows("entry"):
        product = _product(breaks, row, products) or product
        least = size_of(_text(breaks, row, "from quantity")) or 0
        offers[product, loosely(_text(breaks, row, "customer"))].append((least, row))
    partners = {}
    for row in book.rows("entry"):
        product = _product(book, row, products)
        ordered = size_of(_text(book, row, "quantity") or _text(book, row, "remaining")) or 0
        reached = [
            (bool(customer), *offer)
            for customer in (loosely(_text(book, row, "customer")), "")
            for offer in offers[product, customer]
            if offer[0] <= ordered
        ]
        partners[row] = max(reached)[-1] if reached else None
    return partners


def _text(table: Table, row: int, meaning: str) -> str:
    return "".join(table.text(row, column) for column in table.having(meaning)[:1])


def _product(table: Table, row: int, products: Directory[Item]) -> object:
    texts = [text for column in table.having("product") if (text := table.text(row, column))]
    return products.find(*texts) or loosely("".join(texts[:1]))
