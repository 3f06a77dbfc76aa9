"""Dichotomic search: every corner that some weighting of income against time would choose."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from models.plan import Candidate

# Returns the income by which a plan must lie above a line to count as a corner.
Tolerance = Callable[[Candidate], float]


@dataclass(frozen=True)
class Chord:
    """Two neighbouring corners, and the best plan found when time is priced at their slope."""

    left: Candidate
    right: Candidate
    price: float
    best: Candidate


def dichotomic(
    known: Sequence[Candidate], best_at: Callable[[float], Candidate], tolerance: Tolerance
) -> Iterator[Chord]:
    """Yield chords from left to right, through the known plans and every plan that lies above them.

    `known` goes by rising makespan, and `best_at` returns the best plan at a price of time.
    """
    left = known[0]
    # A stack of the corners that are still to be reached, the nearest on top.
    ahead = list(reversed(known[1:]))
    while ahead:
        right = ahead[-1]
        if right.makespan > left.makespan:
            price = max(0.0, (right.income - left.income) / (right.makespan - left.makespan))
            best = best_at(price)
            is_between = left.makespan < best.makespan < right.makespan
            if is_between and best.net(price) > left.net(price) + tolerance(best):
                ahead.append(best)
                continue
            yield Chord(left, right, price, best)
        left = ahead.pop()


def corners(plans: Sequence[Candidate], tolerance: Tolerance) -> list[Candidate]:
    """Return plans that go by rising makespan, without those on a straight line through their neighbours."""
    if len(plans) <= 2:
        return list(plans)
    kept = [plans[0]]
    for plan, following in pairwise(plans[1:]):
        previous = kept[-1]
        width = following.makespan - previous.makespan
        price = (following.income - previous.income) / width if width > 0 else 0
        if abs(plan.net(price) - previous.net(price)) > tolerance(plan):
            kept.append(plan)
    return [*kept, plans[-1]]
