"""The words and units in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
_SHORT_TON = 2000
_LETTERS = str.maketrans({"ł": "l", "œ": "oe", "ø": "o"})


def _pattern(phrases: str) -> re.Pattern[str]:
    choices = "|".join(phrases.split()).replace("_", " ").replace("*", r"\w*")
    return re.compile(rf"(?<!\w)(?:{choices})(?:e?s)?(?!\w)")


_TOPICS = {topic: _pattern(phrases) for topic, phrases in _DATA["topics"].items()}
# Each unit's kind, such as "mass", and its size.
_UNITS = {
    name: (kind, unit["size"]) for kind, units in _DATA["units"].items() for name, unit in units.items()
}
UNIT_OF = {
    word: name
    for units in _DATA["units"].values()
    for name, unit in units.items()
    for word in unit["words"].split()
}
GENERAL_COST = frozenset(_DATA["general_cost"].split())
RAW_MATERIALS = frozenset(_DATA["raw_materials"].split())
WORKPLACES = frozenset(_DATA["workplaces"].split())
PACK_OF = {word: pack for pack, words in _DATA["packs"].items() for word in words.split()}
SPAN_OF = {word: span for span, words in _DATA["spans"].items() for word in words.split()}


@lru_cache(maxsize=2**16)
def folded(text: str) -> str:
    """Return a text without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=2**14)
def topics_in(words: str) -> frozenset[str]:
    """Return the topics of some folded words."""
    return frozenset(topic for topic, pattern in _TOPICS.items() if pattern.search(words))


def spans_of(topic: str, words: str) -> list[tuple[int, int]]:
    """Return where a topic's words begin and end among some folded words."""
    return [found.span() for found in _TOPICS[topic].finditer(words)]


@lru_cache(maxsize=4096)
def unit_in(text: str) -> str:
    """Return the unit in a cell such as "KG" or "min/pc". One that is not known stays as written."""
    first = re.split(r"/| per ", folded(text))[0].strip(" .()[]")
    return UNIT_OF.get(first, first)


def is_time(unit: str) -> bool:
    """Return whether a unit is one of time."""
    return _UNITS.get(unit, ("",))[0] == "time"


def units_like(unit: str) -> list[str]:
    """Return the units that one converts to, itself included. There are none if it is not known."""
    return [other for other, (kind, _) in _UNITS.items() if kind == _UNITS.get(unit, ("",))[0]]


def ratio(unit: str, wanted: str) -> float | None:
    """Return how many of the wanted unit one of the other is: 1 if either is missing, None if they clash."""
    if unit == wanted or not (unit and wanted):
        return 1.0
    if unit in _UNITS and wanted in _UNITS:
        (kind, size), (wanted_kind, wanted_size) = _UNITS[unit], _UNITS[wanted]
        if "ton" in (unit, wanted) and {unit, wanted} & {"lb", "oz", "cwt"}:
            # Whoever weighs in pounds means the short ton.
            short_ton = _SHORT_TON * _UNITS["lb"][1]
            return float(short_ton / wanted_size if unit == "ton" else size / short_ton)
        if kind == wanted_kind:
            return float(size / wanted_size)
    elif unit.rstrip("s") == wanted.rstrip("s") or "pcs" in (unit, wanted):
        return 1.0
    return None
