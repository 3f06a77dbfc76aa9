"""The number of units that a price is for, as a cell beside it says."""

from goalprog.importing.week.words import plain_words, says_only
from goalprog.reading.sheet import Cell, text_of

_COUNTS = {
    **dict.fromkeys(("1", "e", "ea", "each", "unit", "pc", "pcs", "piece", "st", "stk"), 1),
    **dict.fromkeys(("12", "doz", "dz", "dozen"), 12),
    **dict.fromkeys(("100", "c", "hundred"), 100),
    **dict.fromkeys(("1000", "000", "k", "thou", "thousand"), 1000),
    "10": 10,
}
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
