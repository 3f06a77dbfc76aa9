"""Finding the product, machine or family that a cell of another table names."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

from goalprog.tables.columns import FAMILY, SET_FOR, Key
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import distinct_names, shortened, shown
from models.errors import listed

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft

_NAMES_LISTED = 8
# Looking for a similar name is slow, and a message lists only the first few dozen faults anyway.
_MOST_HINTS = 50
_LEAST_SIMILARITY = 0.75


class Lookup:
    """Some names, each found by its exact spelling, or else by a looser one that fits no other."""

    def __init__(self, names: Iterable[str], loosely: Callable[[str], str] = str.casefold) -> None:
        self.names = dict.fromkeys(names)
        self._loosely = loosely
        self._by_loose_spelling: dict[str, str | None] = {}
        for name in self.names:
            spelling = loosely(name)
            self._by_loose_spelling[spelling] = None if spelling in self._by_loose_spelling else name
        self._hints: dict[str, str] = {}

    def __call__(self, text: str) -> str | None:
        """Return the name that a text stands for, or None if there is none."""
        if text in self.names:
            return text
        return self._by_loose_spelling.get(self._loosely(text))

    def hint(self, text: str) -> str:
        """Return a sentence, with a space before it, on what an unknown name may have been meant as."""
        if text not in self._hints and self.names and len(self._hints) < _MOST_HINTS:
            similar = get_close_matches(shortened(text), self.names, n=1, cutoff=_LEAST_SIMILARITY)
            if similar:
                self._hints[text] = f" Is it {shortened(similar[0])}?"
            else:
                names = [shortened(name) for name in self.names]
                self._hints[text] = f" There {'are' if names[1:] else 'is'} {listed(names, _NAMES_LISTED)}."
        return self._hints.get(text, "")


def machine_lookup(names: Iterable[str]) -> Lookup:
    """Return a lookup of machines, in which "saw" also finds the machine of a heading "time:Saw (min)"."""
    return Lookup(names, _loose_machine_name)


def _loose_machine_name(name: str) -> str:
    return machine_label(name).casefold()


class References:
    """The names that a draft defines. Each lookup returns the proper spelling of a name, or None."""

    def __init__(self, draft: "Draft") -> None:
        products = distinct_names(draft.products)
        self.product = Lookup(products)
        self.machine = machine_lookup(distinct_names(draft.machines))
        # The family of each product, in one spelling.
        self.product_families = _families(products, [shown(entry) for entry in draft[FAMILY]])
        self.family = Lookup(self.product_families)

        # A machine may still be set for last week's family, if the changeovers say how to leave it.
        left = {name.casefold() for name in set(draft.names("changeovers"))}
        set_for = (shown(entry) for entry in draft[SET_FOR])
        earlier = {
            name.casefold(): name
            for name in set_for
            if name and name.casefold() in left and not self.family(name)
        }
        self.starting_family = Lookup([*self.product_families, *earlier.values()])

    def lookup_for(self, key: Key) -> Lookup:
        """Return the lookup for the cells of a column that names a product, a machine or a family."""
        lookups = {
            "product": self.product,
            "machine": self.machine,
            "from": self.starting_family,
            "set for": self.starting_family,
            "to": self.family,
        }
        return lookups[key.kind]


def _families(products: list[str], typed_families: list[str]) -> list[str]:
    """Return each product's family. Those that differ only in their capitals are one."""
    own_family = Lookup(name for name, typed in zip(products, typed_families, strict=True) if not typed)
    first_spellings: dict[str, str] = {}
    families = []
    for name, typed in zip(products, typed_families, strict=True):
        if typed:
            families.append(own_family(typed) or first_spellings.setdefault(typed.casefold(), typed))
        else:
            families.append(name)
    return families


def proper_names(draft: "Draft", key: Key) -> list[str]:
    """Return the names in a column, each in its proper spelling if it has one. An empty cell gives ""."""
    lookup = draft.references.lookup_for(key)
    # A long table repeats a few names many times, so each is looked up once.
    proper = {entry: lookup(shown(entry)) or shown(entry) for entry in set(draft[key])}
    return [proper[entry] for entry in draft[key]]
