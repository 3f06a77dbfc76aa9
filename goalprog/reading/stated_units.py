"""The time unit that a heading or a number format states, told from a name that only looks like one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from goalprog.reading.numerals import time_unit_of

PIECES = ("pc", "pcs", "unit", "units", "piece", "pieces", "stk", "stück", "item", "items", "parts")
# Also usual at the end of a name: Line D, Press_s, Mill std, Shift day.
_LETTERS_AND_WORDS = ("s", "d", "h", "std", "day", "second")

_WORD = r"[^\W\d_]+\.?"
_PER = r"(?: ?/ ?|[ _](?:per|pro|je|par|por)[ _])"
_EACH = rf"(?:{_PER}(?P<per>\w[\w.,' ]*)|[ _](?:each|ea\.?))?"
_OPEN, _CLOSE = "[(\\[\uff08]", "[)\\]\uff09]"
_BRACKETED = re.compile(rf"{_OPEN} ?(?P<lead>(?:{_WORD},? )*?)(?P<word>{_WORD}){_EACH} ?{_CLOSE}", re.I)
_TRAILING = re.compile(rf"(?P<gap>[ _]in[ _]|[ _,:/\u2013-]+)(?P<word>{_WORD}){_EACH}$", re.I)
_LEADING = re.compile(r"(?P<word>minutes|mins|hours|hrs|seconds|secs)(?: on| at| in)?[ _:]+(?=\w)", re.I)
_RATE = re.compile(rf"(?:(?<![^\W_])(?:{'|'.join(PIECES)})\.?|{_OPEN}1?){_PER}({_WORD}){_CLOSE}?$", re.I)


@dataclass(frozen=True)
class Stated:
    # The heading without its unit.
    name: str
    unit: str = ""
    # The unit as written and what parts it from the name, where it could be a part of the name instead.
    word: str = ""
    gap: str = ""

    @property
    def is_doubtful(self) -> bool:
        return self.word.lower() in _LETTERS_AND_WORDS or self.follows_number

    @property
    def follows_number(self) -> bool:
        """As in "Oven 24 h", which is a name, and "Line 2 h", which may not be."""
        return bool(self.word) and self.gap == " " and self.name.rpartition(" ")[2].isdigit()


@lru_cache(maxsize=4096)
def stated_in(heading: str) -> Stated:
    if len(heading) > 250 or is_rate(heading):
        return Stated(heading)
    for found in reversed([*_BRACKETED.finditer(heading)]):
        is_name = found["lead"].lower() not in ("", "in ") and found["word"].lower() in _LETTERS_AND_WORDS
        if (unit := time_unit_of(found["word"])) and not is_name:
            return Stated(" ".join(f"{heading[: found.start()]} {heading[found.end() :]}".split()), unit)
    if (last := _TRAILING.search(heading)) and (unit := time_unit_of(last["word"])):
        is_plain = last.end("word") == len(heading) and "in" not in last["gap"].lower()
        word = last["word"] if is_plain else ""
        return Stated(heading[: last.start()], unit, word, last["gap"].strip() or " ")
    if first := _LEADING.match(heading):
        return Stated(heading[first.end() :], time_unit_of(first["word"]))
    return Stated(heading)


def units_of(headings: Sequence[str]) -> list[str]:
    """For all of a table's time headings, since its neighbours tell whether Kiln_s is in seconds."""
    stated = [*map(stated_in, headings)]
    stems = Counter(it.name.lower() for it in stated)
    gaps = Counter(it.gap for it in stated if it.unit)
    is_lettered = any(re.search(r"[ _-](?![sdh])[a-z]$", heading, re.I) for heading in headings)

    def counts(it: Stated) -> bool:
        if not it.is_doubtful:
            return True
        if it.follows_number:
            return gaps[it.gap] > 1
        is_letter = len(it.word) == 1
        if it.word.lower() in ("day", "second") or stems[it.name.lower()] > 1 or (is_letter and is_lettered):
            return False
        if is_letter and it.word.isupper() and (it.word != "H" or it.gap == " "):
            has_model = any(other.gap == it.gap and not other.is_doubtful for other in stated)
            return has_model and (it.word == "H" or it.gap in ("_", ","))
        return it.word == "h" or gaps.total() > 1

    return [it.unit if counts(it) else "" for it in stated]


def is_rate(text: str) -> bool:
    """As in "Saw (pcs/h)", which is the inverse of a time."""
    return bool((found := _RATE.search(text[-60:])) and time_unit_of(found[1]))


def units_covered(heading: str) -> str:
    """The 100 of "min/100 pcs". Empty for one unit."""
    found = re.search(rf"({_WORD}){_PER}(\d+(?:[.,' ]\d{{3}})*)", heading[:250], re.I)
    return re.sub(r"\D", "", found[2]) if found and time_unit_of(found[1]) and found[2] != "1" else ""


def without_per(unit: str) -> str:
    """kg for "kg/unit" or "kg per week", but not for "kg/100 pcs"."""
    return re.sub(rf"(?:{_PER}{_WORD}| each)$", "", f" {unit}", flags=re.I).strip()
