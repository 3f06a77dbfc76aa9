"""The rules that a table's names and numbers must keep, and what the user is told of each breach."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from goalprog.figures import exact
from goalprog.tables.columns import MAX, NO_LIMIT, Key
from goalprog.tables.text import Entry, shortened
from goalprog.tables.vocabulary import says_no_limit

LONGEST_NAME = 200
# The range of sizes that a number other than 0 may have.
LARGEST = 1e15
SMALLEST = 1e-12

# As in 2027-01-08 or 8/1/27.
_DATE = re.compile(r"\d+([-/])\d+\1\d+")
# As in 1,250, where the comma could separate thousands or decimals.
_AMBIGUOUS_NUMBER = re.compile(r"-?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Fault:
    """One cell of a draft that has to be put right before the draft can become a shop."""

    key: Key
    # The index of the row in the key's group.
    row: int
    # What is wrong, in words for the user.
    cause: str
    # The index of an earlier row that this one repeats or contradicts, if the message should name it.
    other_row: int | None = None


def name_faults(key: Key, names: Sequence[str]) -> Iterator[Fault]:
    """Yield a fault for each name that is missing, too long or used twice."""
    first_rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            yield Fault(key, row, "the name is missing.")
        elif len(name) > LONGEST_NAME:
            yield Fault(key, row, f"the name is longer than {LONGEST_NAME} characters.")
        elif name in first_rows:
            # Among a few products the other one is plain to see, but not in a long order book.
            other_row = first_rows[name] if key.group == "orders" else None
            yield Fault(key, row, "the name is used twice. Give each one a name of its own.", other_row)
        first_rows.setdefault(name, row)


def number_faults(key: Key, cells: Sequence[Entry], has_orders: bool = False) -> Iterator[Fault]:
    """Yield a fault for each cell that a column of numbers cannot take."""
    hint = _no_limit_hint(key, has_orders)
    # A large table repeats a few values many times, so each distinct value is judged once.
    causes = {entry: _what_is_wrong(key, entry, hint) for entry in set(cells)}
    if not any(causes.values()):
        return
    for row, entry in enumerate(cells):
        if causes[entry]:
            yield Fault(key, row, causes[entry])


def _what_is_wrong(key: Key, entry: Entry, hint: str) -> str:
    """Return why a column of numbers cannot take this entry, or "" if it can."""
    if entry is None:
        return key.column.if_empty
    if isinstance(entry, str):
        if key == MAX and says_no_limit(entry):
            return ""
        return why_not_a_number(entry, hint)
    return what_is_wrong_with_number(key, entry, hint)


def why_not_a_number(text: str, hint: str = "") -> str:
    """Return why a text cannot be taken as a number. The hint is added if it is nothing like one."""
    if _DATE.fullmatch(text):
        return f"{text} is a date, not a number."
    if _AMBIGUOUS_NUMBER.fullmatch(text):
        as_thousands = text.replace(",", "")
        as_decimals = text.replace(",", ".")
        return f"'{text}' could mean {as_thousands} or {as_decimals}. Write one."
    return f"'{shortened(text)}' is not a number. Write it like 1250.5.{hint}"


def what_is_wrong_with_number(key: Key, number: float, hint: str = "") -> str:
    """Return why a column cannot take this number, or "" if it can. The hint is for one that is huge."""
    column = key.column
    if column.most and number not in range(1, column.most + 1):
        return f"{exact(number)} is not a whole number from 1 to {column.most}."
    if number < 0 and (key.group == "machines" or not column.may_be_negative):
        return f"{exact(number)} is negative."
    if number == 0:
        return column.if_zero
    if abs(number) > LARGEST or math.isnan(number):
        return f"{exact(number)} is beyond the largest number allowed, {LARGEST:g}.{hint}"
    if abs(number) < SMALLEST:
        return f"{exact(number)} is closer to 0 than {SMALLEST:g}. Write 0."
    return ""


def _no_limit_hint(key: Key, has_orders: bool) -> str:
    """Return a sentence to add where a word or a huge number may have been meant as "no limit"."""
    if key != MAX:
        return ""
    if has_orders:
        return f" Write '{NO_LIMIT}' if there is none."
    return " Leave it empty for no limit."
