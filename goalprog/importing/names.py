"""Finding the same product, machine or material again under another spelling."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Generic, TypeVar

from goalprog.importing.headings import stems_of
from goalprog.importing.vocabulary import folded, topics_in

Thing = TypeVar("Thing", bound=Hashable)
_MOST_SEARCHED = 500
# Names that have this share of their letters in common may differ only by a slip of the hand.
_MISSPELLED = 0.8
# These end like the name of a machine, and only tell two lines apart.
_COMPARING = ("older", "newer", "larger", "smaller", "bigger", "faster", "slower", "upper", "lower", "other")
_CODED = re.compile(r"\[(.+?)\] *(.+)|(\S*\d\S*) [-\u2013:|] (.+)")


_BRACKETS = re.compile(r"\([^()]*\)")


@lru_cache(maxsize=2**16)
def loosely(name: str) -> str:
    """Return a name without case, accents, spaces and leading zeros. 1.5 stays apart from 15."""
    return "".join(
        part.lstrip("0") or "0" for part in re.findall(r"\d+(?:[.,]\d+)*|[^\W\d_]+|\+", folded(name))
    )


def singular(noun: str) -> str:
    """Return a loose spelling that "Firings" and "firing" have in common."""
    return loosely(noun).removesuffix("s").removesuffix("e")


def _outer_stems(name: str) -> frozenset[str]:
    """Return the stems of a name without its remarks, such as the brackets in "Steel (2 mm sheet)"."""
    return stems_of(_BRACKETS.sub("", name))


class Directory(Generic[Thing]):
    """Things by their names. The strictest spelling that fits just one thing finds it."""

    def __init__(self, by_words: bool = False) -> None:
        """With `by_words`, names are like headings: "Oak (kg)" is the same as "Oak used"."""
        self._spellings: list[Callable[[str], Hashable]] = [str, str.casefold, loosely]
        if by_words:
            self._spellings += [stems_of, _outer_stems]
        self._things: list[dict[Hashable, dict[Thing, None]]] = [defaultdict(dict) for _ in self._spellings]

    def add(self, thing: Thing, names: Iterable[str]) -> None:
        """Enter a thing under each of its names."""
        for name in names:
            for spell, things in zip(self._spellings, self._things, strict=True):
                if spelling := spell(name):
                    things[spelling][thing] = None

    def find(self, *names: str) -> Thing | None:
        """Return the one thing that has one of these names, or None."""
        for spell, things in zip(self._spellings, self._things, strict=True):
            for name in names:
                # "Lathe (old)" is not "Lathe (new)", so only one of two names may have a remark.
                if spell is _outer_stems and spell(name) != stems_of(name):
                    found = self._things[-2].get(spell(name), {})
                else:
                    found = things.get(spell(name), {})
                if len(found) == 1:
                    return next(iter(found))
        # As in "[A-101] Dining table".
        parts = [
            part for name in names if (coded := _CODED.fullmatch(name)) for part in coded.groups() if part
        ]
        if parts:
            return self.find(*parts)
        return None

    def resembling(self, name: str) -> Thing | None:
        """Return the one thing whose name has more or fewer words, as "Paint booth" has than "Paint"."""
        words = stems_of(name)
        found: set[Thing] = set()
        if len(self._things[-1]) <= _MOST_SEARCHED:
            for other, things in self._things[-1].items():
                if isinstance(other, frozenset) and _resemble(words, other):
                    found |= things.keys()
        if len(found) == 1:
            return found.pop()
        return None


def _resemble(words: frozenset[str], others: frozenset[str]) -> bool:
    if not (words < others or others < words):
        return False
    is_vague = all(topics_in(word) & {"station", "material"} or word == "machin" for word in words & others)
    # "Line 2" is not "Line".
    is_numbered = any(word.isdigit() or len(word) == 1 for word in words ^ others)
    return not (is_vague or is_numbered)


def likeness(name: str, other: str) -> float:
    """Return how alike two names are, from 0 to 1. Names with different numbers are not alike at all."""
    words, others = (re.findall(r"\d+|[^\W\d_]+", folded(text)) for text in (name, other))
    numbers, other_numbers = ({word.lstrip("0") for word in own if word.isdigit()} for own in (words, others))
    if not (words and others) or (numbers - other_numbers and other_numbers - numbers):
        return 0.0
    letters = SequenceMatcher(None, " ".join(sorted(words)), " ".join(sorted(others))).ratio()
    fewer, more = sorted((words, others), key=len)
    shared = sum(any(_is_short_for(*sorted((word, own), key=len)) for own in more) for word in fewer)
    if shared == len(fewer):
        return max(letters, 0.7 + 0.3 * len(fewer) / len(more))
    # "Oak table" and "Oak chair" share many letters, and are different things.
    return letters * (letters >= _MISSPELLED)


def _is_short_for(short: str, word: str) -> bool:
    """Return whether a word is another with letters left out, as "tbl" is "table"."""
    if short.isdigit() or word.isdigit():
        return short.lstrip("0") == word.lstrip("0")
    letters = iter(word)
    return short[0] == word[0] and all(letter in letters for letter in short)


def are_unlike_processes(names: Sequence[str]) -> bool:
    """Return whether each name is that of another kind of work, as Coiler, Oven and Grinder are."""
    kinds = [
        {word[:4] for word in re.findall(r"[^\W\d_]+", folded(name)) if _names_work(word)} for name in names
    ]
    return all(kinds) and sum(map(len, kinds)) == len(set().union(*kinds))


def _names_work(word: str) -> bool:
    is_activity = re.fullmatch(r"\w{3,}(?:ing|er|or|ung|age|ado|ora|euse|anie)", word)
    return bool(is_activity or topics_in(word) & {"process", "resting"}) and word not in _COMPARING
