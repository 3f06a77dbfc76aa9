"""The changes of a what-if as people type them, such as +10%, -20 or =10,000."""

import re

from goalprog.figures import tidy
from goalprog.project import Change
from goalprog.reading.typed_targets import AmbiguousNumber, typed_target
from goalprog.whatif.changes import change_to
from goalprog.whatif.levers import UNCHANGED_PERCENT, Lever
from models.errors import InputError

_HOW_TO_WRITE = "Write the change as +10%, -20, or =100 for a new value."
_TYPED_CHANGE = re.compile(r"(?P<sign>[-+=]?)\s*(?P<number>[^%]*\d[^%]*?)\s*(?P<percent>%?)")
# Nobody writes 10 or 2.5 with three decimals, so such a comma groups thousands. That of 1,125 may not.
_ROUND_THOUSANDS = re.compile(r"\D*[1-9]\d{0,2},\d\d0\D*")


def typed_change(lever: Lever, text: str) -> Change:
    """Return the change to a lever that a user typed, or else raise InputError.

    A percentage is always of the present value, so =110% is +10%.
    """
    typed = _TYPED_CHANGE.fullmatch(text.replace("\N{MINUS SIGN}", "-").strip())
    # A bare number could be either a rise or a new value.
    if not typed or not (typed["sign"] or typed["percent"]):
        raise InputError(_HOW_TO_WRITE)
    amount = _number(typed["number"])
    if typed["sign"] == "=" and typed["percent"]:
        return Change(lever.kind, lever.name, "%", tidy(amount - UNCHANGED_PERCENT))
    if typed["sign"] == "=":
        return change_to(lever, amount)
    if typed["sign"] == "-":
        amount = -amount
    if typed["percent"] or lever.is_in_percent:
        return Change(lever.kind, lever.name, "%", amount)
    return Change(lever.kind, lever.name, "+", amount)


def typed_number(text: str) -> float:
    """Return a number that a user typed, with or without a currency or grouped thousands.

    Raises InputError if it is none, or could be either of two.
    """
    number = typed_target(text.replace(",", "") if _ROUND_THOUSANDS.fullmatch(text) else text)
    if isinstance(number, str):
        raise InputError("Type a number.")
    return number


def _number(text: str) -> float:
    try:
        return typed_number(text)
    except AmbiguousNumber as doubt:
        raise InputError(f"{doubt} Write the one that you mean.") from None
    except InputError:
        raise InputError(_HOW_TO_WRITE) from None
