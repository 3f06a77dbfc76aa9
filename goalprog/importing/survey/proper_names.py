"""Headings that name a machine or a material, though the name has a word with another meaning.

"Cheese vat (min)" is no tax, "Weld bay" no place in a store, and "Card stock (kg)" no stock. Such a heading
keeps its unit, and loses the topics that only its name gave it.
"""

import re
from collections.abc import Set
from dataclasses import replace

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.names import loosely
from goalprog.importing.vocabulary import WORKPLACES, folded, is_time

# A word without any meaning, which stands in for the name while the rest of the heading is read.
_STAND_IN = "Xyz"
_WORD_END = re.compile(r"\w\b")
_MOST_WORDS = 5
# These topics fit any name of a machine or a material.
_OF_NAMES = {"process", "station", "operation", "material", "labour", "resting"}
# These words say what a figure is even beside a machine's name, as in "Cost welding" and "Set-up press".
_TELLING = {"cost", "price", "income", "revenue", "overhead", "time", "rate", "efficiency", "overtime"}
_TELLING |= {"setup", "wait", "total", "available", "past", "lost", "result", "spare"}
# No such figure is measured in minutes.
_NEVER_TIMED = {"tax", "measure", "code", "group", "worth"}


def as_a_name(heading: Heading, listed: Set[str], is_among_times: bool) -> Heading:
    """Return the heading as that of a machine or a material, or unchanged if nothing shows that it is one.

    `listed` has the loose names in the lists of machines and materials. `is_among_times` says that a title or
    a heading above speaks of times.
    """
    name, rest = name_and_rest(heading.text)
    named = heading_of(name)
    if not could_mislead(named):
        return heading
    is_timed = is_time(rest.unit) and not rest.currency
    if loosely(name) in listed:
        # A list may also have a row such as "Demand", which names nothing.
        is_a_name = " " in name or bool(rest.unit and not is_timed)
    elif named.has(*_TELLING) and not _only_by_stock(named):
        is_a_name = False
    elif is_timed:
        is_a_name = _ends_with_a_workplace(name) or named.topics - _OF_NAMES <= _NEVER_TIMED | {"filler"}
    else:
        is_a_name = is_among_times and rest.text == _STAND_IN and _ends_with_a_workplace(name)
    if not is_a_name:
        return heading
    return replace(
        rest, text=heading.text, name=name, topics=rest.topics | (named.topics & _OF_NAMES), is_a_name=True
    )


def could_mislead(name: Heading) -> bool:
    """Return whether a name has a word or a unit of weight that a rule would take for its meaning."""
    if name.has("setup") or name.per or name.span or name.currency or name.is_percent or is_time(name.unit):
        return False
    has_a_size = bool(name.unit) and any(map(str.isdigit, name.text))
    return has_a_size or bool(name.topics - _OF_NAMES - {"filler", "origin", "target"})


def name_and_rest(text: str) -> tuple[str, Heading]:
    """Return the words before a heading's unit, and what the heading says without them."""
    ends = [found.end() for found in _WORD_END.finditer(text)][:_MOST_WORDS]
    for end in ends:
        rest = heading_of(_STAND_IN + text[end:])
        is_a_size = text[end - 1].isdigit() and not is_time(rest.unit)
        if rest.unit and rest.name == _STAND_IN and not is_a_size and _begins_with_a_unit(text[end:]):
            return text[:end], rest
    return text, heading_of(_STAND_IN)


def _begins_with_a_unit(words: str) -> bool:
    first = re.search(r"\w+", words)
    return bool(first and heading_of(f"({first[0]})").unit)


def _ends_with_a_workplace(name: str) -> bool:
    """Return whether the last word, which says what a thing is, names a machine, a place or work."""
    *others, last = re.findall(r"[^\W\d_]{2,}", name) or [""]
    is_named = heading_of(last).has("process") or folded(last) in WORKPLACES
    return is_named and (bool(others) or any(map(str.isdigit, name)))


def _only_by_stock(name: Heading) -> bool:
    """Return whether "stock" is its only telling word, as in "Stock cutter"."""
    return name.has("stock") and name.topics & _TELLING == {"available"}
