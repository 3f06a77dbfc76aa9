"""A plant's calendar: when it starts, when it works, and its days off."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate

from goalprog.dates.hours import ALWAYS, DAY, PRESETS, week_of
from goalprog.dates.typed import YEARS, days_in, moment_name, moment_of
from models.errors import InputError

MOST_DAYS_OFF = 1000
# A working time this close to a break, as a share of itself, is at the break. It exceeds the solver's error.
TOLERANCE = 2e-7
_LAST_DAY = date(YEARS.stop, 1, 1).toordinal()


@dataclass(frozen=True)
class Calendar:
    """Working time is in minutes from the start, and days are ordinals."""

    start: datetime
    hours: str = ALWAYS
    days_off: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.hours, str) or len(self.hours) > 1000:
            raise InputError("The working hours must be a text of at most 1,000 characters.")
        week_of(self.hours)
        if len(self.days_off) > MOST_DAYS_OFF:
            raise InputError(f"A calendar holds at most {MOST_DAYS_OFF:,} days off.")

    @classmethod
    def typed(cls, start: str | date, hours: str | None, days_off: Iterable[str | date] = ()) -> "Calendar":
        begins = moment_of(start, date.today())
        days = [days_off] if isinstance(days_off, str | date) else days_off
        off = {
            day
            for it in days
            for day in (
                days_in(it, begins.date()) if isinstance(it, str) else [moment_of(it, begins.date()).date()]
            )
        }
        hours = ALWAYS if hours is None else PRESETS.get(str(hours).strip().capitalize(), hours)
        return cls(begins, hours, tuple(sorted(off)))

    @property
    def minutes_a_week(self) -> int:
        return self._sums[-1]

    def periods_on(self, day: int) -> tuple[tuple[int, int], ...]:
        return () if day in self._days_off else week_of(self.hours)[(day - 1) % 7]

    def deadline(self, finish: str | date) -> datetime:
        """A day without a time lasts until its last period ends, even past midnight."""
        since = self.moment(0, is_start=True) or self.start
        moment = moment_of(finish, since.date(), is_deadline=True)
        if moment != (day := moment_of(finish, since.date())):
            ends = [end for _, end in self.periods_on(day.toordinal())]
            moment = day + timedelta(minutes=ends[-1] if ends else DAY)
        if moment < self.start:
            raise InputError(
                f"The finish, {moment_name(moment)}, is before the start, {moment_name(self.start)}."
            )
        return moment

    def worked_by(self, moment: datetime) -> int:
        return max(0, self._worked(moment) - self._origin)

    def moment(self, minutes: float, is_start: bool = False) -> datetime | None:
        """At a break, an end stays before it and a start goes after it. None if it is too far off to name."""
        if not minutes < _LAST_DAY * DAY:
            return None
        if abs(minutes - round(minutes)) <= TOLERANCE * max(1.0, minutes):
            minutes = round(minutes)
        left, is_start = self._origin + max(0, minutes), is_start or minutes <= 0
        find = bisect_right if is_start else bisect_left
        if (day := find(range(_LAST_DAY), left, lo=1, key=self._before) - 1) == _LAST_DAY - 1:
            return None
        left -= self._before(day)
        for start, end in self.periods_on(day):
            if left < end - start or (left == end - start and not is_start):
                break
            left -= end - start
        return datetime.fromordinal(day) + timedelta(minutes=int(start + left + 0.5))

    def periods(self) -> Iterator[tuple[datetime, datetime]]:
        """From the start on."""
        for day in range(self.start.toordinal() - 1, _LAST_DAY):
            for period in self.periods_on(day):
                start, end = (datetime.fromordinal(day) + timedelta(minutes=it) for it in period)
                if end > self.start:
                    yield max(start, self.start), end

    @cached_property
    def _sums(self) -> list[int]:
        return [0, *accumulate(sum(end - start for start, end in day) for day in week_of(self.hours))]

    @cached_property
    def _days_off(self) -> frozenset[int]:
        return frozenset(day.toordinal() for day in self.days_off)

    @cached_property
    def _lost(self) -> tuple[list[int], list[int]]:
        """The days off in order, and the running total of the time that they take away."""
        days = sorted(self._days_off)
        return days, [0, *accumulate(self._sums[(it - 1) % 7 + 1] - self._sums[(it - 1) % 7] for it in days)]

    @cached_property
    def _origin(self) -> int:
        return self._worked(self.start)

    def _before(self, day: int) -> int:
        """The working time of all earlier days. Day 1 was a Monday."""
        (weeks, weekday), (days, lost) = divmod(day - 1, 7), self._lost
        return weeks * self.minutes_a_week + self._sums[weekday] - lost[bisect_left(days, day)]

    def _worked(self, moment: datetime) -> int:
        day, minute = moment.toordinal(), 60 * moment.hour + moment.minute
        return self._before(day - 1) + sum(
            min(max(now - start, 0), end - start)
            for of, now in ((day - 1, minute + DAY), (day, minute))
            for start, end in self.periods_on(of)
        )
