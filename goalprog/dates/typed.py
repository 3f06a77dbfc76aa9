"""Dates as people type them. One that could mean two things is never guessed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import groupby

from goalprog.dates.hours import WEEKDAYS, minute_of, weekday_of
from models.errors import InputError

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
YEARS = range(1970, 9000)
# Without a year, a day that is just past is meant as that, and not as the one nearly a year on.
JUST_PAST = timedelta(days=45)
_HOUR_WORDS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_CLOCKS = (
    r"(?<![\d./-])\d\d?(?:[:.]\d\d)? ?[ap]\.?m\b\.?",
    r"(?<![\d./-])\d\d?[:h]\d\d(?::00)?(?![\d:])",
    r"(?<=\bat )\d\d?(?:\.\d\d)?(?![\d./-])",
    # After a weekday alone, or a whole date.
    r"(?:(?<=day )|(?<=\d{4} )|(?<=-\d\d ))\d\d?(?:\.\d\d)?$",
)


class AmbiguousDate(InputError):
    def __init__(self, text: str, choices: list[str]) -> None:
        self.text, self.choices = text, choices
        super().__init__(f"'{text}' could be {' or '.join(choices)}. Which is it? Write it that way.")


def day_name(day: date, year: int = 0) -> str:
    """Without its year, if that is the one given. The names do not follow the computer's language."""
    name = f"{WEEKDAYS[day.weekday()][:3]} {day.day} {MONTHS[day.month - 1][:3]}"
    return name if day.year == year else f"{name} {day.year}"


def moment_name(moment: datetime, year: int = 0) -> str:
    return f"{day_name(moment, year)} {moment:%H:%M}"


def moment_of(given: str | date, since: date, is_deadline: bool = False) -> datetime:
    """What names no year, or only a weekday, is the first such day from `since`, unless it is just past.

    A day without a time is its beginning, or for a deadline its end.
    """
    if isinstance(given, datetime):
        if given.tzinfo or given.year not in YEARS:
            raise InputError(f"Give {given} as a time on the plant's own clock, without a zone.")
        return datetime(given.year, given.month, given.day, given.hour, given.minute)
    if not isinstance(given, str | date):
        raise InputError(f"Expected a date, not {given!r}.")
    text = " ".join(str(given).split())[:80]
    rest = re.sub(r"(?<=\d)t(?=\d)", " ", text.lower()).replace("noon", "at 12:00").replace(" o'clock", "")
    for hour, word in enumerate(_HOUR_WORDS, 1):
        rest = re.sub(rf"\b{word}\b", str(hour), rest)
    minutes: list[int | None] = [24 * 60 if is_deadline else 0]
    if clock := next(filter(None, (re.search(it, rest, re.ASCII) for it in _CLOCKS)), None):
        minutes, rest = [minute_of(clock[0])], f"{rest[: clock.start()]} {rest[clock.end() :]}"
        # "At 4" may well be in the afternoon.
        if re.fullmatch(r"[1-9]|1[01]", clock[0]):
            minutes.append(60 * (int(clock[0]) + 12))
    words = [it for it in re.split(r"[ ,]+", rest) if it not in ("", "at", "by", "on", "the", "of")]
    weekdays = [day for it in words if (day := weekday_of(it)) is not None]
    days = _days(" ".join(it for it in words if weekday_of(it) is None), since, weekdays)
    if not days or None in minutes or weekdays[1:]:
        raise InputError(
            f"'{text}' is not a date. Write it as in 2027-01-08 16:00, 8 Jan 16:00 or Friday 16:00."
        )
    if not (fitting := [it for it in days if not weekdays or it.weekday() == weekdays[0]]):
        raise InputError(f"'{text}' names the wrong weekday: that is {day_name(days[0])}.")
    readings = [
        datetime.combine(day, time()) + timedelta(minutes=it or 0) for day in fitting for it in minutes
    ]
    if readings[1:]:
        raise AmbiguousDate(text, [*map(moment_name, readings)] if clock else [*map(day_name, fitting)])
    return readings[0]


def _days(text: str, since: date, weekdays: list[int]) -> list[date]:
    """All that it could mean."""
    if not text:
        return [since + timedelta(days=(day - since.weekday()) % 7) for day in weekdays]
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text, re.ASCII):
        readings = [(found[1], found[2], found[3])]
    elif found := re.fullmatch(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)?", text, re.ASCII):
        readings = [(found[3], found[2], found[1])]
    elif found := re.fullmatch(r"(\d\d?)[-/](\d\d?)(?:[-/](\d{4}|\d\d))?", text, re.ASCII):
        readings = [(found[3], found[2], found[1]), (found[3], found[1], found[2])]
    elif found := re.fullmatch(
        r"(\d\d?)(?:st|nd|rd|th|\.)?[ -]?([a-z]{3,})\.?(?:[ -](\d{4}))?", text, re.ASCII
    ):
        readings = [(found[3], _month(found[2]), found[1])]
    elif found := re.fullmatch(r"([a-z]{3,})\.? (\d\d?)(?:st|nd|rd|th)?(?: (\d{4}))?", text, re.ASCII):
        readings = [(found[3], _month(found[1]), found[2])]
    else:
        return []
    days, earliest = set(), since - JUST_PAST
    for year, month, day in readings:
        is_past = (int(month), int(day)) < (earliest.month, earliest.day)
        number = int(f"20{year}"[-4:]) if year else earliest.year + is_past
        with suppress(ValueError):
            days.add(date(number, int(month), int(day)))
    return sorted(it for it in days if it.year in YEARS)


def _month(word: str) -> str:
    return next((str(n) for n, name in enumerate(MONTHS, 1) if name.lower().startswith(word)), "0")


def runs_of(days: Sequence[date], year: int = 0) -> list[str]:
    """Days in order, as `days_in` reads them."""
    groups = groupby(enumerate(days), lambda it: it[1].toordinal() - it[0])
    runs = [[day_name(day, year) for _, day in run] for _, run in groups]
    return [f"{run[0]} to {run[-1]}" if run[1:] else run[0] for run in runs]


def days_in(text: str, since: date) -> list[date]:
    """One to a line, or a run such as "24 Dec to 1 Jan"."""
    days: list[date] = []
    for line in filter(str.strip, re.split(r"[;\n]", text)):
        # A comma may also stand within a date.
        for part in re.split(r"(?<=[\d.]),(?! *\d{4} *(?:,|to|$))|(?<=\d [A-Za-z]{3}), *", line):
            first, _, last = re.sub(" [-\u2013] ", " to ", part).partition(" to ")
            start = moment_of(first, since).date()
            end = moment_of(last, start).date() if last else start
            if not 0 <= (end - start).days <= 366:
                raise InputError(f"'{part.strip()[:60]}' must end after it begins, and within a year.")
            days += [start + timedelta(days=it) for it in range((end - start).days + 1)]
    return days
