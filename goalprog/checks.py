"""Checks on the numbers that users give."""

import math
from numbers import Integral, Real

from models.errors import InputError

LARGEST_NUMBER = 1e18
LAST_PRIORITY = 99


def check_number(what: str, number: object, least: float = -LARGEST_NUMBER) -> None:
    """Raise InputError unless `number` is a number from `least` to LARGEST_NUMBER.

    `what` names it in the message, as in "income target".
    """
    if not isinstance(number, Real) or math.isnan(number):
        raise InputError(f"The {what} must be a number, not {number!r}.")
    if float(number) < least:
        raise InputError(f"The {what} must be {least:g} or more, not {number}.")
    if float(number) > LARGEST_NUMBER:
        raise InputError(f"The {what} must be {LARGEST_NUMBER:g} or less, not {number}.")


def check_priority(priority: object) -> None:
    """Raise InputError unless a goal's priority is a whole number from 1 to LAST_PRIORITY."""
    if not isinstance(priority, Integral) or not 1 <= int(priority) <= LAST_PRIORITY:
        raise InputError(f"A priority must be a whole number from 1 to {LAST_PRIORITY}, not {priority!r}.")
