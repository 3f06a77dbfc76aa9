"""Round numbers for setting targets on a frontier."""

import math
from dataclasses import dataclass

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.goal_set import two_targets
from goalprog.engine.goals.on_frontier import closest_on
from goalprog.engine.goals.targets import MOST, SOONEST, Targets
from goalprog.figures import tidy
from models.plant.shop import Shop

# A slider reaches this factor past the frontier, in at least this many steps.
HEADROOM = 1.2
LEAST_STEPS = 100
# The opening targets ask for one share of the frontier's income, in the time that it takes to earn a smaller
# share, but in no more than a share of the frontier's length.
OPENING_INCOME_SHARE = 0.85
INCOME_SHARE_IN_TIME = 0.65
LONGEST_OPENING_SHARE = 0.7
# Targets that are aimed at a plan have this many digits. A figure within this share of the last digit is not
# rounded away from.
DIGITS_OF_AIM = 7
SHARE_OF_LAST_DIGIT = 1e-4


@dataclass(frozen=True)
class Span:
    """A slider's range: a little past the frontier, in 100 to 250 round steps."""

    low: float
    high: float
    step: float

    def nearest(self, number: float) -> float:
        """Return the slider's position that is nearest to a number."""
        return tidy(min(max(round(number / self.step) * self.step, self.low), self.high))


def span_of(low: float, high: float) -> Span:
    """Return a slider's range that holds these two values, and 0."""
    low = min(low, 0)
    size = HEADROOM * (max(high, 0) - low) or 1.0
    power = 10.0 ** math.floor(math.log10(size / LEAST_STEPS))
    # The tenth of a step keeps rounding error from refusing exactly the least number of steps.
    step = max(factor * power for factor in (1, 2, 5) if size / (factor * power) >= LEAST_STEPS - 0.1)
    ten_steps = 10 * step
    return Span(
        tidy(math.floor(low / step) * step), tidy(math.ceil((low + size) / ten_steps) * ten_steps), tidy(step)
    )


def spans_of(snapshot: Snapshot) -> tuple[Span, Span]:
    """Return the ranges for the income target, and for the makespan target."""
    return span_of(snapshot.quickest.income, snapshot.richest.income), span_of(0, snapshot.richest.makespan)


def opening_targets(shop: Shop, snapshot: Snapshot) -> Targets:
    """Return targets that cannot both be met, so that the first answer shows a trade-off.

    An order book opens on the most income instead, so that no made-up deadline declines a quote. So does
    a plant without machines, which has no trade-off.
    """
    if not shop.machines or (shop.orders and not snapshot.goes_on):
        return Targets.stated(MOST, SOONEST)
    quickest = snapshot.quickest
    richest = snapshot.richest
    if quickest is richest:
        return Targets(*aimed_at(richest.income, richest.makespan))
    income_range = richest.income - quickest.income
    income = quickest.income + OPENING_INCOME_SHARE * income_range
    in_time = snapshot.quickest_earning(quickest.income + INCOME_SHARE_IN_TIME * income_range) or richest
    longest = quickest.makespan + LONGEST_OPENING_SHARE * (richest.makespan - quickest.makespan)
    makespan = min(in_time.makespan, longest)

    incomes, makespans = spans_of(snapshot)
    on_sliders = Targets(incomes.nearest(income), makespans.nearest(makespan))
    best = snapshot.best_within(on_sliders.makespan)
    if best is not None and best.income < on_sliders.income:
        return on_sliders
    return Targets(*aimed_at(income, makespan))


def in_numbers(snapshot: Snapshot, targets: Targets) -> Targets:
    """Return the targets with the figure of the frontier's closest plan in place of each extreme."""
    if not targets.has_extreme:
        return targets
    plan = closest_on(snapshot, two_targets(targets, snapshot.spans))
    return targets.pinned_to(*aimed_at(plan.income, plan.makespan))


def aimed_at(income: float, makespan: float) -> tuple[float, float]:
    """Return targets that a plan with these figures just meets."""
    # Adding 0 turns -0.0 into 0.0.
    return -_rounded_up(-income) + 0.0, _rounded_up(makespan)


def _rounded_up(number: float) -> float:
    if number == 0:
        return 0.0
    last_digit = 10.0 ** (math.floor(math.log10(abs(number))) + 1 - DIGITS_OF_AIM)
    return tidy(math.ceil(number / last_digit - SHARE_OF_LAST_DIGIT) * last_digit)
