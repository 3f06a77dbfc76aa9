"""What the user has picked, one after another, among the things that were not read."""

from collections.abc import Iterator
from itertools import count

from goalprog.importing.ledger import Ledger, flag_key
from goalprog.importing.names import loosely

NONE = "none"


def pick_questions() -> Iterator[tuple[str, str]]:
    """Yield the key and the name of the question for each pick."""
    for number in count(1):
        name = f"further column {number}".removesuffix(" 1")
        yield f"?{loosely(name)}", name


def picks(ledger: Ledger) -> Iterator[str]:
    """Yield what the user has said that the plan depends on."""
    for key, name in pick_questions():
        picked = ledger.choices.get(flag_key(name)) or ledger.choices.get(key, "")
        if picked in ("", NONE):
            return
        yield picked


def is_picked(title: str, ledger: Ledger) -> bool:
    """Return whether the user has said that the plan depends on this."""
    return loosely(title) in map(loosely, picks(ledger))
