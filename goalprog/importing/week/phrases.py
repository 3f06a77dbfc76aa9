"""Working hours in whole phrases, with their breaks, short days and closed days."""

import re
from collections import defaultdict
from collections.abc import Iterable

from goalprog.dates.hours import DAY, HOUR, NOON, Period, minute_of
from goalprog.importing.vocabulary import folded
from goalprog.importing.week.clock import (
    WORKING_DAYS,
    Stint,
    periods_in,
    readings_of,
    stints_in,
    weekdays_in,
    without_break,
    without_periods,
)
from goalprog.importing.week.words import plain_words, says

_BETWEEN_CLAUSES = re.compile(r"[;()\[\]]|,(?!\d)|\. | (?=(?:but|with|less|incl\w*|except|ausser|sauf)\b)")
_LONE_TIME = re.compile(r"(?<![\d.:/-])(\d\d?(?:[:.h]\d\d)?(?: ?[ap]m)?|noon|midday)(?![\w:/]|[.-]\d)")
_LENGTH = re.compile(r"(\d+(?:\.\d+)?) ?-?(m(?:in\w*)?|h(?:rs?|ours?)?)\b")
_CLOCK = re.compile(r"\d[:h]\d\d|\d ?(?:[ap]m|uhr)\b|\bnoon\b|\bmidday\b")
# A day's work is not taken to end before this, so "until 1" means 13:00.
_EARLIEST_END = 7 * HOUR


def hours_in(text: str, usual_days: tuple[int, ...] = WORKING_DAYS) -> list[Stint]:
    """Return the working periods of a text such as "Mon-Fri 7-16, lunch 12-12:30, Fri until 13:00"."""
    rest = [clause for clause in _clauses(text) if not _is_exception(clause)]
    if len(rest) == len(_clauses(text)):
        return with_short_days(stints_in(text, usual_days))
    return with_exceptions(with_short_days(stints_in(", ".join(rest), usual_days)), text)


def is_plain(text: str) -> bool:
    """Return whether `hours_in` understands all that follows the first hours of a text."""
    has_begun = False
    for clause in _clauses(text):
        if says(clause, "uncertain"):
            return False
        if _is_exception(clause):
            continue
        words = plain_words(without_periods(clause)).split()
        known = ("shift", "hours", "days", "works", "start", "end", "between_hours")
        strange = [word for word in words if not (weekdays_in(word) or says(word, *known))]
        if has_begun and strange and not periods_in(clause):
            return False
        has_begun |= bool(periods_in(clause))
    return True


def moves_an_edge(text: str) -> bool:
    """Return whether a text says that some weekday's work starts or ends at another time."""
    return any(map(_moved_edge, _clauses(text)))


def has_clock_time(text: str) -> bool:
    """Return whether a text names a time of day, and no date."""
    return bool(_CLOCK.search(folded(text))) and not readings_of(text)


def _clauses(text: str) -> list[str]:
    """Return the parts of a text. Weekdays that are only listed stay with what is said of them."""
    clauses: list[str] = []
    days = ""
    for part in filter(None, map(str.strip, _BETWEEN_CLAUSES.split(folded(text)))):
        if all(map(weekdays_in, plain_words(part).split())):
            days += f"{part}, "
        else:
            clauses.append(days + part)
            days = ""
    return [*clauses, days] if days else clauses


def _is_exception(clause: str) -> bool:
    return bool(_is_break(clause) or _closed_days(clause) or _moved_edge(clause))


def _is_break(clause: str) -> bool:
    if not says(clause, "break"):
        return False
    periods = periods_in(clause)
    if periods:
        return all(end - start <= 3 * HOUR for start, end in periods)
    return bool(_LENGTH.search(clause))


def _closed_days(clause: str) -> tuple[int, ...]:
    if says(clause, "holiday", "except") and not any(map(str.isdigit, clause)) and not _moved_edge(clause):
        return weekdays_in(clause)
    return ()


def _moved_edge(clause: str) -> tuple[str, int] | None:
    """Return which end of some weekdays a clause such as "Fridays we finish at 12:30" moves, and to when."""
    times = _LONE_TIME.findall(clause)
    edges = [edge for edge in ("start", "end") if says(clause, f"{edge}_of_day")]
    if len(times) != 1 or len(edges) != 1 or not weekdays_in(clause):
        return None
    minute = NOON if times[0].isalpha() else minute_of(times[0])
    if minute is None:
        return None
    if edges == ["end"] and minute < _EARLIEST_END and not re.match(r"0|.*am", times[0]):
        minute += NOON
    return edges[0], minute


def with_exceptions(stints: list[Stint], text: str) -> list[Stint]:
    """Return working periods with the breaks, closed days and other starts or ends that a text states."""
    for clause in _clauses(text):
        days = weekdays_in(clause)
        own = [stint for stint in stints if stint[0] in days or not days]
        others = [stint for stint in stints if stint not in own]
        if _is_break(clause):
            stints = others + _less_breaks(own, clause)
        elif _closed_days(clause):
            stints = others
        elif edge := _moved_edge(clause):
            stints = others + [stint for day in days for stint in _with_edge(own, day, *edge)]
    return stints


def _less_breaks(stints: list[Stint], clause: str) -> list[Stint]:
    for pause in periods_in(clause):
        stints = without_break(stints, pause)
    if not periods_in(clause) and (length := _LENGTH.search(clause)):
        return with_break_of(stints, float(length[1]) * (HOUR if length[2][0] == "h" else 1))
    return stints


def with_break_of(stints: Iterable[Stint], minutes: float) -> list[Stint]:
    """Return working periods with a break of this length in the middle of each."""
    shortened = []
    for day, (start, end) in stints:
        middle = (start + end) // 2 // 30 * 30 % DAY
        shortened += without_break([(day, (start, end))], (middle, middle + round(minutes)))
    return shortened


def _with_edge(stints: list[Stint], day: int, edge: str, minute: int) -> list[Stint]:
    periods = [period for own_day, period in stints if own_day == day]
    if not periods:
        return []
    first, last = min(periods)[0], max(end for _, end in periods)
    if edge == "start":
        periods = [(minute if start == first else max(start, minute), end) for start, end in periods]
    else:
        minute += DAY * (minute <= first and last > DAY)
        periods = [(start, minute if end == last else min(end, minute)) for start, end in periods]
    return [(day, (start, end)) for start, end in periods if start < end]


def with_short_days(stints: list[Stint]) -> list[Stint]:
    """Let "Fri 7-12" replace "Mon-Fri 7-16" on that day, since it would otherwise say nothing."""
    days: dict[Period, set[int]] = defaultdict(set)
    for day, period in stints:
        days[period].add(day)

    def has_a_shorter(day: int, period: Period) -> bool:
        return any(
            own == {day} < days[period] and period[0] <= start and end <= period[1]
            for (start, end), own in days.items()
        )

    return [stint for stint in stints if not has_a_shorter(*stint)]


def as_amended(stints: list[Stint], remark: str) -> list[Stint]:
    """Return working periods as a remark would have them. What only repeats their outline changes nothing."""
    stated = hours_in(remark)
    named = weekdays_in(remark)
    if len(named) == 1 and stated and not says(remark, "overtime", "also"):
        return [stint for stint in stints if stint[0] not in named] + stated

    def is_within(day: int, period: Period) -> bool:
        own = [other for own_day, other in stints if own_day == day]
        return bool(own) and min(own)[0] <= period[0] and period[1] <= max(end for _, end in own)

    return with_exceptions(stints + [stint for stint in stated if not is_within(*stint)], remark)
