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
_MIDNIGHT_WITH_SECONDS = re.compile(r"[ T]00:00:00(\.0+)?$")
_MONTHS = 12
_CENTURY = 2000
# As numbers, the days of this century when they are written like 20270108.
_COMPACT_DAYS = range(20_000_101, 21_000_000)


def tidy_dates(entries: Sequence[Entry]) -> list[Entry]:
    """Return a column of moments with its dates in a form that means one thing. Most stay as they are."""
    # As in a workbook, 00:00:00 is a bare day.
    entries = [
        _MIDNIGHT_WITH_SECONDS.sub("", entry) if isinstance(entry, str) else entry for entry in entries
    ]
    # A program that always writes a time gives each bare day its midnight.
    return _tidied(entries, midnights_are_days=not has_times_of_day(entries))


def tidy_stretches(begins: Sequence[Entry], ends: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Return two columns of moments as `tidy_dates` would, but judged together.

    A stretch may well end at midnight, and is a day shorter then than if it ends with that day. So midnights
    stand for days only without any other time, and only if they have seconds or a stretch would be empty.
    """
    entries = [*begins, *ends]
    has_seconds = any(_MIDNIGHT_WITH_SECONDS.search(entry) for entry in entries if isinstance(entry, str))
    has_empty_stretch = any(begin == end and ":" in str(end) for begin, end in zip(begins, ends, strict=True))
    midnights_are_days = (has_seconds or has_empty_stretch) and not has_times_of_day(entries)
    tidied = _tidied(entries, midnights_are_days)
    return tidied[: len(begins)], tidied[len(begins) :]


def has_times_of_day(entries: Sequence[Entry]) -> bool:
    """Return whether any of some dates has a time other than midnight."""
    texts = (_without_seconds(entry) for entry in set(entries) if isinstance(entry, str))
    return any(":" in text and not _MIDNIGHT.search(text) for text in texts)


def _tidied(entries: Sequence[Entry], midnights_are_days: bool) -> list[Entry]:
    dates = {entry: _without_seconds(entry) for entry in set(entries) if isinstance(entry, str)}
    if midnights_are_days:
        dates = {entry: _MIDNIGHT.sub("", text) for entry, text in dates.items()}
    is_day_first = _is_day_first(list(dates.values()))
    tidied: dict[Entry, Entry] = {entry: _in_iso_order(text, is_day_first) for entry, text in dates.items()}
    tidied |= {entry: _compact_day(entry) for entry in set(entries) if isinstance(entry, float)}
    return [tidied.get(entry) for entry in entries]


def _without_seconds(text: str) -> str:
    """Return a date to the minute, and with a whole year."""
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
