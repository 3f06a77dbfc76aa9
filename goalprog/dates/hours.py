"""A week's working hours, such as "Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00"."""

import re
from functools import lru_cache
from itertools import pairwise

from models.errors import InputError

DAY = 24 * 60
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
ALWAYS = "Mon-Sun 00:00-24:00"
PRESETS = {
    "One shift": "Mon-Fri 08:00-16:00",
    "Two shifts": "Mon-Fri 06:00-22:00",
    "Three shifts": "Mon-Fri 06:00-06:00",
    "Around the clock": ALWAYS,
}
# For each weekday, its periods in minutes from its midnight. One that passes midnight ends beyond DAY.
Week = tuple[tuple[tuple[int, int], ...], ...]

_EXAMPLE = "Write them as in 'Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00'."
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h](\d\d))?(?::00)? ?(?:([ap])\.?m\.?)?", re.ASCII)
_DASH = r" ?(?:[-\u2013\u2014]| to ) ?"


def weekday_of(word: str) -> int | None:
    word = word.strip(" .:").lower()
    found = [day for day, name in enumerate(WEEKDAYS) if name.lower().startswith(word)]
    return found[0] if len(word) > 1 and len(found) == 1 else None


def minute_of(text: str) -> int | None:
    """Of the day, for 16:00, 16.00, 16 or 4 pm."""
    if not (found := _CLOCK.fullmatch(text.strip().lower())):
        return None
    hour, minute = int(found[1]), int(found[2] or 0)
    if found[3]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if found[3] == "p" else 0)
    return 60 * hour + minute if minute < 60 and 60 * hour + minute <= DAY else None


@lru_cache(maxsize=64)
def week_of(hours: str) -> Week:
    days: list[list[tuple[int, int]]] = [[] for _ in WEEKDAYS]
    # A comma starts a new group where a weekday follows a time.
    for group in re.split(r"[;\n]|(?<=\d), *(?=[A-Za-z])", hours):
        if not (group := " ".join(group.split())):
            continue
        names, times = re.split(r"(?=\d)|(?=closed$|off$)|$", group, maxsplit=1)
        periods = [] if times in ("closed", "off") else [_period(it, group) for it in times.split(",")]
        for day in _weekdays(names, group):
            days[day] += periods
    if not any(days):
        raise InputError(f"The working hours leave no working time in the week. {_EXAMPLE}")
    spans = sorted((day * DAY + a, day * DAY + b) for day, periods in enumerate(days) for a, b in periods)
    for (_, end), (start, _) in pairwise([*spans, (spans[0][0] + 7 * DAY, 0)]):
        if start < end:
            raise InputError(f"The working hours overlap on {WEEKDAYS[start // DAY % 7]} at {_clock(start)}.")
    return tuple(tuple(sorted(periods)) for periods in days)


def _clock(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}"


def _weekdays(names: str, group: str) -> list[int]:
    if not names.strip():
        raise _fault(group, "no weekday is named")
    if names.strip(" :").lower() == "daily":
        return [*range(7)]
    days: list[int] = []
    for part in names.split(","):
        ends = [weekday_of(word) for word in re.split(_DASH, part)]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            raise _fault(group, f"'{part.strip()[:20]}' is not a weekday or a run of them")
        days += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return days


def _period(text: str, group: str) -> tuple[int, int]:
    ends = [minute_of(end) for end in re.split(_DASH, text)]
    start, end = ends[0], ends[-1]
    if len(ends) != 2 or start is None or end is None or start == DAY:
        raise _fault(group, f"'{text.strip()[:20]}' is not a period from one time of day to another")
    if end < start and re.fullmatch(rf" ?\d\d?{_DASH}[1-9] ?", text) and start < DAY / 2:
        raise _fault(
            group, f"'{text.strip()}' would run through the night. Write the end as on a 24-hour clock"
        )
    return start, end if end > start else end + DAY


def _fault(group: str, cause: str) -> InputError:
    return InputError(f"In the working hours '{group[:60]}', {cause}. {_EXAMPLE}")
