"""What a heading says about how its column stands to another: a part of it, on top of it, or holding it."""

import re
from functools import lru_cache
from typing import NamedTuple

from goalprog.importing.measures import is_pack, noun_of
from goalprog.importing.vocabulary import SPAN_OF, UNIT_OF, folded, topics_in
from goalprog.reading.numerals import is_currency

_PART = re.compile(
    r"^\W*(?:of which|o/w|thereof|whereof|davon|darin|dont|de los cuales|del cual|w tym|memo)\b"
    r"|(?<!not )\b(?:in[ck]l\.?|included|already|contained) (?:in|above)\b|(?<!not )\b(?:part of|within)\b"
    r"|[(,] ?(?:already )?(?:included|incl\.?|enthalten|inclus|incluido) ?(?:\)|$)"
)
_EXTRA = re.compile(
    r"\b(?:extra|additional|add'?l|further|on top|in addition|over and above|beyond|upside|incremental"
    r"|not (?:included )?in|zusatz\w*|supplementaires?|adicional(?:es)?|dodatkow\w+)\b"
)
_LATE_ORDERS = re.compile(r"\b(?:back[ -]?orders?|b/o|arrears|(?:carried|brought) (?:over|forward)|[bc]/f)\b")
_WITH = re.compile(r"\b(?:in[ck]l?|including|includes|inclusive(?: of)?|inklusive|y compris|incluid[oa]s?)\b")
_WITHOUT = re.compile(r"\b(?:ex|ex[ck]l|excluding|excludes|exclusive of|without|before|ohne|hors|sin|bez)\b")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[^\W\d_]+")


class Scope(NamedTuple):
    """The three parts of a heading such as "Variable cost incl. hide, excl. freight", all folded."""

    subject: str
    included: str
    excluded: str


@lru_cache(maxsize=2**12)
def is_a_part(text: str) -> bool:
    """Return whether a heading is like "of which packaging", whose figures another column has too."""
    return bool(_PART.search(folded(text)))


@lru_cache(maxsize=2**12)
def is_of_late_orders(text: str) -> bool:
    """Return whether a heading speaks of orders that are left over from an earlier period."""
    return bool(_LATE_ORDERS.search(folded(text)))


def is_on_top(text: str) -> bool:
    """Return whether a heading is like "Extra demand", whose figures may add to those of another column."""
    return not is_a_part(text) and (bool(_EXTRA.search(folded(text))) or is_of_late_orders(text))


@lru_cache(maxsize=2**12)
def scope_of(text: str) -> Scope:
    """Return what a heading is about, and what it says that its figures include and exclude."""
    plain = folded(text)
    first, *excluded = _WITHOUT.split(plain, maxsplit=1)
    subject, *included = _WITH.split(first, maxsplit=1)
    if excluded and not included:
        excluded[0], *included = _WITH.split(excluded[0], maxsplit=1)
    return Scope(subject, "".join(included), "".join(excluded))


def unknown_words(text: str) -> list[str]:
    """Return the words of a text that are of no topic, and no unit, pack, period or currency."""
    words = _WORD.findall(folded(text))
    return [
        word
        for word in words
        if not (topics_in(word) or word in UNIT_OF or word in SPAN_OF or is_currency(word))
        and not is_pack(noun_of(word))
    ]


def bracketed(text: str) -> str:
    """Return what a heading has in brackets."""
    return " ".join(_BRACKETS.findall(text))
