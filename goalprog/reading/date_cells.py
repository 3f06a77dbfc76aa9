"""Dates as programs export them, rewritten where the column as a whole tells what they mean."""

import re
from collections.abc import Sequence
from datetime import date

from goalprog.tables.text import Entry

_SECONDS = re.compile(r"(?<![\d:])(\d\d?:\d\d):\d\d(?:\.\d+)?")
# As in 8/1/2027, where either number could be the month.
_SLASHED = re.compile(r"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/](?P<year>\d{4}|\d\d)(?P<time> .*)?")
# As in 08-Jan-27.
_SHORT_YEAR = re.compile(r"(\d\d?-[A-Za-z]{3}-)(\d\d)(?!\d)")
_MIDNIGHT = re.compile(r"[ T](0?0:00|12:00 ?[Aa][Mm])$")
_MONTHS = 12
_CENTURY = 2000
# As numbers, the days of this century when they are written like 20270108.
_COMPACT_DAYS = range(20_000_101, 21_000_000)


def tidy_dates(entries: Sequence[Entry]) -> list[Entry]:
    """Return a column of moments with its dates in a form that means one thing. Most stay as they are."""
    dates = {entry: _without_seconds(entry) for entry in set(entries) if isinstance(entry, str)}
    # A program that always writes a time gives each bare day its midnight.
    if all(_MIDNIGHT.search(text) for text in dates.values() if ":" in text):
        dates = {entry: _MIDNIGHT.sub("", text) for entry, text in dates.items()}
    is_day_first = _is_day_first(list(dates.values()))
    tidied: dict[Entry, Entry] = {entry: _in_iso_order(text, is_day_first) for entry, text in dates.items()}
    tidied |= {entry: _compact_day(entry) for entry in set(entries) if isinstance(entry, float)}
    return [tidied.get(entry) for entry in entries]


def _without_seconds(text: str) -> str:
    """Return a date to the minute, and with a whole year. As in a workbook, 00:00:00 is a bare day."""
    text = re.sub(r"[ T]00:00:00(\.0+)?$", "", text)
    return _SHORT_YEAR.sub(r"\g<1>20\2", _SECONDS.sub(r"\1", text))


def _is_day_first(texts: list[str]) -> bool | None:
    """Return whether dates such as 13/1/2027 show that the day comes first, or None if they do not tell."""
    matches = [match for match in map(_SLASHED.fullmatch, texts) if match]
    has_day_first = any(int(match["first"]) > _MONTHS for match in matches)
    has_month_first = any(int(match["second"]) > _MONTHS for match in matches)
    if has_day_first == has_month_first:
        return None
    return has_day_first


def _in_iso_order(text: str, is_day_first: bool | None) -> str:
    match = _SLASHED.fullmatch(text)
    if not match or is_day_first is None:
        return text
    day, month = int(match["first"]), int(match["second"])
    if not is_day_first:
        day, month = month, day
    year = int(match["year"])
    if len(match["year"]) == 2:
        year += _CENTURY
    try:
        return f"{date(year, month, day)}{match['time'] or ''}"
    except ValueError:
        return text


def _compact_day(number: float) -> Entry:
    """Return the day that a number such as 20270108 spells, or else the number."""
    if not number.is_integer() or int(number) not in _COMPACT_DAYS:
        return number
    try:
        return str(date.fromisoformat(f"{number:.0f}"))
    except ValueError:
        return number
