"""A plant's units of money and time, and the phrases that state amounts, durations and dates in them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import cast

from goalprog.dates.calendar import Calendar, Waits, check_waits
from goalprog.dates.hours import DAY, DAYS_A_WEEK, HOUR
from goalprog.dates.typed import moment_name
from goalprog.figures import plain, ratio, sum_of_money, tidy
from models.errors import InputError

TIME_UNITS = ("time unit", "second", "minute", "hour", "shift", "day", "week")
# The minutes in each time unit that a calendar can count in. A day is 24 working hours.
MINUTES = {"second": 1 / 60, "minute": 1, "hour": HOUR, "day": DAY}
LONGEST_CURRENCY = 8
_SYMBOLS = {"second": "s", "minute": "min", "hour": "h"}
_DIGITS_UNDER_AN_HOUR = 3
# From this many minutes on, a time reads as a plain number, and not as hours and minutes.
_TOO_LONG_FOR_HOURS = 1e12


@dataclass(frozen=True)
class Units:
    """The currency and the time unit of a plant's table, and the plant's calendar if it has one.

    Every time, length and makespan that the methods take or return is in the table's time unit.
    """

    currency: str = ""
    time: str = TIME_UNITS[0]
    calendar: Calendar | None = None
    # A plant without machines has no times to state, and an order book without prices has no money.
    # `Draft.units_for` derives both afresh.
    has_times: bool = field(default=True, compare=False, repr=False)
    has_money: bool = field(default=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.calendar and self.time not in MINUTES:
            raise InputError("Dates need the table's times to be in seconds, minutes, hours or days.")

    @property
    def has_tradeoff(self) -> bool:
        """Whether the plant has both an income and a makespan. Otherwise one plan is best for any targets."""
        return self.has_times and self.has_money

    # Money

    def money(self, amount: float) -> str:
        """Return a sum of money, rounded and with its currency, as in "€6,000" or "€115.40"."""
        return self._with_currency(sum_of_money(amount))

    def price(self, amount: float) -> str:
        """Return a price, with at least two decimals and its currency, as in "€12.50"."""
        return self._with_currency(ratio(amount))

    def _with_currency(self, number: str) -> str:
        """Put a sign such as € before the number, or a code such as CHF after it."""
        if not self.currency or self.currency[-1].isalpha():
            return f"{number} {self.currency}".strip()
        if number.startswith("-"):
            return f"-{self.currency}{number.removeprefix('-')}"
        return f"{self.currency}{number}"

    # Durations

    @property
    def times(self) -> str:
        """The plural of the time unit."""
        return f"{self.time}s"

    @property
    def reads_in_hours(self) -> bool:
        """Whether times are stated in hours and minutes."""
        return self.time in _SYMBOLS

    def duration(self, length: float) -> str:
        """Return a length of time with its unit, as in "45 min", "38 h 20 min" or "2.5 days"."""
        if self.reads_in_hours:
            minutes = length * MINUTES[self.time]
            if minutes == 0:
                return f"0 {_SYMBOLS[self.time]}"
            if 0 < minutes < _TOO_LONG_FOR_HOURS:
                return _clock_duration(minutes)
        number = plain(length)
        unit = self.time if number == "1" else self.times
        return f"{number} {unit}"

    def delay(self, length: float) -> str:
        """Return by how much something is early or late. With dates it is to the minute, as they are."""
        if self.calendar and self.reads_in_hours and 1 <= length * MINUTES[self.time] < HOUR:
            return _clock_duration(int(length * MINUTES[self.time] + 0.5))
        return self.duration(length)

    # Dates

    def with_dates(
        self,
        start: str | date | None,
        hours: str | None,
        days_off: Iterable[str | date],
        waits: str | None = None,
    ) -> "Units":
        """Return these units with a calendar. What is not given is taken from the present calendar.

        The result knows nothing of machines' own hours until `Draft.units_for` has added them.
        """
        if waits is not None:
            check_waits(waits)
        present_waits = self.calendar.waits if self.calendar else "working"
        waits = waits or present_waits
        if start is None and hours is None and not days_off and waits == present_waits:
            return self
        if self.calendar:
            if start is None:
                start = self.calendar.start
            if hours is None:
                hours = self.calendar.hours
            if not days_off:
                days_off = self.calendar.days_off
        if start is None:
            what = "Working hours and days off" if hours is not None or days_off else "Waits by the clock"
            raise InputError(f"{what} need a start. Add --start, or start= in Python.")
        calendar = Calendar.typed(start, hours, days_off, cast(Waits, waits))
        if self.time not in MINUTES:
            raise InputError(
                "Dates need to know what the table's times are in. "
                f"Say which with --time-unit {'|'.join(MINUTES)}, or time_unit= in read_shop."
            )
        return replace(self, calendar=calendar)

    def moment(self, time: float, is_start: bool = False) -> datetime | None:
        """Return the date and time at which this much working time has passed.

        The result is None without a calendar, or if it is too far off to name. `Calendar.moment` says what
        `is_start` does at a break.
        """
        if not self.calendar:
            return None
        return self.calendar.moment(time * MINUTES[self.time], is_start)

    def time_until(self, finish: str | date) -> float:
        """Return the working time from the calendar's start to a finish date."""
        if not self.calendar:
            raise InputError("A finish date needs a start. Add --start, or start= in Python.")
        minutes = self.calendar.worked_by(self.calendar.deadline(finish))
        return tidy(minutes / MINUTES[self.time])

    def when(self, time: float, is_start: bool = False) -> str:
        """Return a point of the schedule as a date if there is a calendar, or else as a duration."""
        moment = self.moment(time, is_start)
        if self.calendar and moment:
            return moment_name(moment, self.calendar.start.year)
        return self.duration(time)

    # Phrases and labels

    def within(self, makespan: float, word: str = "within") -> str:
        """Return a phrase such as "by Fri 8 Jan 16:00", or without dates `word` and the duration."""
        preposition = "by" if self.moment(makespan) else word
        return f"{preposition} {self.when(makespan)}"

    def outcome(self, income: float, makespan: float) -> str:
        """Return a phrase for what a plan achieves, such as "€6,000 in 40 h"."""
        if not self.has_times:
            return self.money(income)
        return f"{self.money(income)} {self.within(makespan, 'in')}"

    def achievement(self, income: float, makespan: float) -> str:
        """Return what a plan does, such as "earns €6,000 in 40 h", or without prices "finishes in 40 h"."""
        if not self.has_money:
            return f"finishes {self.within(makespan, 'in')}"
        return f"earns {self.outcome(income, makespan)}"

    @property
    def income_label(self) -> str:
        """The title of an axis or column of incomes."""
        return f"Income ({self.currency})" if self.currency else "Income"

    @property
    def makespan_label(self) -> str:
        """The title of an axis or column of makespans."""
        return f"Makespan ({self.times})"

    @property
    def finish_label(self) -> str:
        """The label for a plan's makespan, as `when` states it."""
        return "Finishes" if self.calendar else "Takes"

    @property
    def deadline_label(self) -> str:
        """The label for a makespan target, as `when` states it."""
        return "Finish by" if self.calendar else "Within"

    @property
    def too_long(self) -> str:
        """The words for missing the makespan target, as in "3 h late" or "3 h over"."""
        if not self.calendar:
            return "over"
        return f"late{self.in_working_time}"

    @property
    def in_working_time(self) -> str:
        """The words to add to a difference between two dates, if closed hours may lie between them.

        Monday at 10:00 is only 2 h of work after Friday's end.
        """
        calendar = self.calendar
        if not calendar or (calendar.minutes_a_week == DAYS_A_WEEK * DAY and not calendar.days_off):
            return ""
        return " in working time"


def _clock_duration(minutes: float) -> str:
    """Return a time in seconds, in minutes, or from an hour on in hours and whole minutes."""
    if minutes < 1:
        return f"{plain(60 * minutes, _DIGITS_UNDER_AN_HOUR)} s"
    hours, rest = divmod(int(minutes + 0.5), HOUR)
    if hours == 0:
        return f"{plain(minutes, _DIGITS_UNDER_AN_HOUR)} min"
    if rest == 0:
        return f"{hours:,} h"
    return f"{hours:,} h {rest} min"
