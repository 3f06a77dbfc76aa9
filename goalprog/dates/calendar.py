"""A plant's calendar, which turns working time into dates and back."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate
from typing import Literal, get_args

from goalprog.dates.hours import (
    ALWAYS,
    DAY,
    DAYS_A_WEEK,
    HOUR,
    LONGEST_HOURS_TEXT,
    Period,
    Week,
    joint_week,
    spelled_out,
    week_of,
)
from goalprog.dates.typed import YEARS, days_in, moment_name, moment_of
from models.errors import InputError

Waits = Literal["working", "clock"]

MOST_DAYS_OFF = 1000
# A working time this close to a break, as a share of itself, is at the break. It exceeds the solver's error.
TOLERANCE = 2e-7
# The first day that is too far off to name.
_HORIZON = date(YEARS.stop, 1, 1).toordinal()


@dataclass(frozen=True)
class Calendar:
    """When a plant starts, in which hours it works, and which days it has off.

    Working time is in minutes from the start. Where a day is an integer, it is the date's ordinal.

    The private methods count working time from day 1 instead, a Monday in the year 1. From there, the total
    up to any day is so many whole weeks and weekdays less the days off, and needs no walk through the days.
    """

    start: datetime
    hours: str = ALWAYS
    days_off: tuple[date, ...] = ()
    # Whether waits pause outside the plant's hours, or pass by the clock.
    waits: Waits = "working"
    # If machines have hours of their own: all the hours that are worked. The plant is open whenever any of
    # them is, and `hours` is only the default for a machine. `Draft.units_for` derives this afresh.
    open_hours: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.hours, str):
            raise InputError(
                f"The working hours must be a text of at most {LONGEST_HOURS_TEXT:,} characters."
            )
        # This raises InputError if the hours cannot be read.
        week_of(self.hours)
        if len(self.days_off) > MOST_DAYS_OFF:
            raise InputError(f"A calendar holds at most {MOST_DAYS_OFF:,} days off.")
        check_waits(self.waits)

    @classmethod
    def typed(
        cls,
        start: str | date,
        hours: str | None,
        days_off: Iterable[str | date] = (),
        waits: Waits = "working",
    ) -> "Calendar":
        """Return the calendar for what a user typed.

        `hours` may be the name of a preset, or None for around the clock. A text in `days_off` may hold
        several days, or runs of days.
        """
        start_moment = moment_of(start, date.today())
        days = _read_days_off(days_off, start_moment.date())
        if hours is None:
            hours = ALWAYS
        elif isinstance(hours, str):
            hours = spelled_out(hours)
        return cls(start_moment, hours, days, waits)

    def of_machine(self, hours: str) -> "Calendar":
        """Return the calendar of one machine, which has these hours, or the default ones if that is ""."""
        return replace(self, open_hours=(spelled_out(hours) or self.hours,))

    @property
    def minutes_a_week(self) -> int:
        """The working time of a week without days off."""
        return self._minutes_before_weekday[DAYS_A_WEEK]

    def periods_on(self, day: int) -> tuple[Period, ...]:
        """Return the working periods that begin on a day, in minutes from its midnight.

        They leave out whatever a night shift of the day before covers already.
        """
        if day in self._day_off_set:
            return ()
        if day - 1 in self._day_off_set:
            return self._week[_weekday(day)]
        return self._usual_week[_weekday(day)]

    def periods(self) -> Iterator[tuple[datetime, datetime]]:
        """Yield the beginning and the end of each working period, from the start on."""
        # A night shift of the day before may still be running at the start.
        for day in range(self.start.toordinal() - 1, _HORIZON):
            midnight = datetime.fromordinal(day)
            for start, end in self.periods_on(day):
                opens = midnight + timedelta(minutes=start)
                closes = midnight + timedelta(minutes=end)
                if closes > self.start:
                    yield max(opens, self.start), closes

    def beginning_of(self, typed: str | date) -> datetime:
        """Return the moment that a typed date stands for. A day without a time begins at midnight."""
        return moment_of(typed, self._first_day)

    def end_of(self, typed: str | date) -> datetime:
        """Return the moment that a typed date stands for, as the last one for some work.

        A day without a time lasts until its last period ends, even past midnight.
        """
        beginning = self.beginning_of(typed)
        # The two readings differ only for a day without a time.
        if moment_of(typed, self._first_day, is_deadline=True) != beginning:
            return self._end_of_work(beginning)
        return beginning

    def deadline(self, finish: str | date) -> datetime:
        """Return the end of a typed finish. Raises InputError if it is before the start."""
        deadline = self.end_of(finish)
        if deadline < self.start:
            raise InputError(
                f"The finish, {moment_name(deadline)}, is before the start, {moment_name(self.start)}."
            )
        return deadline

    def worked_by(self, moment: datetime) -> int:
        """Return the working minutes from the start to a moment, or 0 if the moment is before the start."""
        return max(0, self._total_at(moment) - self._total_at_start)

    def moment(self, minutes: float, is_start: bool = False) -> datetime | None:
        """Return when this many working minutes have passed, or None if that is too far off to name.

        Where they run out just as a break begins, the end of some work stays before the break, and the
        start of some work (`is_start`) goes after it.
        """
        # Written this way round, the test also turns NaN away.
        if not minutes < _HORIZON * DAY:
            return None
        # Rounding error must decide neither the side of a break, nor which way half a minute is rounded.
        nearest_half = round(2 * minutes) / 2
        if abs(minutes - nearest_half) <= TOLERANCE * max(1.0, minutes):
            minutes = nearest_half
        if minutes <= 0:
            # No work has been done that could end here, so this is the first opening.
            minutes = 0
            is_start = True

        total = self._total_at_start + minutes
        day = self._day_reaching(total, is_start)
        if day == _HORIZON - 1:
            return None
        minute = self._minute_reaching(day, total - self._total_before(day), is_start)
        # Unlike round(), this takes half a minute up every time.
        nearest_minute = int(minute + 0.5)
        return datetime.fromordinal(day) + timedelta(minutes=nearest_minute)

    def _end_of_work(self, midnight: datetime) -> datetime:
        """Return the end of the last period of the day that begins at `midnight`, or else of the day."""
        day = midnight.toordinal()
        periods = self._week[_weekday(day)]
        if not periods or day in self._day_off_set:
            return midnight + timedelta(days=1)
        _, last_end = periods[-1]
        return midnight + timedelta(minutes=last_end)

    def _day_reaching(self, total: float, is_start: bool) -> int:
        """Return the day in whose periods the working time since day 1 reaches `total`."""
        # If a day's work ends at exactly this total, an end stays on that day, and a start goes on to the
        # next working day.
        bisect = bisect_right if is_start else bisect_left
        # Only the weeks between where it is reached without days off and with all of them are searched.
        first_week = int(total // self.minutes_a_week) - 1
        last_week = int((total + self._minutes_lost[-1]) // self.minutes_a_week) + 2
        first_day = min(max(1, first_week * DAYS_A_WEEK), _HORIZON)
        last_day = min(last_week * DAYS_A_WEEK, _HORIZON)
        day_after = bisect(range(_HORIZON), total, first_day, last_day, key=self._total_before)
        return day_after - 1

    def _minute_reaching(self, day: int, worked: float, is_start: bool) -> float:
        """Return the minute from a day's midnight at which `worked` minutes of its periods have passed."""
        remaining = worked
        for start, end in self.periods_on(day):
            length = end - start
            ends_with_period = remaining == length and not is_start
            if remaining < length or ends_with_period:
                break
            remaining -= length
        return start + remaining

    def _total_before(self, day: int) -> int:
        """Return the working minutes in the periods of all the days before this one."""
        whole_weeks = (day - 1) // DAYS_A_WEEK
        in_this_week = self._minutes_before_weekday[_weekday(day)]
        lost = self._minutes_lost[bisect_left(self._unusual_days, day)]
        return whole_weeks * self.minutes_a_week + in_this_week - lost

    def _total_at(self, moment: datetime) -> int:
        """Return the working minutes from day 1 to a moment."""
        today = moment.toordinal()
        yesterday = today - 1
        minute = moment.hour * HOUR + moment.minute
        # Yesterday's last period may run past midnight, so it need not be over yet.
        return (
            self._total_before(yesterday)
            + self._worked_on(yesterday, until=DAY + minute)
            + self._worked_on(today, until=minute)
        )

    def _worked_on(self, day: int, until: int) -> int:
        """Return the working minutes in a day's periods, up to a minute counted from its midnight."""
        return sum(min(end, until) - start for start, end in self.periods_on(day) if start < until)

    @cached_property
    def _first_day(self) -> date:
        """The day of the first opening, from which a date without a year or a bare weekday is counted."""
        return (self.moment(0, is_start=True) or self.start).date()

    @cached_property
    def _total_at_start(self) -> int:
        return self._total_at(self.start)

    @cached_property
    def _week(self) -> Week:
        return joint_week(self.open_hours or (self.hours,))

    @cached_property
    def _usual_week(self) -> Week:
        """The periods that each weekday adds to those of the day before, if neither is a day off."""
        return tuple(_after_night(periods, self._week[day - 1]) for day, periods in enumerate(self._week))

    @cached_property
    def _minutes_by_weekday(self) -> list[int]:
        return [_length(periods) for periods in self._usual_week]

    @cached_property
    def _minutes_before_weekday(self) -> list[int]:
        """The working time of the first 0, 1, 2 and so on of the days of a week, up to all seven."""
        return list(accumulate(self._minutes_by_weekday, initial=0))

    @cached_property
    def _day_off_set(self) -> frozenset[int]:
        return frozenset(day.toordinal() for day in self.days_off)

    @cached_property
    def _unusual_days(self) -> list[int]:
        """The days off, and the days after them, which no night shift runs into."""
        return sorted(self._day_off_set | {day + 1 for day in self._day_off_set})

    @cached_property
    def _minutes_lost(self) -> list[int]:
        """The working time that the first 0, 1, 2 and so on of the unusual days take away."""
        losses = [
            self._minutes_by_weekday[_weekday(day)] - _length(self.periods_on(day))
            for day in self._unusual_days
        ]
        return list(accumulate(losses, initial=0))


def check_waits(waits: object) -> None:
    """Raise InputError unless this is one of the ways in which waits can pass."""
    if waits not in get_args(Waits):
        raise InputError(f"Waits pass in 'working' time or by the 'clock', not {waits!r}.")


def _after_night(periods: tuple[Period, ...], day_before: tuple[Period, ...]) -> tuple[Period, ...]:
    """Return what is left of a day's periods once the last one of the day before has ended."""
    night_end = max((end - DAY for _, end in day_before), default=0)
    return tuple((max(start, night_end), end) for start, end in periods if end > night_end)


def _length(periods: tuple[Period, ...]) -> int:
    return sum(end - start for start, end in periods)


def _weekday(day: int) -> int:
    """Return the weekday of an ordinal, from 0 for Monday. Day 1 was a Monday."""
    return (day - 1) % DAYS_A_WEEK


def _read_days_off(days_off: Iterable[str | date], since: date) -> tuple[date, ...]:
    """Return the days that are named, in order and each once. A single text or date needs no list."""
    items = [days_off] if isinstance(days_off, str | date) else days_off
    days: set[date] = set()
    for item in items:
        if isinstance(item, str):
            days.update(days_in(item, since))
        else:
            days.add(moment_of(item, since).date())
    return tuple(sorted(days))
