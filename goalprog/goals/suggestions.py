"""Round numbers for setting targets on a frontier."""

import math
from dataclasses import dataclass

from goalprog.figures import tidy
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.targets import Targets


@dataclass(frozen=True)
class Span:
    """A slider's range: a little past the frontier, in 100 to 250 round steps."""

    low: float
    high: float
    step: float

    def nearest(self, number: float) -> float:
        return tidy(min(max(round(number / self.step) * self.step, self.low), self.high))


def span_of(low: float, high: float) -> Span:
    low, high = min(low, 0), max(high, 0)
    size = 1.2 * (high - low) or 1.0
    power = 10.0 ** math.floor(math.log10(size / 100))
    step = max(factor * power for factor in (1, 2, 5) if size / (factor * power) >= 99.9)
    return Span(
        tidy(math.floor(low / step) * step),
        tidy(math.ceil((low + size) / (10 * step)) * 10 * step),
        tidy(step),
    )


def spans_of(snapshot: Snapshot) -> tuple[Span, Span]:
    """For the income target, and for the makespan target."""
    return span_of(snapshot.quickest.income, snapshot.richest.income), span_of(0, snapshot.richest.makespan)


def opening_targets(snapshot: Snapshot) -> Targets:
    """Targets that cannot both be met, so that the first answer shows a trade-off."""
    quickest, richest = snapshot.quickest, snapshot.richest
    incomes, makespans = spans_of(snapshot)
    if quickest is richest:
        return Targets(*aimed_at(richest.income, richest.makespan))
    earned = richest.income - quickest.income
    middle = snapshot.quickest_earning(quickest.income + 0.65 * earned) or richest
    income, makespan = (
        quickest.income + 0.85 * earned,
        min(middle.makespan, 0.7 * richest.makespan + 0.3 * quickest.makespan),
    )
    rounded = incomes.nearest(income), makespans.nearest(makespan)
    best = snapshot.best_within(rounded[1])
    return Targets(*rounded if best and best.income < rounded[0] else aimed_at(income, makespan))


def beyond_reach(snapshot: Snapshot) -> float:
    """A round income that no plan passes, as far as the frontier is drawn."""
    step, most = spans_of(snapshot)[0].step, snapshot.most_income
    return tidy(math.ceil((most if math.isfinite(most) else snapshot.richest.income) / step) * step)


def aimed_at(income: float, makespan: float) -> tuple[float, float]:
    """Targets of seven digits that this plan just meets."""
    return -_rounded_up(-income) + 0.0, _rounded_up(makespan)


def _rounded_up(number: float) -> float:
    step = 10.0 ** (math.floor(math.log10(abs(number))) - 6) if number else 1.0
    return tidy(math.ceil(number / step - 1e-4) * step)
