"""Targets as people type them, which includes every way that the app itself writes one."""

import re

from goalprog.engine.goals.targets import MOST, SOONEST
from goalprog.figures import exact
from goalprog.reading.entries import typed_entry
from goalprog.reading.numerals import convert_time, is_currency, numeral, round_as_spreadsheet
from goalprog.tables.faults import why_not_a_number
from goalprog.tables.stated_units import time_unit_of
from models.errors import InputError

# A day is left out, since it may mean 24 hours or a working day.
_CLOCK_UNITS = ("second", "minute", "hour")
# The place between the parts of "38 h 20 min".
_NEXT_PART = re.compile(r"(?<=[a-z])\s*(?=\d)", re.IGNORECASE)


class AmbiguousNumber(InputError):
    """A text could mean two numbers. `choices` has each of them, written so that it means only that."""

    def __init__(self, text: str, choices: list[str]) -> None:
        super().__init__(f"'{text}' could mean {' or '.join(choices)}.")
        self.choices = choices


def typed_target(text: str, time_unit: str | None = None) -> float | str:
    """Return the number or the extreme that a text states. A makespan comes with its table's time unit."""
    if text.lower() in (MOST, SOONEST):
        return text.lower()
    entry = typed_entry(text)
    if entry is None:
        raise InputError("Type a number.")
    if not isinstance(entry, str):
        return entry

    parsed = numeral(text)
    if parsed and parsed.is_ambiguous and "," in text:
        assert parsed.point is not None and parsed.comma is not None
        unit = "" if is_currency(parsed.affix) else parsed.affix
        choices = [f"{exact(number)} {unit}".strip() for number in (parsed.point, parsed.comma)]
        raise AmbiguousNumber(text, choices)
    length = _duration(text, time_unit) if time_unit else None
    if length is None:
        raise InputError(why_not_a_number(entry))
    return length


def _duration(text: str, time_unit: str) -> float | None:
    """Return a text such as "38 h 20 min" or "38:20" in the time unit, or None if it is no such duration."""
    lengths = {}
    for part in _NEXT_PART.split(text):
        parsed = numeral(part)
        if not parsed or parsed.either is None or parsed.either < 0 or (parsed.is_ambiguous and "," in part):
            return None
        unit = time_unit_of(parsed.affix)
        if not unit or unit in lengths:
            return None
        if unit == time_unit:
            lengths[unit] = parsed.either
        elif unit in _CLOCK_UNITS and time_unit in _CLOCK_UNITS:
            lengths[unit] = convert_time(parsed.either, unit, time_unit)
        else:
            return None
    return round_as_spreadsheet(sum(lengths.values()))
