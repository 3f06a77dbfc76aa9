"""Reading a week's working hours, such as "Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00".

The text is a list of clauses. Each names some weekdays, and then the periods that are worked on them.
Times are counted in minutes, and weekdays from 0 for Monday.
"""

import re
from functools import lru_cache
from itertools import chain, pairwise

from models.errors import InputError

# Lengths of time, in minutes.
HOUR = 60
DAY = 24 * HOUR
NOON = 12 * HOUR

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DAYS_A_WEEK = len(WEEKDAYS)
ALWAYS = "Mon-Sun 00:00-24:00"
PRESETS = {
    "One shift": "Mon-Fri 08:00-16:00",
    "Two shifts": "Mon-Fri 06:00-22:00",
    "Three shifts": "Mon-Fri 06:00-06:00",
    "Around the clock": ALWAYS,
}
_PRESETS_IN_DIGITS = {
    "1 shift": "One shift",
    "2 shifts": "Two shifts",
    "3 shifts": "Three shifts",
    "24/7": "Around the clock",
}
LONGEST_HOURS_TEXT = 1000

# A start and an end, in minutes from a day's midnight. A period that passes midnight ends beyond DAY.
Period = tuple[int, int]
# The periods of each weekday, in order.
Week = tuple[tuple[Period, ...], ...]

_EXAMPLE = "Write them as in 'Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00'."
# The most characters of the user's text that a message repeats.
_LONGEST_QUOTED_CLAUSE = 60
_LONGEST_QUOTED_PART = 20

_TIME_OF_DAY = re.compile(
    r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d))?(?::00)? ?(?:(?P<half>[ap])\.?m\.?)?", re.ASCII
)
# A hyphen, an en or em dash, or the word "to".
_DASH = r" ?(?:[-\u2013\u2014]| to ) ?"
# A semicolon or a new line ends a clause. So does a comma, where a weekday follows a time.
_BETWEEN_CLAUSES = re.compile(r"[;\n]|(?<=\d), *(?=[A-Za-z])")
# The weekdays of a clause end at its first digit, at a final "closed" or "off", or with the clause.
_END_OF_WEEKDAYS = re.compile(r"(?=\d)|(?=closed$|off$)|$")
# Bare hours that end in a single digit, as in "9-5".
_BARE_HOURS = re.compile(rf" ?\d\d?{_DASH}[1-9] ?")


def weekday_of(word: str) -> int | None:
    """Return the weekday whose name begins with this word of two or more letters, or else None."""
    word = word.strip(" .:").lower()
    matches = [weekday for weekday, name in enumerate(WEEKDAYS) if name.lower().startswith(word)]
    if len(word) > 1 and len(matches) == 1:
        return matches[0]
    return None


def spelled_out(hours: str) -> str:
    """Return the hours that a preset's name stands for. Any other text stays as it is."""
    name = " ".join(hours.split()).capitalize()
    return PRESETS.get(_PRESETS_IN_DIGITS.get(name, name), hours)


def minute_of(text: str) -> int | None:
    """Return the minutes since midnight for a time such as 16:00, 16.00, 16 or 4 pm, or else None."""
    match = _TIME_OF_DAY.fullmatch(text.strip().lower())
    if not match:
        return None
    hour = int(match["hour"])
    minute = int(match["minute"] or 0)
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        # 12 am is midnight, and 12 pm is noon.
        hour %= 12
        if match["half"] == "p":
            hour += 12
    since_midnight = hour * HOUR + minute
    if minute >= HOUR or since_midnight > DAY:
        return None
    return since_midnight


@lru_cache(maxsize=64)
def week_of(hours: str) -> Week:
    """Return the working periods of each weekday.

    Raises InputError if the text cannot be read, has no working time, or has periods that overlap.
    """
    if len(hours) > LONGEST_HOURS_TEXT:
        raise InputError(f"The working hours must be a text of at most {LONGEST_HOURS_TEXT:,} characters.")
    week: list[list[Period]] = [[] for _ in WEEKDAYS]
    for text in _BETWEEN_CLAUSES.split(hours):
        clause = " ".join(text.split())
        if not clause:
            continue
        names, times = _END_OF_WEEKDAYS.split(clause, maxsplit=1)
        periods = _read_periods(times, clause)
        for weekday in _read_weekdays(names, clause):
            week[weekday].extend(periods)
    if not any(week):
        raise InputError(f"The working hours leave no working time in the week. {_EXAMPLE}")
    _check_no_overlap(week)
    return tuple(tuple(sorted(periods)) for periods in week)


@lru_cache(maxsize=64)
def joint_week(texts: tuple[str, ...]) -> Week:
    """Return the periods of each weekday in which any of several hours are open.

    Those of one day do not overlap, but a night shift may run into the next day's.
    """
    return tuple(_joined(sorted(chain(*day))) for day in zip(*map(week_of, texts), strict=True))


def _joined(periods: list[Period]) -> tuple[Period, ...]:
    """Return sorted periods with those that overlap made into one."""
    joined: list[Period] = []
    for start, end in periods:
        if joined and start < joined[-1][1]:
            earlier_start, earlier_end = joined.pop()
            joined.append((earlier_start, max(earlier_end, end)))
        else:
            joined.append((start, end))
    return tuple(joined)


def _check_no_overlap(week: list[list[Period]]) -> None:
    # Count from Monday's midnight, since a night shift can run into the next day's first period.
    periods: list[Period] = []
    for weekday, periods_of_day in enumerate(week):
        midnight = weekday * DAY
        periods.extend((midnight + start, midnight + end) for start, end in periods_of_day)
    periods.sort()

    # Sunday's last period can likewise run into the first of the next week.
    first_start, first_end = periods[0]
    one_week = DAYS_A_WEEK * DAY
    periods.append((first_start + one_week, first_end + one_week))

    for (_, end), (next_start, _) in pairwise(periods):
        if next_start < end:
            day, since_midnight = divmod(next_start, DAY)
            hour, minute = divmod(since_midnight, HOUR)
            name = WEEKDAYS[day % DAYS_A_WEEK]
            raise InputError(f"The working hours overlap on {name} at {hour:02}:{minute:02}.")


def _read_weekdays(names: str, clause: str) -> list[int]:
    """Return the weekdays in a text such as "Mon-Wed,Fri" or "daily"."""
    if not names.strip():
        raise _error_in(clause, "no weekday is named")
    if names.strip(" :").lower() == "daily":
        return list(range(DAYS_A_WEEK))
    weekdays: list[int] = []
    for part in names.split(","):
        ends = [weekday_of(word) for word in re.split(_DASH, part)]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            raise _error_in(clause, f"{_quoted(part)} is not a weekday or a run of them")
        # A run such as Sat-Mon goes on into the next week.
        if last < first:
            last += DAYS_A_WEEK
        weekdays.extend(day % DAYS_A_WEEK for day in range(first, last + 1))
    return weekdays


def _read_periods(times: str, clause: str) -> list[Period]:
    """Return the periods in a text such as "07:00-12:00,12:30-16:00" or "closed"."""
    if times in ("closed", "off"):
        return []
    if not times:
        raise _error_in(clause, "no time of day is named")
    return [_read_period(text, clause) for text in times.split(",")]


def _read_period(text: str, clause: str) -> Period:
    ends = [minute_of(end) for end in re.split(_DASH, text)]
    start, end = ends[0], ends[-1]
    if len(ends) != 2 or start is None or end is None or start == DAY:
        raise _error_in(clause, f"{_quoted(text)} is not a period from one time of day to another")
    # Whoever writes "9-5" hardly means a shift of twenty hours.
    if end < start < NOON and _BARE_HOURS.fullmatch(text):
        raise _error_in(
            clause, f"'{text.strip()}' would run through the night. Write the end as on a 24-hour clock"
        )
    if end <= start:
        end += DAY
    return start, end


def _quoted(part: str) -> str:
    return f"'{part.strip()[:_LONGEST_QUOTED_PART]}'"


def _error_in(clause: str, cause: str) -> InputError:
    return InputError(f"In the working hours '{clause[:_LONGEST_QUOTED_CLAUSE]}', {cause}. {_EXAMPLE}")
