"""Dates as people type them: reading such text, and writing dates in a form that reads back.

A text that could mean two dates is never guessed at. It raises AmbiguousDate, which lists both.
"""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from goalprog.dates.hours import DAY, DAYS_A_WEEK, NOON, WEEKDAYS, minute_of, weekday_of
from models.errors import InputError

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
YEARS = range(1970, 9000)
# Without a year, a day that is just past is meant as that, and not as the one nearly a year on.
JUST_PAST = timedelta(days=45)

# The century of a year that is written with two digits.
_CENTURY = 2000
_LONGEST_DATE = 80
_LONGEST_QUOTED_RUN = 60
_MOST_DAYS_IN_A_YEAR = 366

_HOUR_WORDS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_FILLER_WORDS = ("at", "by", "on", "the", "of")

# The ways of writing a time of day within a date. The first that is found counts.
_TIME_PATTERNS = (
    # 4 pm, 4:30 p.m.
    r"(?<![\d./-])\d\d?(?:[:.]\d\d)? ?[ap]\.?m\b\.?",
    # 16:00, 16h00, 16:00:00
    r"(?<![\d./-])\d\d?[:h]\d\d(?::00)?(?![\d:])",
    # 16 or 16.30 after "at"
    r"(?<=\bat )\d\d?(?:\.\d\d)?(?![\d./-])",
    # 16 or 16.30 at the end, after a weekday alone or a whole date
    r"(?:(?<=day )|(?<=\d{4} )|(?<=-\d\d ))\d\d?(?:\.\d\d)?$",
)
# An hour from 1 to 11, with nothing to say which half of the day it is in.
_BARE_HOUR = re.compile(r"[1-9]|1[01]")

# The ways of writing a day. Each one that fits gives a reading.
_DAY_PATTERNS = (
    # 2027-01-08
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    # 8.1.2027, 8.1.
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)?",
    # 8/1/2027, with the day first or with the month first
    r"(?P<day>\d\d?)[-/](?P<month>\d\d?)(?:[-/](?P<year>\d{4}|\d\d))?",
    r"(?P<month>\d\d?)[-/](?P<day>\d\d?)(?:[-/](?P<year>\d{4}|\d\d))?",
    # 8th january 2027, 8-jan
    r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ -]?(?P<month>[a-z]{3,})\.?(?:[ -](?P<year>\d{4}))?",
    # january 8th 2027
    r"(?P<month>[a-z]{3,})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?(?: (?P<year>\d{4}))?",
)

# A year of any length, before or after a month and a day.
_WRITTEN_YEAR = re.compile(r"^\d{4,}(?=[-/.]\d\d?[-/.]\d)|(?<=[-/. ])\d{4,}$", re.ASCII)

# A comma may also stand within a date, as in "Friday, January 8, 2027". It separates two dates only after
# a number or a dot when no year follows, or after a day and a short month such as "8 Jan".
_COMMA_BETWEEN_DATES = re.compile(r"(?<=[\d.]),(?! *\d{4} *(?:,|to|$))|(?<=\d [A-Za-z]{3}), *")


class AmbiguousDate(InputError):
    """A text could mean several dates. `choices` has each of them, written so that it means only that."""

    def __init__(self, text: str, choices: list[str]) -> None:
        self.text = text
        self.choices = choices
        super().__init__(f"'{text}' could be {' or '.join(choices)}. Which is it? Write it that way.")


class WrongWeekday(InputError):
    """A text names a weekday and a date that does not fall on it."""


def day_name(day: date, year: int = 0) -> str:
    """Return a day as in "Fri 8 Jan 2027", without the year if that is the one given.

    The names are English whatever the computer's language is.
    """
    weekday = WEEKDAYS[day.weekday()]
    month = MONTHS[day.month - 1]
    name = f"{weekday[:3]} {day.day} {month[:3]}"
    if day.year == year:
        return name
    return f"{name} {day.year}"


def moment_name(moment: datetime, year: int = 0) -> str:
    """Return a moment as in "Fri 8 Jan 2027 16:00", without the year if that is the one given."""
    return f"{day_name(moment, year)} {moment:%H:%M}"


def moment_of(given: str | date, since: date, is_deadline: bool = False) -> datetime:
    """Return the date and time, to the minute, that a text or a date stands for.

    A text without a year, or with only a weekday, means the first such day from `since`. The exception is
    a date that is just past. A day without a time means its beginning, or for a deadline its end.

    Raises AmbiguousDate if the text could mean several moments, and InputError if it means none.
    """
    if isinstance(given, datetime):
        if given.year not in YEARS:
            raise _outside_the_years(str(given))
        if given.tzinfo:
            raise InputError(f"Give {given} as a time on the plant's own clock, without a zone.")
        return datetime(given.year, given.month, given.day, given.hour, given.minute)
    if not isinstance(given, str | date):
        raise InputError(f"Expected a date, not {given!r}.")

    text = " ".join(str(given).split())[:_LONGEST_DATE]
    time_text, day_text = _split_off_time(_normalised(text))
    minutes = _possible_minutes(time_text, is_deadline)
    weekdays, day_text = _split_off_weekdays(day_text)
    days = _possible_days(day_text, weekdays, since)
    if not days and any(int(year) not in YEARS for year in _WRITTEN_YEAR.findall(day_text)):
        raise _outside_the_years(text)
    if not days or not minutes or len(weekdays) > 1:
        raise InputError(
            f"'{text}' is not a date. Write it as in 2027-01-08 16:00, 8 Jan 16:00 or Friday 16:00."
        )

    if weekdays:
        days_on_weekday = [day for day in days if day.weekday() == weekdays[0]]
        if not days_on_weekday:
            raise WrongWeekday(f"'{text}' names the wrong weekday: that is {day_name(days[0])}.")
        days = days_on_weekday

    readings: list[datetime] = []
    for day in days:
        midnight = datetime.combine(day, time())
        readings.extend(midnight + timedelta(minutes=minute) for minute in minutes)
    if len(readings) == 1:
        return readings[0]
    if time_text:
        raise AmbiguousDate(text, [moment_name(reading) for reading in readings])
    raise AmbiguousDate(text, [day_name(day) for day in days])


def later_by(moment: datetime, minutes: float) -> datetime | None:
    """Return the moment so many minutes later on the clock, or None if that is too far off to name."""
    minutes_left = (datetime(YEARS.stop, 1, 1) - moment) / timedelta(minutes=1)
    if minutes >= minutes_left:
        return None
    return moment + timedelta(minutes=round(minutes))


def _outside_the_years(text: str) -> InputError:
    return InputError(f"'{text}' is not a date in the years {YEARS[0]} to {YEARS[-1]}.")


def _normalised(text: str) -> str:
    """Return the text in lower case, with digits for the hours and a space for the T of an ISO date."""
    text = re.sub(r"(?<=\d)t(?=\d)", " ", text.lower())
    text = text.replace("noon", "at 12:00").replace(" o'clock", "")
    for hour, word in enumerate(_HOUR_WORDS, start=1):
        text = re.sub(rf"\b{word}\b", str(hour), text)
    return text


def _split_off_time(text: str) -> tuple[str, str]:
    """Return the time of day in a text, or "" if it has none, and the rest of the text."""
    for pattern in _TIME_PATTERNS:
        match = re.search(pattern, text, re.ASCII)
        if match:
            return match[0], f"{text[: match.start()]} {text[match.end() :]}"
    return "", text


def _split_off_weekdays(text: str) -> tuple[list[int], str]:
    """Return the weekdays that a text names, and the rest of it without commas and filler words."""
    weekdays = []
    other_words = []
    for word in re.split(r"[ ,]+", text):
        if not word or word in _FILLER_WORDS:
            continue
        weekday = weekday_of(word)
        if weekday is None:
            other_words.append(word)
        else:
            weekdays.append(weekday)
    return weekdays, " ".join(other_words)


def _possible_minutes(time_text: str, is_deadline: bool) -> list[int]:
    """Return each minute of the day that a time could mean. The list is empty for a time such as 25:00."""
    if not time_text:
        return [DAY] if is_deadline else [0]
    minute = minute_of(time_text)
    if minute is None:
        return []
    # "At 4" may well be in the afternoon.
    if _BARE_HOUR.fullmatch(time_text):
        return [minute, minute + NOON]
    return [minute]


def _possible_days(day_text: str, weekdays: list[int], since: date) -> list[date]:
    """Return each day that a text could mean. If it is empty, the weekdays alone say which."""
    if not day_text:
        return [_next_weekday(weekday, since) for weekday in weekdays]
    days = set()
    for pattern in _DAY_PATTERNS:
        match = re.fullmatch(pattern, day_text, re.ASCII)
        if not match:
            continue
        day = _day_from(match, since)
        if day and day.year in YEARS:
            days.add(day)
    return sorted(days)


def _next_weekday(weekday: int, since: date) -> date:
    """Return the first day on or after `since` that falls on this weekday."""
    days_ahead = (weekday - since.weekday()) % DAYS_A_WEEK
    return since + timedelta(days=days_ahead)


def _day_from(match: re.Match[str], since: date) -> date | None:
    """Return the day that a match of one of `_DAY_PATTERNS` names, or None if there is no such day."""
    month = _month_number(match["month"])
    if month is None:
        return None
    day = int(match["day"])
    year = _year_number(match["year"], month, day, since)
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _month_number(text: str) -> int | None:
    """Return the number of a month that is given as a number, or by the beginning of its name."""
    if text.isdigit():
        return int(text)
    for number, name in enumerate(MONTHS, start=1):
        if name.lower().startswith(text):
            return number
    return None


def _year_number(text: str | None, month: int, day: int, since: date) -> int:
    """Return the year as it is written, or else the first in which the day is at most just past."""
    if text is None:
        earliest = since - JUST_PAST
        if (month, day) < (earliest.month, earliest.day):
            return earliest.year + 1
        return earliest.year
    if len(text) == 2:
        return _CENTURY + int(text)
    return int(text)


def runs_of(days: Sequence[date], year: int = 0) -> list[str]:
    """Return sorted days as texts that `days_in` reads. Consecutive days become one run, "first to last"."""
    runs: list[list[date]] = []
    for day in days:
        if runs and day.toordinal() == runs[-1][-1].toordinal() + 1:
            runs[-1].append(day)
        else:
            runs.append([day])
    return [_run_name(run, year) for run in runs]


def _run_name(run: list[date], year: int) -> str:
    if len(run) == 1:
        return day_name(run[0], year)
    return f"{day_name(run[0], year)} to {day_name(run[-1], year)}"


def days_in(text: str, since: date) -> list[date]:
    """Return every day in a list of days and of runs such as "24 Dec to 1 Jan".

    New lines, semicolons or commas separate the items. `since` is as in `moment_of`.
    """
    days: list[date] = []
    for line in re.split(r"[;\n]", text):
        if not line.strip():
            continue
        for run in _COMMA_BETWEEN_DATES.split(line):
            days.extend(_days_in_run(run, since))
    return days


def _days_in_run(run: str, since: date) -> list[date]:
    """Return the days of one item: a single day, or two with "to" or a spaced dash between them."""
    first_text, _, last_text = re.sub(" [-\u2013] ", " to ", run).partition(" to ")
    first = moment_of(first_text, since).date()
    if not last_text:
        return [first]
    last = moment_of(last_text, first).date()
    days_apart = (last - first).days
    if not 0 <= days_apart <= _MOST_DAYS_IN_A_YEAR:
        quoted = run.strip()[:_LONGEST_QUOTED_RUN]
        raise InputError(f"'{quoted}' must end after it begins, and within a year.")
    return [first + timedelta(days=offset) for offset in range(days_apart + 1)]
