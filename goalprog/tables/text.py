"""Names and cell entries as text, tidied for comparing and shortened for messages."""

import math
import re
import unicodedata
from collections.abc import Sequence

from goalprog.figures import decimals, exact

# What a cell holds: a number, text, or None if it is empty. In a column of numbers, text is whatever could
# not be read as a number.
Entry = float | str | None

_MOST_TYPED_DIGITS = 7
_DIGITS_OF_A_FRACTION = 4
_CENTS = 2

# Control characters, zero-width spaces, non-characters and lone surrogates.
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff\ud800-\udfff]")


def tidy_name(text: str) -> str:
    """Return the text with one form of each accent, single spaces and no invisible characters.

    Names that look alike are then equal.
    """
    words = unicodedata.normalize("NFC", text).split()
    visible_words = [_INVISIBLE.sub("", word) for word in words]
    return " ".join(word for word in visible_words if word)


def free_name(name: str, taken: list[str]) -> str:
    """Return the first of "name", "name (2)", "name (3)" and so on that is not taken."""
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


def distinct_names(names: Sequence[str]) -> list[str]:
    """Return the names by which routes and goals refer to these machines, products or resources.

    While a name is blank or is used twice, it has a stand-in such as "Saw (2)". So no edit ever merges two
    machines in a route, and each follows its own machine when the names are put right.
    """
    distinct: list[str] = []
    taken = set(names)
    seen = set()
    for number, name in enumerate(names, start=1):
        if not name or name in seen:
            name = free_name(name or f"No name {number}", list(taken))
            taken.add(name)
        seen.add(name)
        distinct.append(name)
    return distinct


def shown(entry: Entry) -> str:
    """Return a cell's entry as text. A number keeps all its digits, and an empty cell gives ""."""
    if isinstance(entry, float):
        return exact(entry)
    return entry or ""


def legible(entry: Entry) -> str:
    """Return a cell's entry as text, where an endless fraction such as 0.41666666 is cut to 0.4167.

    A number with few enough digits to have been typed keeps them all.
    """
    if not isinstance(entry, float) or not math.isfinite(entry):
        return shown(entry)
    if float(f"{entry:.{_MOST_TYPED_DIGITS}g}") == entry or round(entry, _CENTS) == entry:
        return exact(entry)
    return exact(round(entry, max(_CENTS, decimals(entry, _DIGITS_OF_A_FRACTION))))


def shortened(text: str, length: int = 40) -> str:
    """Return the text tidied, and cut to `length` characters with an ellipsis if it is longer."""
    # Tidying only the beginning keeps a huge cell cheap.
    text = tidy_name(text[: 2 * length])
    if len(text) <= length:
        return text
    return f"{text[: length - 1]}…"


def named(place: str, name: str) -> str:
    """Return a place in the table followed by its name, if it has one, as in "Product 3 (Chair)"."""
    if not name:
        return place
    return f"{place} ({shortened(name)})"
