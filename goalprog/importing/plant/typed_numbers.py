"""A question whose answer is a number, which the user picks or types."""

from collections.abc import Mapping
from math import isfinite

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger


def ask_for_number(ledger: Ledger, scope: str, name: str, text: str, options: Mapping[str, str]) -> float:
    """Return the answer. If it is no number above 0, the plant cannot be opened, and 1 stands in."""
    answer = ledger.ask(scope, name, text, options, reach=WHOLE_COLUMN, is_free=True)
    number = number_typed(answer)
    if number:
        return number
    obstacle = f"The answer for '{name}' must be a number above 0, not '{answer}'."
    if obstacle not in ledger.obstacles:
        ledger.obstacles.append(obstacle)
    return 1.0


def number_typed(answer: str) -> float | None:
    """Return the number of 0 or more that an answer spells, or None."""
    try:
        number = float(answer.replace(",", "."))
    except ValueError:
        return None
    return number if isfinite(number) and number >= 0 else None
