"""Dates, weekdays and working hours as planners write them, put into goalprog's own notation."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from goalprog.dates.hours import DAY, DAYS_A_WEEK, HOUR, NOON, WEEKDAYS, Period, minute_of, spelled_out
from goalprog.importing.vocabulary import folded
from goalprog.importing.week.words import MONTH_OF, RUNS_OF_DAYS, WEEKDAY_OF, plain_words, says_only
from goalprog.reading.sheet import Cell, Measure

# A weekday, from 0 for Monday, and a period that begins on it.
Stint = tuple[int, Period]

WORKING_DAYS = (0, 1, 2, 3, 4)
_CENTURY = 2000
_FOOTNOTE_MARKS = "*\u2020\u2021\u00b9\u00b2\u00b3 "
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)
# The numbers by which a spreadsheet counts the days from 2009 to 2063.
_SPREADSHEET_DAYS = (40_000, 60_000)

_TIME = r"\d{1,2}(?:[:.]\d\d(?::\d\d)?|h\d\d|h)?(?: ?[ap]\.?m\b\.?)?"
_UNTIL = r"\s*(?:[-\u2013\u2014]|\b(?:to|till|until|through|thru|bis|a|au|al|hasta|do)\b)\s*"
_PERIOD = re.compile(rf"(?<![\d:./-])({_TIME})(?: uhr)?{_UNTIL}({_TIME})(?![\d:/]|[.-]\d)")
_RUN_OF_DAYS = re.compile(rf"([a-z]+)\.?(?:{_UNTIL}([a-z]+))?")
_CLOCK_TIME = re.compile(r"(?<![\d.:])\d{1,2}(?:[:h]\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m\b)?| ?[ap]m\b)")
_ISO_DAY = re.compile(r"(?<!\d)(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)")
_COMPACT_DAY = re.compile(r"^(20\d\d)(\d\d)(\d\d)$")
_NUMBERED_DAY = re.compile(r"(?<![\d.])(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
_DAY_THEN_MONTH = re.compile(
    r"(?<!\d)(\d\d?)(?:st|nd|rd|th|er|\.)?[ -]?(?:de )?([a-z]{3,})\.?,?[ -](?:de )?(\d{4}|\d\d)(?![\d:])"
)
_MONTH_THEN_DAY = re.compile(r"([a-z]{3,})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})")
_DAY_WITHOUT_YEAR = re.compile(
    r"(?:[a-z]+ )?(?:\d\d?(?:st|nd|rd|th)?[ -]([a-z]{3,})|([a-z]{3,}) \d\d?|\d\d?/\d\d?|\d\d?\.\d\d?\.)"
)


# Dates


@lru_cache(maxsize=2**14)
def readings_of(text: str) -> tuple[datetime, ...]:
    """Return each moment that the whole date in a text may be. Of two, the one with the day first leads."""
    text = re.sub(r"(?<=\d)t(?=\d)", " ", folded(text))
    minutes = 0
    if clock_time := _CLOCK_TIME.search(text):
        minutes = minute_of(re.sub(r"(?<=:\d\d):[\d.]+", "", clock_time[0])) or 0
    readings = []
    for year, month, day in _years_months_days(text):
        if year < 100:
            year += _CENTURY
        try:
            readings.append(datetime(year, month, day) + timedelta(minutes=minutes))
        except (ValueError, OverflowError):
            continue
    return tuple(dict.fromkeys(readings))


def _years_months_days(text: str) -> list[tuple[int, int, int]]:
    if match := _ISO_DAY.search(text) or _COMPACT_DAY.search(text):
        return [(int(match[1]), int(match[2]), int(match[3]))]
    if match := _NUMBERED_DAY.search(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] == ".":
            return [(year, second, first)]
        return [(year, second, first), (year, first, second)]
    if (match := _DAY_THEN_MONTH.search(text)) and match[2] in MONTH_OF:
        return [(int(match[3]), MONTH_OF[match[2]], int(match[1]))]
    if (match := _MONTH_THEN_DAY.search(text)) and match[1] in MONTH_OF:
        return [(int(match[3]), MONTH_OF[match[1]], int(match[2]))]
    return []


def cell_readings(cell: Cell) -> tuple[datetime, ...]:
    """Return each moment that a cell may hold. A number counts if it is a date that lost its format."""
    if isinstance(cell, str):
        return readings_of(cell)
    if not isinstance(cell, float):
        return ()
    if _SPREADSHEET_DAYS[0] <= cell < _SPREADSHEET_DAYS[1]:
        return (_SPREADSHEET_DAY_ZERO + timedelta(minutes=round(cell * DAY)),)
    return readings_of(f"{cell:.0f}")


def is_date(cell: Cell) -> bool:
    """Return whether a cell is a text that names a day, with or without its year."""
    if not isinstance(cell, str) or len(cell) > 40:
        return False
    if readings_of(cell):
        return True
    match = _DAY_WITHOUT_YEAR.fullmatch(_CLOCK_TIME.sub("", folded(cell)).strip())
    if not match:
        return False
    month = match[1] or match[2]
    return month is None or month in MONTH_OF


def week_number(text: str) -> int | None:
    """Return the number of the week that a text such as "KW 41" or "planning, week 41" names."""
    for match in re.finditer(r"([a-z]+) (\d\d?)(?!\d)", plain_words(text)):
        if says_only(match[1], "week") and 1 <= int(match[2]) <= 53:
            return int(match[2])
    return None


def monday_of_week(number: int, near: date) -> date:
    """Return the Monday of the week with this number that is nearest to a day."""
    firsts = (date.fromisocalendar(year, 1, 1) for year in (near.year - 1, near.year, near.year + 1))
    return min((first + timedelta(weeks=number - 1) for first in firsts), key=lambda day: abs(day - near))


def written(moment: datetime) -> str:
    """Return a moment as a draft holds it. One at midnight is a whole day."""
    return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


# Times of day and weekdays


def time_of_day(cell: Cell) -> int | None:
    """Return the minutes since midnight that a cell holds, as a time, a text, or a number of hours."""
    if isinstance(cell, Measure):
        cell = cell.number
    if isinstance(cell, timedelta):
        minutes = round(cell / timedelta(minutes=1))
    elif isinstance(cell, str):
        return minute_of(folded(cell.rstrip(_FOOTNOTE_MARKS)).removesuffix("uhr").strip().removesuffix("h"))
    elif 0 < cell < 1:
        # A spreadsheet holds a time as a share of the day.
        minutes = round(cell * DAY)
    elif 100 <= cell <= 2400 and cell % 100 < HOUR:
        minutes = round(cell // 100 * HOUR + cell % 100)
    elif 0 <= cell <= 24:
        minutes = round(cell * HOUR)
    else:
        return None
    if 0 <= minutes <= DAY:
        return minutes
    return None


def is_clock_time(cell: Cell) -> bool:
    """Return whether a cell is plainly a time of day, and not just a number that could be one."""
    is_written_so = isinstance(cell, str) and bool(re.search(r"\d[:h]|\d ?[ap]m", cell.lower()))
    return (is_written_so or isinstance(cell, timedelta)) and time_of_day(cell) is not None


@lru_cache(maxsize=2**14)
def weekdays_in(text: str) -> tuple[int, ...]:
    """Return the weekdays that a text such as "Mo-Fr", "Mon, Wed" or "daily" names."""
    text = folded(text)
    for run, pattern in RUNS_OF_DAYS.items():
        text = pattern.sub(run.lower(), text)
    weekdays: list[int] = []
    for match in _RUN_OF_DAYS.finditer(text):
        first, last = WEEKDAY_OF.get(match[1]), WEEKDAY_OF.get(match[2] or "")
        if match[1] == "m" and last is not None:
            first = 0
        if first is not None and last is not None:
            length = (last - first) % DAYS_A_WEEK + 1
            weekdays += [(first + offset) % DAYS_A_WEEK for offset in range(length)]
        elif first is not None and (len(match[1]) > 2 or _has_only_weekdays(text)):
            weekdays.append(first)
    return tuple(dict.fromkeys(weekdays))


def _has_only_weekdays(text: str) -> bool:
    # Short names such as "do" and "so" are ordinary words too.
    return all(word in WEEKDAY_OF for word in re.findall(r"[a-z]{2,}", text))


def period_between(start: int, end: int) -> Period:
    """Return the period between two times of day, which may pass midnight."""
    start %= DAY
    if end <= start:
        end += DAY
    return start, end


def periods_in(text: str) -> list[Period]:
    """Return the periods that a text such as "7-12, 12:30-16:00" names."""
    return [period for match in _PERIOD.finditer(folded(text)) if (period := _period_of(match))]


def without_periods(text: str) -> str:
    """Return what is left of a text without the periods that it names."""
    return _PERIOD.sub(" ", folded(text))


def _period_of(match: re.Match[str]) -> Period | None:
    start, end = (minute_of(time.removesuffix("h")) for time in match.groups())
    if start is None or end is None:
        return None
    # "8-5" and "8-4:30" end in the afternoon.
    if end <= start < NOON and re.fullmatch(r"[1-9](?:[:.]\d\d)?", match[2]):
        end += NOON
    return period_between(start, end)


def stints_in(text: str, usual_days: tuple[int, ...] = WORKING_DAYS) -> list[Stint]:
    """Return the working periods that a text states. Those for which it names no days take the usual ones.

    The days may stand before their periods or after them. The text may also be the name of a preset.
    """
    if (preset := spelled_out(text)) != text:
        text = preset
        if usual_days != WORKING_DAYS:
            text = preset.partition(" ")[2]
    text = folded(text)
    matches = list(_PERIOD.finditer(text))
    if not matches:
        return []
    ends = [0, *(match.end() for match in matches)]
    starts = [*(match.start() for match in matches), len(text)]
    gaps = [text[end:start] for end, start in zip(ends, starts, strict=True)]
    days_around = [weekdays_in(gap) for gap in gaps]
    pairs = list(zip(matches, days_around, strict=False))
    if not days_around[0]:
        pairs = list(zip(matches, days_around[1:], strict=False))[::-1]
    stints: list[Stint] = []
    days = usual_days
    for match, named_days in pairs:
        days = named_days or days
        if period := _period_of(match):
            stints += [(day, period) for day in days]
    return stints


def overlap(stints: list[Stint], others: list[Stint]) -> bool:
    """Return whether two sets of periods share any time on the days on which they begin."""
    return any(
        day == other_day and start < other_end and other_start < end
        for day, (start, end) in stints
        for other_day, (other_start, other_end) in others
    )


def without_break(stints: Iterable[Stint], pause: Period) -> list[Stint]:
    """Return working periods with a daily break cut out of them."""
    pieces = []
    for day, (start, end) in stints:
        begins, ends = pause
        if begins < start:
            begins, ends = begins + DAY, ends + DAY
        for piece in ((start, min(end, begins)), (max(start, ends), end)):
            if piece[0] < piece[1]:
                pieces.append((day, piece))
    return pieces


def hours_text(stints: Iterable[Stint]) -> str:
    """Return working periods in the notation of a calendar, with those that touch or overlap joined."""
    week: list[list[Period]] = [[] for _ in WEEKDAYS]
    by_day = (((day + start // DAY) % DAYS_A_WEEK, start % DAY, end - start) for day, (start, end) in stints)
    for day, start, length in sorted(by_day):
        end = start + length
        if week[day] and start <= week[day][-1][1]:
            start, earlier_end = week[day].pop()
            end = max(end, earlier_end)
        week[day].append((start, min(end, start + DAY)))
    clauses = []
    first = 0
    for day, periods in enumerate(week):
        if week[day + 1 : day + 2] == [periods]:
            continue
        if periods:
            names = "-".join(dict.fromkeys(WEEKDAYS[one][:3] for one in (first, day)))
            clauses.append(f"{names} {','.join(map(_period_text, periods))}")
        first = day + 1
    return "; ".join(clauses)


def _period_text(period: Period) -> str:
    start, end = period
    if end > DAY:
        end -= DAY
    return f"{start // HOUR:02}:{start % HOUR:02}-{end // HOUR:02}:{end % HOUR:02}"
