"""The margins on a workbook that costs each product on a sheet of its own."""

from collections.abc import Sequence

from goalprog.importing.names import Directory
from goalprog.importing.sources import Source
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.labels import LEFT, label_towards
from goalprog.importing.stated.margins import takes_off
from goalprog.importing.stated.sources import workbooks_of
from goalprog.importing.stated.words import is_fixed_cost

_MOST_FORMULAS_ON_A_CARD = 200


def card_margins(sources: Sequence[Source], products: Sequence[str]) -> tuple[Book, list[Place]] | None:
    """Return each product's margin, if each has a sheet of its name that works out just one."""
    for book, sheets in workbooks_of(sources):
        titles: Directory[str] = Directory()
        for name in sheets:
            titles.add(name, [name])
        cards = list(filter(None, map(titles.find, products[: len(sheets)])))
        if len(cards) == len(products) > 1:
            margins = [place for name in cards if (place := _margin_on(book, name))]
            if len(margins) == len(products):
                return book, margins
    return None


def _margin_on(book: Book, sheet: str) -> Place | None:
    if book.sheets[sheet].read_whole or len(book.sheets[sheet].formulas) > _MOST_FORMULAS_ON_A_CARD:
        return None
    margins = [place for place in book.formula_places(sheet) if _is_margin(book, place)]
    return margins[0] if len(margins) == 1 else None


def _is_margin(book: Book, place: Place) -> bool:
    """Return whether a cell takes only costs that depend on the plan off a price."""
    label = label_towards(book, place, LEFT)
    if not label or book.number(place) is None or not takes_off(book, place):
        return False
    heading = label.heading
    if not heading.has("income") or heading.is_percent or heading.span or heading.has("rate"):
        return False
    labels = (label_towards(book, cell, LEFT) for cell in book.with_precedents([place]))
    terms = [label.heading for label in labels if label]
    return not any(
        is_fixed_cost(term) or (term.has("overhead") and not term.has("variable")) for term in terms
    )
