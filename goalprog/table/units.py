"""The words for a plant's money and time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime

from goalprog.dates.calendar import Calendar
from goalprog.dates.typed import moment_name
from goalprog.figures import plain, ratio, tidy
from models.errors import InputError

TIME_UNITS = ("time unit", "second", "minute", "hour", "shift", "day", "week")
# Those that a calendar can count in. A day is 24 working hours.
MINUTES = {"second": 1 / 60, "minute": 1, "hour": 60, "day": 24 * 60}
LONGEST_CURRENCY = 8
# From this many minutes on, a time reads as hours and minutes.
LONG = 120


@dataclass(frozen=True)
class Units:
    currency: str = ""
    time: str = TIME_UNITS[0]
    calendar: Calendar | None = None

    def __post_init__(self) -> None:
        if self.calendar and self.time not in MINUTES:
            raise InputError("Dates need the table's times to be in seconds, minutes, hours or days.")

    @property
    def times(self) -> str:
        return f"{self.time}s"

    @property
    def reads_in_hours(self) -> bool:
        return self.time in ("second", "minute", "hour")

    def money(self, amount: float) -> str:
        return self._with_currency(plain(amount))

    def price(self, amount: float) -> str:
        return self._with_currency(ratio(amount))

    def duration(self, length: float) -> str:
        if self.reads_in_hours and LONG <= length * MINUTES[self.time] < 1e12:
            hours, minutes = divmod(round(length * MINUTES[self.time]), 60)
            return f"{hours:,} h {minutes} min" if minutes else f"{hours:,} h"
        number = plain(length)
        return f"{number} {self.time if number == '1' else self.times}"

    def with_dates(
        self, start: str | date | None, hours: str | None, days_off: Iterable[str | date]
    ) -> "Units":
        """What is given takes the place of that part of the calendar."""
        old = self.calendar
        if start is None and hours is None and not days_off:
            return self
        if (start := old.start if old and start is None else start) is None:
            raise InputError("Working hours and days off need a start. Add --start, or start= in Python.")
        if old:
            hours, days_off = old.hours if hours is None else hours, days_off or old.days_off
        calendar = Calendar.typed(start, hours, days_off)
        if self.time not in MINUTES:
            raise InputError(
                "Dates need to know what the table's times are in. "
                f"Say which with --time-unit {'|'.join(MINUTES)}, or time_unit= in read_shop."
            )
        return replace(self, calendar=calendar)

    def moment(self, time: float, is_start: bool = False) -> datetime | None:
        """When this much working time has passed. None without a calendar."""
        return self.calendar.moment(time * MINUTES[self.time], is_start) if self.calendar else None

    def time_until(self, finish: str | date) -> float:
        if not self.calendar:
            raise InputError("A finish date needs a start. Add --start, or start= in Python.")
        return tidy(self.calendar.worked_by(self.calendar.deadline(finish)) / MINUTES[self.time])

    def when(self, time: float, is_start: bool = False) -> str:
        """A date if there is a calendar, or else the time from the start."""
        if self.calendar and (moment := self.moment(time, is_start)):
            return moment_name(moment, self.calendar.start.year)
        return self.duration(time)

    def within(self, makespan: float, word: str = "within") -> str:
        return f"{'by' if self.moment(makespan) else word} {self.when(makespan)}"

    def outcome(self, income: float, makespan: float) -> str:
        return f"{self.money(income)} {self.within(makespan, 'in')}"

    @property
    def income_label(self) -> str:
        return f"Income ({self.currency})" if self.currency else "Income"

    @property
    def makespan_label(self) -> str:
        return f"Makespan ({self.times})"

    @property
    def finish_label(self) -> str:
        return "Finishes" if self.calendar else "Takes"

    @property
    def deadline_label(self) -> str:
        return "Finish by" if self.calendar else "Within"

    @property
    def too_long(self) -> str:
        return "late" if self.calendar else "over"

    def _with_currency(self, number: str) -> str:
        """A sign goes before the number, a code such as CHF after it."""
        if not self.currency or self.currency[-1].isalpha():
            return f"{number} {self.currency}".strip()
        return f"-{self.currency}{number[1:]}" if number.startswith("-") else f"{self.currency}{number}"
