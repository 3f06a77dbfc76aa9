"""Finding the time unit that a heading or a number format states, and telling it from a part of a name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

TIME_WORDS = {
    "second": "s sec secs second seconds sek sekunden secondes segundos",
    "minute": "min mins minute minutes minuten minutos minuty minuti мин 分 分钟",
    "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas godz uur ч 小时",
    "day": "d day days tage jours",
}
_UNIT_OF_WORD = {word: unit for unit, words in TIME_WORDS.items() for word in words.split()}
PIECES = ("pc", "pcs", "unit", "units", "piece", "pieces", "stk", "stück", "item", "items", "parts")
# These time units are also usual at the end of a name: Line D, Press_s, Mill std, Shift day.
_AMBIGUOUS_UNITS = ("s", "d", "h", "std", "day", "second")

# The patterns below are slow on very long texts, so they are given only this many characters.
_LONGEST_HEADING = 250
_LONGEST_RATE = 60

_WORD = r"[^\W\d_]+\.?"
_PER = r"(?: ?/ ?|[ _](?:per|pro|je|par|por)[ _])"
# What may follow a unit: "/pc", " per 100 pieces" or " each".
_PER_PIECE = rf"(?:{_PER}\w[\w.,' ]*|[ _](?:each|ea\.?))?"
_OPENING_BRACKET = "[(\\[\uff08]"
_CLOSING_BRACKET = "[)\\]\uff09]"

# As in "Saw (min)" and "Saw [in hours per piece]".
_UNIT_IN_BRACKETS = re.compile(
    rf"{_OPENING_BRACKET} ?(?P<lead>(?:{_WORD},? )*?)(?P<word>{_WORD}){_PER_PIECE} ?{_CLOSING_BRACKET}",
    re.IGNORECASE,
)
# As in "Saw min", "Saw_h" and "Saw in hours".
_UNIT_AT_END = re.compile(
    rf"(?P<separator>[ _]in[ _]|[ _,:/\u2013-]+)(?P<word>{_WORD}){_PER_PIECE}$", re.IGNORECASE
)
# As in "Minutes on Saw".
_UNIT_AT_START = re.compile(
    r"(?P<word>minutes|mins|hours|hrs|seconds|secs)(?: on| at| in)?[ _:]+(?=\w)", re.IGNORECASE
)
# As in "Saw pcs/h" and "Saw (1/h)".
_RATE = re.compile(
    rf"(?:(?<![^\W_])(?:{'|'.join(PIECES)})\.?|{_OPENING_BRACKET}1?)"
    rf"{_PER}(?P<word>{_WORD}){_CLOSING_BRACKET}?$",
    re.IGNORECASE,
)
# As in "Saw min/100 pcs".
_UNIT_PER_COUNT = re.compile(rf"(?P<word>{_WORD}){_PER}(?P<count>\d+(?:[.,' ]\d{{3}})*)", re.IGNORECASE)
_PER_AT_END = re.compile(rf"(?:{_PER}{_WORD}| each)$", re.IGNORECASE)
# As in "Line A": a last letter that is no time unit.
_OTHER_LETTER_AT_END = re.compile(r"[ _-](?![sdh])[a-z]$", re.IGNORECASE)
# As in "Oak (m²)" and "Resin (kg/L)".
_MEASURE_AT_END = re.compile(
    rf" \((?P<measure>[km]?g|t|lbs?|m?l|m[23²³]?|kWh)(?:{_PER}{_WORD})?\)$", re.IGNORECASE
)


@dataclass(frozen=True)
class StatedUnit:
    """A heading, split into a name and the time unit that it seems to state."""

    # The heading without its unit.
    name: str
    unit: str = ""
    # The unit as it is written, if it could be a part of the name instead.
    word: str = ""
    # What stands between the name and a unit at its end.
    separator: str = ""

    @property
    def is_doubtful(self) -> bool:
        """Whether the unit may well be the end of the name."""
        return self.word.lower() in _AMBIGUOUS_UNITS or self.follows_number

    @property
    def follows_number(self) -> bool:
        """Whether the unit follows a number: "Oven 24 h" is a name, though "Line 2 h" may not be."""
        last_word_of_name = self.name.rpartition(" ")[2]
        return bool(self.word) and self.separator == " " and last_word_of_name.isdigit()


def time_unit_of(word: str) -> str:
    """Return the time unit that a word names, such as "hour" for "hrs.", or "" if it names none."""
    return _UNIT_OF_WORD.get(word.lower().rstrip("."), "")


def machine_label(name: str) -> str:
    """Return a machine's name as people should read it: "Mill" for "Mill (min)".

    The name itself stays, since routes, goals and programs that read the results refer to it.
    """
    stated = stated_in(name)
    if stated.is_doubtful or not stated.name:
        return name
    return stated.name


def name_and_measure(resource: str) -> tuple[str, str]:
    """Return "Resin" and "kg" for the resource "Resin (kg/L)". The measure is "" if the name states none."""
    stated = _MEASURE_AT_END.search(resource)
    if not stated:
        return resource, ""
    return resource[: stated.start()], stated["measure"]


@lru_cache(maxsize=4096)
def stated_in(heading: str) -> StatedUnit:
    """Return a heading's name and time unit, judged by itself. The unit is "" if it states none."""
    if len(heading) > _LONGEST_HEADING or is_rate(heading):
        return StatedUnit(heading)
    for find_unit in (_unit_in_brackets, _unit_at_end, _unit_at_start):
        stated = find_unit(heading)
        if stated:
            return stated
    return StatedUnit(heading)


def _unit_in_brackets(heading: str) -> StatedUnit | None:
    for brackets in reversed(list(_UNIT_IN_BRACKETS.finditer(heading))):
        unit = time_unit_of(brackets["word"])
        # "(hall D)" is a part of the name, unlike "(d)" and "(in d)".
        follows_other_words = brackets["lead"].lower() not in ("", "in ")
        is_part_of_name = follows_other_words and brackets["word"].lower() in _AMBIGUOUS_UNITS
        if unit and not is_part_of_name:
            rest = f"{heading[: brackets.start()]} {heading[brackets.end() :]}"
            return StatedUnit(" ".join(rest.split()), unit)
    return None


def _unit_at_end(heading: str) -> StatedUnit | None:
    ending = _UNIT_AT_END.search(heading)
    if not ending:
        return None
    unit = time_unit_of(ending["word"])
    if not unit:
        return None
    # "Saw in h" and "Saw h/pc" leave no doubt, but "Saw h" does.
    could_be_name = ending.end("word") == len(heading) and "in" not in ending["separator"].lower()
    return StatedUnit(
        name=heading[: ending.start()],
        unit=unit,
        word=ending["word"] if could_be_name else "",
        separator=ending["separator"].strip() or " ",
    )


def _unit_at_start(heading: str) -> StatedUnit | None:
    beginning = _UNIT_AT_START.match(heading)
    if not beginning:
        return None
    return StatedUnit(heading[beginning.end() :], time_unit_of(beginning["word"]))


def units_of(headings: Sequence[str]) -> list[str]:
    """Return the time unit of each of a table's time headings, or "" for one that states none.

    The headings are judged together, since only its neighbours tell whether Kiln_s is in seconds.
    """
    time_headings = _TimeHeadings(headings)
    return [stated.unit if time_headings.is_real_unit(stated) else "" for stated in time_headings.stated]


class _TimeHeadings:
    """All of a table's time headings, as evidence on what the doubtful ones among them mean."""

    def __init__(self, headings: Sequence[str]) -> None:
        self.stated = [stated_in(heading) for heading in headings]
        self._name_counts = Counter(stated.name.lower() for stated in self.stated)
        self._units_by_separator = Counter(stated.separator for stated in self.stated if stated.unit)
        self._machines_are_lettered = any(_OTHER_LETTER_AT_END.search(heading) for heading in headings)

    def is_real_unit(self, stated: StatedUnit) -> bool:
        """Return whether what looks like a heading's unit is one, and not the end of its name."""
        if not stated.is_doubtful:
            return True
        if stated.follows_number:
            return self._units_by_separator[stated.separator] > 1
        if stated.word.lower() in ("day", "second"):
            return False
        # Line S and Line D would be one machine without their letters.
        if self._name_counts[stated.name.lower()] > 1:
            return False
        is_letter = len(stated.word) == 1
        # Beside Line A, Press D is a name too.
        if is_letter and self._machines_are_lettered:
            return False
        if is_letter and stated.word.isupper():
            return self._is_capital_a_unit(stated)
        return stated.word == "h" or self._has_several_units()

    def _is_capital_a_unit(self, stated: StatedUnit) -> bool:
        """Return whether a last H, S or D is a unit. A capital needs more evidence than a small letter."""
        if stated.word == "H" and stated.separator != " ":
            return self._has_several_units()
        has_clear_precedent = any(
            other.separator == stated.separator and not other.is_doubtful for other in self.stated
        )
        return has_clear_precedent and (stated.word == "H" or stated.separator in ("_", ","))

    def _has_several_units(self) -> bool:
        """Return whether more than one heading seems to state a unit."""
        return self._units_by_separator.total() > 1


def is_rate(text: str) -> bool:
    """Return whether a text ends in a rate, which is the inverse of a time, as "Saw (pcs/h)" does."""
    rate = _RATE.search(text[-_LONGEST_RATE:])
    return rate is not None and time_unit_of(rate["word"]) != ""


def pieces_per_time(heading: str) -> str:
    """Return how many pieces a heading's times are for: "100" for "min/100 pcs", and "" for one piece."""
    per_count = _UNIT_PER_COUNT.search(heading[:_LONGEST_HEADING])
    if not per_count or not time_unit_of(per_count["word"]) or per_count["count"] == "1":
        return ""
    return re.sub(r"\D", "", per_count["count"])


def without_per(unit: str) -> str:
    """Return a unit without what it is per: "kg" for "kg/unit" or "kg per week". "kg/100 pcs" stays."""
    # The leading space lets a bare "per unit" or "each" match too.
    return _PER_AT_END.sub("", f" {unit}").strip()
