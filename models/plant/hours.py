"""The periods in which a machine or a plant is open, on a scale of time that begins at 0."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count
from typing import NamedTuple

from models.tolerances import CLEAR_OF_ROUNDING


class Period(NamedTuple):
    """A stretch of time."""

    begin: float
    end: float


@dataclass(frozen=True)
class Hours:
    """Open periods that go on for ever. Get them from `Hours.of`.

    The periods from `repeats_from` on fill one `cycle`, usually a week, and come again in every later one.
    Without a cycle, the last period never ends.
    """

    periods: tuple[Period, ...]
    repeats_from: float = 0.0
    cycle: float = math.inf

    @classmethod
    def of(
        cls, periods: Iterable[tuple[float, float]], repeats_from: float = 0.0, cycle: float = math.inf
    ) -> "Hours":
        """Return the hours with these periods, which may touch or overlap.

        They must be given up to the end of the first cycle. Whatever lies before 0 or after that is cut off.
        """
        last_moment = repeats_from + cycle
        joined: list[Period] = []
        for begin, end in sorted(periods):
            begin, end = max(0.0, float(begin)), min(float(end), last_moment)
            if end <= begin + _rounding(begin):
                continue
            if joined and begin <= joined[-1].end + _rounding(begin):
                joined[-1] = Period(joined[-1].begin, max(end, joined[-1].end))
            else:
                joined.append(Period(begin, end))
        begin, end = joined[-1]
        if math.isinf(end) or end - begin >= cycle - _rounding(end):
            return cls((*joined[:-1], Period(begin, math.inf)))
        return cls(tuple(joined), repeats_from, cycle)

    @property
    def repeats(self) -> bool:
        """Whether it closes again and again."""
        return math.isfinite(self.cycle)

    def worked_by(self, moment: float) -> float:
        """Return the open time between 0 and a moment."""
        if math.isinf(moment):
            return moment
        cycles = self._cycles_before(moment)
        if cycles:
            return cycles * self.work_per_cycle + self._worked_by_listed(moment - cycles * self.cycle)
        return self._worked_by_listed(moment)

    def moment_of(self, worked: float, is_start: bool = False) -> float:
        """Return when so much open time has passed.

        If it runs out just as a period ends, the end of some work stays there, and the start of some work
        goes on to the next period.
        """
        if math.isinf(worked):
            return worked
        period, worked_before = self.period_reaching(worked, is_start)
        return min(period.end, period.begin + max(0.0, worked - worked_before))

    def period_reaching(self, worked: float, is_start: bool = False) -> tuple[Period, float]:
        """Return the period that holds `moment_of` so much open time, and the open time before it."""
        # Rounding error must not decide on which side of a closure some work ends.
        sought = worked + _rounding(worked) if is_start else worked - _rounding(worked)
        cycles = 0
        if sought > self.totals[-1]:
            cycles = math.ceil((sought - self.totals[-1]) / self.work_per_cycle)
            sought -= cycles * self.work_per_cycle
        number = min(max(0, bisect_left(self.totals, sought) - 1), len(self.periods) - 1)
        begin, end = self.periods[number]
        if not cycles:
            return Period(begin, end), self.totals[number]
        shift = cycles * self.cycle
        first_moment = max(begin, self.repeats_from)
        worked_before = self.totals[number] + (first_moment - begin) + cycles * self.work_per_cycle
        return Period(first_moment + shift, end + shift), worked_before

    def after(self, moment: float, work: float) -> float:
        """Return when some work is done that begins at a moment, and pauses whenever it is closed."""
        return max(moment, self.moment_of(self.worked_by(moment) + work)) if work > 0 else moment

    def opening(self, moment: float) -> float:
        """Return the first moment from this one on at which work can begin."""
        return max(moment, self.moment_of(self.worked_by(moment), is_start=True))

    def open_between(self, begin: float, end: float) -> Iterator[Period]:
        """Yield the parts of a stretch in which it is open."""
        for period in self._periods_from(begin):
            if period.begin >= end - _rounding(period.begin):
                return
            if period.end > begin + _rounding(begin):
                yield Period(max(begin, period.begin), min(end, period.end))

    def closed_between(self, begin: float, end: float) -> Iterator[Period]:
        """Yield the parts of a stretch in which it is closed."""
        for period in (*self.open_between(begin, end), Period(end, end)):
            if period.begin > begin + _rounding(begin):
                yield Period(begin, period.begin)
            begin = period.end

    def without(self, stretches: Iterable[tuple[float, float]]) -> "Hours":
        """Return these hours, closed in some stretches as well. Each of those must have an end."""
        periods: list[Period] = []
        open_from = 0.0
        for begin, end in sorted(stretches):
            if begin > open_from:
                periods += self.open_between(open_from, begin)
            open_from = max(open_from, end)
        repeats_from = max(self.repeats_from, open_from)
        periods += self.open_between(open_from, repeats_from + self.cycle)
        return Hours.of(periods, repeats_from, self.cycle)

    def counted_in(self, wider: "Hours") -> "Hours":
        """Return these hours on a scale that counts only the open time of wider ones, which contain them."""
        cycle = min(self.cycle, wider.cycle)
        repeats_from = max(self.regular_from, wider.regular_from)
        periods = [
            (wider.worked_by(begin), wider.worked_by(end))
            for begin, end in self.open_between(0.0, repeats_from + cycle)
        ]
        first = wider.worked_by(repeats_from)
        return Hours.of(periods, first, wider.worked_by(repeats_from + cycle) - first)

    @cached_property
    def totals(self) -> list[float]:
        """The open time before each of the listed periods, and then that of them all."""
        return list(accumulate((end - begin for begin, end in self.periods), initial=0.0))

    @cached_property
    def work_per_cycle(self) -> float:
        """The open time in each cycle."""
        return self.totals[-1] - self._worked_by_listed(self.repeats_from)

    @property
    def share(self) -> float:
        """The share of the time that it is open in the long run."""
        return self.work_per_cycle / self.cycle if self.repeats else 1.0

    @cached_property
    def longest_delay(self) -> float:
        """The most by which any work can take longer than it would at the long run's share."""
        delay = 0.0
        most_ahead = 0.0
        # Two cycles hold every stretch that is shorter than one.
        for begin, end in self.open_between(0.0, self.regular_from + 2 * self.cycle):
            delay = max(delay, most_ahead - (self.worked_by(begin) / self.share - begin))
            if math.isfinite(end):
                most_ahead = max(most_ahead, self.worked_by(end) / self.share - end)
        return delay

    def most_ahead(self, since: float) -> float:
        """Return the most by which the open time is ever ahead of the long run's share, from a moment on."""
        last = max(since, self.regular_from) + self.cycle
        ends = [end for _, end in self.open_between(since, last) if math.isfinite(end)]
        return max(self.worked_by(moment) - self.share * moment for moment in (since, *ends))

    def least_open_in(self, length: float) -> float:
        """Return the least open time in any stretch of this length."""
        begins = [0.0, *(end for _, end in self.periods if math.isfinite(end))]
        return min(self.worked_by(begin + length) - self.worked_by(begin) for begin in begins)

    @property
    def regular_from(self) -> float:
        """The moment from which every cycle is like the next."""
        return self.repeats_from if self.repeats else self.periods[-1].begin

    def _cycles_before(self, moment: float) -> int:
        """Return how many cycles a moment must be moved back to lie among the listed periods."""
        return max(0, math.floor((moment - self.repeats_from) / self.cycle))

    def _worked_by_listed(self, moment: float) -> float:
        number = bisect_right(self.periods, (moment, math.inf)) - 1
        if number < 0:
            return 0.0
        begin, end = self.periods[number]
        return self.totals[number] + (min(moment, end) - begin)

    def _periods_from(self, moment: float) -> Iterator[Period]:
        """Yield all periods in order, from one that begins no later than a moment if there is one."""
        pieces = self._pieces_from(moment)
        period = next(pieces)
        for piece in pieces:
            # The end of a cycle may cut a period in two.
            if piece.begin <= period.end + _rounding(period.end):
                period = Period(period.begin, piece.end)
            else:
                yield period
                period = piece
        yield period

    def _pieces_from(self, moment: float) -> Iterator[Period]:
        cycles = self._cycles_before(moment)
        if not cycles:
            yield from self.periods[max(0, bisect_right(self.periods, (moment, math.inf)) - 1) :]
        if self.repeats:
            repeated = [period for period in self.periods if period.end > self.repeats_from]
            for number in count(max(1, cycles)):
                shift = number * self.cycle
                for begin, end in repeated:
                    yield Period(max(begin, self.repeats_from) + shift, end + shift)


def _rounding(time: float) -> float:
    """Return the difference from a time that may be only rounding error."""
    return CLEAR_OF_ROUNDING * abs(time)


ALWAYS_OPEN = Hours((Period(0.0, math.inf),))
