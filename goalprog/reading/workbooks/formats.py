"""What a number stands for under its format: a duration, a date, a product code, or an amount of some unit.

A format is given as Excel's format code, such as `0.0 "h"` or `[h]:mm`. Semicolons part it into sections.
"""

import datetime as dt
import operator
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import Cell, HoursAndMinutes, Measure, Percentage
from goalprog.tables.stated_units import time_unit_of, without_per

_LONGEST_FORMAT_CODE = 255
_TOKEN = re.compile(
    r'"([^"]*)"'  # quoted text
    r"|\\(.)"  # an escaped character
    r"|\[\$([^\]-]*)[^\]]*]"  # a currency
    r"|[_*]."  # spacing, which is dropped
    r"|(\[(?![hms]+])[^\]]*])"  # a bracket that is not elapsed time, such as a colour or a condition
    r"|(general|.)",  # any other symbol
    re.IGNORECASE,
)
# The five groups of the token for a semicolon.
_END_OF_SECTION = ("", "", "", "", ";")
_CONDITION = re.compile(r"\[(?P<comparison>[<>=]+)(?P<bound>-?\d*\.?\d+)]")
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

# A spreadsheet holds dates and durations as a number of days.
_MILLISECONDS_PER_DAY = 86_400_000
_MINUTES_PER_DAY = 1440
# A clock format also shows durations of a day or more, but beyond a year the cell holds a date.
_FIRST_DAY_READ_AS_DATE = 367
# Excel counts a 29 February 1900, which never was, as this day.
_FALSE_LEAP_DAY = 60

# As in PT1H30M.
_ISO_DURATION = re.compile(
    r"(?P<minus>-?)P(?:(?P<days>\d+)D)?T?(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>[\d.]+)S)?"
)
# As in 01:30:00.
_ISO_TIME = re.compile(r"T?(?P<hours>\d+):(?P<minutes>\d+)(?::(?P<seconds>[\d.]+))?Z?")
_ISO_MINUTE_LENGTH = len("2026-05-01T16:00")


class _Meaning(NamedTuple):
    """What one section of a format makes of a number."""

    kind: Literal["number", "percentage", "unit", "zero-padded", "elapsed", "clock", "h:mm", "date"]
    # The unit that is shown, for the kind "unit".
    unit: str = ""
    # The least number of digits, for the kind "zero-padded".
    digits: int = 0


class _Section(NamedTuple):
    """A part of a format between semicolons. With a comparison, it is only for numbers that meet it."""

    meaning: _Meaning
    comparison: str
    bound: float


_PLAIN_NUMBER = _Meaning("number")


def formatted_number(number: float, format_code: str, is_1904: bool = False) -> Cell:
    """Return the cell that a number stands for under its format.

    `is_1904` says whether the workbook counts its days from 1904, and not from 1900.
    """
    meaning = _meaning_for(number, format_code)
    kind = meaning.kind
    if kind == "zero-padded" and number.is_integer():
        # It is a code such as 007, and its zeros are a part of it.
        return f"{number:0{meaning.digits}.0f}"
    # Here and below, adding 0.0 turns -0.0 into 0.0.
    if kind == "percentage":
        return Percentage.of(number + 0.0)
    if kind == "unit":
        return Measure(number + 0.0, meaning.unit)
    try:
        if kind == "elapsed" or (kind == "clock" and number < _FIRST_DAY_READ_AS_DATE):
            return dt.timedelta(milliseconds=round(number * _MILLISECONDS_PER_DAY))
        if kind == "h:mm" and number < _FIRST_DAY_READ_AS_DATE:
            return HoursAndMinutes(milliseconds=round(number * _MILLISECONDS_PER_DAY))
        if kind in ("date", "clock", "h:mm"):
            return _date_text(number, is_1904)
    except (OverflowError, ValueError):
        return "#VALUE!"
    return number + 0.0


def formatted_text(text: str, format_code: str) -> str:
    """Return a text, with its format's time unit added if it is a bare number.

    A number stored as text is in that unit, though a spreadsheet does not show it.
    """
    meaning = _sections(format_code)[0].meaning
    if meaning.kind != "unit":
        return text
    unit = without_per(meaning.unit)
    if not time_unit_of(unit):
        return text
    parsed = numeral(text)
    if parsed and not parsed.affix:
        return f"{text} {unit}"
    return text


def iso_duration_or_date(text: str) -> Cell:
    """Return the duration in a text such as PT1H30M or 01:30:00. Any other is a date."""
    match = _ISO_DURATION.fullmatch(text) or _ISO_TIME.fullmatch(text)
    if not match:
        return text[:_ISO_MINUTE_LENGTH].replace("T", " ").removesuffix(" 00:00")
    parts = match.groupdict()
    lengths = {unit: float(parts.get(unit) or 0) for unit in ("days", "hours", "minutes", "seconds")}
    duration = dt.timedelta(**lengths)
    return -duration if parts.get("minus") else duration


def _date_text(days: float, is_1904: bool) -> str:
    """Return the date that a number of days stands for, with the time of day unless that is midnight."""
    if is_1904:
        day_zero = dt.datetime(1904, 1, 1)
    elif days < _FALSE_LEAP_DAY:
        day_zero = dt.datetime(1899, 12, 31)
    else:
        day_zero = dt.datetime(1899, 12, 30)
    moment = day_zero + dt.timedelta(minutes=round(days * _MINUTES_PER_DAY))
    return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def _meaning_for(number: float, format_code: str) -> _Meaning:
    """Return the meaning of the first section that has no condition, or whose condition the number meets."""
    for meaning, comparison, bound in _sections(format_code):
        if not comparison or _COMPARISONS[comparison](number, bound):
            return meaning
    return _PLAIN_NUMBER


@lru_cache(maxsize=1024)
def _sections(format_code: str) -> list[_Section]:
    """Return the sections of a format. There is always at least one."""
    sections = []
    # The section's unquoted symbols, and the text that it shows beside the digits.
    symbols = ""
    shown_text = ""
    comparison = ""
    bound = 0.0
    tokens = [*_TOKEN.findall(format_code[:_LONGEST_FORMAT_CODE]), _END_OF_SECTION]
    for quoted, escaped, currency, bracket, symbol in tokens:
        condition = _CONDITION.fullmatch(bracket)
        if symbol == ";":
            sections.append(_Section(_section_meaning(symbols, shown_text), comparison, bound))
            symbols = ""
            shown_text = ""
            comparison = ""
        elif condition and condition["comparison"] in _COMPARISONS:
            comparison = condition["comparison"]
            bound = float(condition["bound"])
        else:
            symbols += symbol.lower().replace("general", "#")
            literal_symbol = re.sub(r"(?i)general|[0#?@,]", "", symbol)
            shown_text += quoted + escaped + currency + literal_symbol
    return sections


def _section_meaning(symbols: str, shown_text: str) -> _Meaning:
    if _is_date_or_time(symbols):
        if "[" in symbols:
            return _Meaning("elapsed")
        if re.fullmatch("hh?:mm", symbols):
            return _Meaning("h:mm")
        is_clock = re.search("[hs]", symbols) and not re.search("[dy]", symbols)
        return _Meaning("clock" if is_clock else "date")
    if re.fullmatch("00+", symbols) and not shown_text:
        return _Meaning("zero-padded", digits=len(symbols))
    if "%" in symbols:
        return _Meaning("percentage")
    # A last comma shows another number than the cell holds, and the unit is that one's.
    is_scaled = re.search(r"[0#?],+(?![0#?,])", symbols)
    unit = _unit_in(shown_text)
    if unit and not is_scaled:
        return _Meaning("unit", unit=unit)
    return _PLAIN_NUMBER


def _is_date_or_time(symbols: str) -> bool:
    # Letters after the digits are a unit whose quotes a program left out, as in 0.0 h.
    has_date_letter_first = re.match(r"[^0#?]*[dmyhs]", symbols)
    # Zeros after a decimal mark do not count, since they may be fractions of a second.
    has_digits = re.search("[#?]|(?<![.,0])0", symbols)
    return bool(has_date_letter_first) and not has_digits


def _unit_in(shown_text: str) -> str:
    """Return the text beside the digits without its punctuation, or "" if it is only punctuation."""
    without_exponent = re.sub(r"^\.?[eE][-+]", "", shown_text)
    unit = re.sub(r"^[\s.+\-()\[\]/]+|[\s.+\-()\[\]/]+$", "", without_exponent)
    # The slash of "/h" is a part of the unit.
    if re.match(r"[\s.]*/\s*\w", shown_text):
        return f"/{unit}"
    return unit
