"""The weights at which the closest plan next changes. With the smallest total miss it jumps between few."""

from typing import NamedTuple

import numpy as np

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.targets import Targets

# A plan closer than this to the present one, as a share of the targets, is no change.
LEAST_CHANGE = 5e-4


class Turn(NamedTuple):
    # The income's share of the two weights.
    percent: int
    income: float
    makespan: float


def turns_of(snapshot: Snapshot, targets: Targets, answer: Answer) -> list[Turn] | None:
    """The nearest with more weight on time, then the nearest with more on income, among the known plans.

    None where the weight works in another way.
    """
    if (
        targets.method != "weighted"
        or targets.goals
        or not (answer.income_shortfall or answer.makespan_overrun)
    ):
        return None
    known = [
        answer.candidate,
        snapshot.best_within(targets.makespan),
        snapshot.quickest_earning(targets.income),
    ]
    known += [end for segment in snapshot.segments for end in (segment.left, segment.right)]
    incomes, makespans = np.array([(it.income, it.makespan) for it in known if it]).T
    per_income, per_time = targets.divisors(snapshot.spans.income, snapshot.spans.makespan)
    short = np.maximum(targets.income - incomes, 0) / per_income
    late = np.maximum(makespans - targets.makespan, 0) / per_time
    now, turns = 100 * targets.income_share, []
    lower, higher = range(int(np.ceil(now - 1e-6)) - 1, -1, -1), range(int(now + 1e-6) + 1, 101)
    for percents in (lower, higher):
        for percent in percents:
            # Without any weight, a miss still breaks ties.
            share = min(max(percent / 100, 1e-6), 1 - 1e-6)
            best = int((share * short + (1 - share) * late).argmin())
            if abs(short[best] - short[0]) + abs(late[best] - late[0]) > LEAST_CHANGE:
                turns.append(Turn(percent, float(incomes[best]), float(makespans[best])))
                break
    return turns
