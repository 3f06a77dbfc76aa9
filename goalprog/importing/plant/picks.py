"""What the user has picked, one after another, among the things that were not read."""

from collections.abc import Iterator, Mapping
from itertools import count

from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely

NONE = "none"
# How the key begins of something that the plan does not depend on.
DISMISSED = "?not needed "


def pick_questions() -> Iterator[tuple[str, str]]:
    """Yield the key and the name of the question for each pick."""
    for number in count(1):
        name = f"further column {number}".removesuffix(" 1")
        yield f"?{loosely(name)}", name


def picks(ledger: Ledger) -> Iterator[str]:
    """Yield what the user has said that the plan depends on."""
    for key, name in pick_questions():
        picked = ledger.given(key, name)
        if picked in ("", NONE):
            return
        yield picked


def is_picked(title: str, ledger: Ledger) -> bool:
    """Return whether the user has said that the plan depends on this."""
    return loosely(title) in map(loosely, picks(ledger))


def dismissal_key(title: str) -> str:
    """Return the key under which a plant keeps that the plan does not depend on one thing."""
    return DISMISSED + loosely(title)


def for_other_files(choices: Mapping[str, str]) -> dict[str, str]:
    """Return the choices without "none of these", which would also dismiss a remark that is new."""
    return {key: option for key, option in choices.items() if not (option == NONE and "furthercolumn" in key)}
