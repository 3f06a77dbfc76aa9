"""The number of units that a price is for, as a cell beside it says."""

from collections.abc import Iterator

from goalprog.importing.names import loosely
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.words import plain_words, says_only
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, text_of

_COUNTS = {
    **dict.fromkeys(("1", "e", "ea", "each", "unit", "pc", "pcs", "piece", "st", "stk"), 1),
    **dict.fromkeys(("12", "doz", "dz", "dozen"), 12),
    **dict.fromkeys(("100", "c", "hundred"), 100),
    **dict.fromkeys(("1000", "000", "k", "thou", "thousand"), 1000),
    "10": 10,
    "10000": 10_000,
}
_MOST_LINES = 500
_PER = ("per", "pro", "je", "par", "le", "les", "por", "za")


def count_in(cell: Cell) -> int | None:
    """Return the count in a cell such as 100, "per 1,000", "each" or "M", or None. A small m is a metre."""
    text = text_of(cell)
    if text.split()[-1:] in (["M"], ["/M"]):
        return 1000
    words = [word for word in plain_words(text).split() if word not in _PER]
    if len(words) > 1 and says_only(words[-1], "counted"):
        words.pop()
    return _COUNTS.get("".join(words))


def is_whole_lot(cell: Cell) -> bool:
    """Return whether a cell such as "lot" or "per job" says that a price is for all of the line."""
    words = [word for word in plain_words(text_of(cell)).split() if word not in _PER]
    return says_only(" ".join(words), "whole_lot", "lump_sum")


def prices_charged(book: Table) -> Iterator[tuple[str, float]]:
    """Yield the loose name of each line's product with roughly what one unit of it is sold for."""
    for money in (book.having("price") or book.having("value"))[:1]:
        for row in book.rows("entry")[:_MOST_LINES]:
            base = "".join(book.text(row, column) for column in book.having("base")[:1])
            count = count_in(base) or money.heading.count
            if money.meaning == "value" or is_whole_lot(base):
                count = sum(size_of(book.text(row, column)) or 0 for column in book.having("quantity")[:1])
            if count > 0 and (price := size_of(book.sheet.rows[row][money.place])):
                yield from ((loosely(book.text(row, name)), price / count) for name in book.having("product"))
