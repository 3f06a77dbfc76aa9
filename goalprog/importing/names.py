"""Finding the same product, machine or material again under another spelling."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Generic, TypeVar

from goalprog.importing.headings import stems_of
from goalprog.importing.vocabulary import folded, topics_in

Thing = TypeVar("Thing", bound=Hashable)
_CODED = re.compile(r"\[(.+?)\] *(.+)|(\S*\d\S*) [-\u2013:|] (.+)")


@lru_cache(maxsize=2**16)
def loosely(name: str) -> str:
    """Without case, accents, spaces and leading zeros. 1.5 stays apart from 15."""
    return "".join(
        part.lstrip("0") or "0" for part in re.findall(r"\d+(?:[.,]\d+)*|[^\W\d_]+|\+", folded(name))
    )


class Directory(Generic[Thing]):
    """The strictest spelling that fits just one thing wins."""

    def __init__(self, by_words: bool = False) -> None:
        """With `by_words`, names are like headings: "Oak (kg)" is the same as "Oak used"."""
        self._spellings: list[Callable[[str], Hashable]] = [str, str.casefold, loosely]
        self._spellings += [stems_of] * by_words
        self._things: list[dict[Hashable, dict[Thing, None]]] = [defaultdict(dict) for _ in self._spellings]

    def add(self, thing: Thing, names: Iterable[str]) -> None:
        for name in names:
            for spell, things in zip(self._spellings, self._things, strict=True):
                if spelling := spell(name):
                    things[spelling][thing] = None

    def find(self, *names: str) -> Thing | None:
        for spell, things in zip(self._spellings, self._things, strict=True):
            for name in names:
                if len(found := things.get(spell(name), {})) == 1:
                    return next(iter(found))
        # As in "[A-101] Dining table".
        parts = [
            part for name in names if (coded := _CODED.fullmatch(name)) for part in coded.groups() if part
        ]
        return self.find(*parts) if parts else None

    def resembling(self, name: str) -> Thing | None:
        """The one thing whose name has all of these words or only such, as "Paint booth" does for "Paint"."""
        words = stems_of(name)
        found = {
            thing
            for other, things in self._things[-1].items()
            if isinstance(other, frozenset) and (words < other or other < words)
            if not all(
                topics_in(word) & {"station", "material"} or word == "machin" for word in words & other
            )
            if not any(word.isdigit() or len(word) == 1 for word in words ^ other)
            for thing in things
        }
        return found.pop() if len(found) == 1 else None
