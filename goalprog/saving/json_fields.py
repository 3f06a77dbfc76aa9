"""Taking values out of parsed JSON that may be damaged, with a message that says which value is wrong."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import MISSING, fields
from datetime import datetime
from typing import Any

from goalprog.dates.typed import YEARS
from models.errors import InputError

_TYPE_NAMES = {str: "text", bool: "true or false", int: "a whole number", list: "a list", dict: "an object"}


def damaged(cause: str) -> InputError:
    """Return the error for a damaged project file. `cause` is a clause without a full stop."""
    return InputError(f"The project file is damaged: {cause}.")


def required(parent: Any, key: str, expected: type, within: str = "") -> Any:
    """Return the value under a key, which must be there and have the expected type.

    `within` names the parent in the message.
    """
    value = parent.get(key) if isinstance(parent, dict) else None
    # isinstance would let true and false pass as whole numbers.
    if type(value) is not expected:
        place = f" in {within}" if within else ""
        raise damaged(f"'{key}'{place} must be {_TYPE_NAMES[expected]}")
    return value


def optional(parent: dict[str, Any], key: str, expected: type) -> Any:
    """Return the value under a key, or an empty one of the expected type if the key is absent."""
    if key not in parent:
        return expected()
    return required(parent, key, expected)


def one_of(parent: dict[str, Any], key: str, choices: Collection[str]) -> str:
    """Return the text under a key, which must be one of the choices."""
    value = required(parent, key, str)
    if value not in choices:
        raise damaged(f"'{key}' must be one of {', '.join(choices)}")
    return value


def number(parent: Any, key: str, within: str) -> float:
    """Return the finite number under a key."""
    value = parent.get(key) if isinstance(parent, dict) else None
    if value is None or type(value) not in (int, float) or not math.isfinite(value):
        raise damaged(f"'{key}' in {within} must be a number")
    return float(value)


def moment(parent: Any, key: str, within: str) -> datetime:
    """Return the date and time under a key, which is on the plant's own clock."""
    text = required(parent, key, str, within)
    try:
        found = datetime.fromisoformat(text)
    except ValueError:
        found = None
    if found is None or found.tzinfo or found.year not in YEARS:
        raise damaged(f"'{key}' in {within} must be a date such as 2027-01-08T16:00")
    return found


def checked_fields(
    stored: Any, types: Mapping[str, type], within: str, may_lack: Collection[str] = ()
) -> dict[str, Any]:
    """Return a record's values by name, each checked against its type. Those in `may_lack` can be None."""
    if not isinstance(stored, dict):
        raise damaged(f"{within} must be an object")
    values: dict[str, Any] = {}
    for key, expected in types.items():
        if key in may_lack and stored.get(key) is None:
            values[key] = None
        elif expected is float:
            values[key] = number(stored, key, within)
        elif expected is datetime:
            values[key] = moment(stored, key, within)
        else:
            values[key] = required(stored, key, expected, within)
    return values


def checked_rows(
    parent: dict[str, Any], key: str, types: Mapping[str, type], within: str, may_lack: Collection[str] = ()
) -> list[dict[str, Any]]:
    """Return the checked values of each record in the list under a key. The key may be absent."""
    return [
        checked_fields(row, types, f"entry {place} of '{key}' in {within}", may_lack)
        for place, row in enumerate(optional(parent, key, list), start=1)
    ]


def dataclass_from(record_type: Any, stored: Any, build: Callable[..., Any] | None = None) -> Any:
    """Return an instance of a dataclass that checks its own fields. Unknown keys are ignored.

    `build` takes the place of the class itself. Fields that are keyword-only are never stored.
    """
    if not isinstance(stored, dict):
        stored = {}
    arguments = {}
    for field in fields(record_type):
        if field.name in stored and not field.kw_only:
            arguments[field.name] = stored[field.name]
        elif field.default is MISSING:
            # The dataclass will refuse this in its own words.
            arguments[field.name] = None
    try:
        return (build or record_type)(**arguments)
    except InputError as error:
        raise damaged(_as_clause(str(error))) from None


def _as_clause(sentence: str) -> str:
    """Return a sentence without its capital and its full stop."""
    return sentence[0].lower() + sentence[1:-1]
