"""Starting points from a known frontier, so that the plan is never worse than the curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.model import Goal, levels_of, margin_steps
from goalprog.goals.preemptive import Hints
from goalprog.search.linear import Lots, beyond_rounding
from models.shop_types import ShopType

HALVINGS = 40


def no_hints(_: Lots | None) -> list[Candidate]:
    return []


def hints_from(
    snapshot: Snapshot, shop_type: ShopType, start: Candidate, income: Goal, makespan: Goal
) -> Hints:
    shop = shop_type.shop

    def hints(lots: Lots | None) -> list[Candidate]:
        candidates: Sequence[Candidate | None]
        if lots is None:
            candidates = [start]
        else:
            length = shop_type.scheduler.makespan(lots.amounts, lots.configuration)
            earned = shop.income_of(lots.amounts) + 1e-8 * income.size
            known = map(snapshot.best_within, {length, max(length, makespan.target)})
            candidates = [candidate for candidate in known if candidate and candidate.income > earned]
        return [
            replace(it, amounts=np.clip(it.amounts, shop.minimums, shop.maximums)) for it in candidates if it
        ]

    return hints


def closest_candidate(snapshot: Snapshot, income: Goal, makespan: Goal, worst_only: bool) -> Candidate:
    """The cost along a segment bends only at a target or where both misses cost the same."""
    in_time = snapshot.best_within(makespan.target)
    if in_time and in_time.income >= income.target:
        return beating(snapshot, income.target, makespan.target, in_time, *margin_steps([income, makespan]))
    levels = levels_of([income, makespan], worst_only)
    compared = next((it.costs_per_unit for it in levels if it.groups[1:]), {0: 0.0, 1: 0.0})

    def imbalance(candidate: Candidate) -> float:
        late, short = candidate.makespan - makespan.target, income.target - candidate.income
        return compared[1] * late - compared[0] * short

    candidates = [in_time, snapshot.quickest_earning(income.target)]
    for segment in snapshot.segments:
        left, right = segment.left, segment.right
        candidates += [left, right]
        if imbalance(left) < 0 < imbalance(right):
            balanced = np.interp(0, (imbalance(left), imbalance(right)), (left.makespan, right.makespan))
            candidates.append(segment.within(float(balanced)))

    def costs(candidate: Candidate) -> list[float]:
        # Rounding error must not settle an earlier level, or the later ones would have no say.
        size = abs(candidate.income) + 1e-3 * abs(snapshot.richest.income)
        misses = [
            beyond_rounding(income.miss(candidate.income), size),
            beyond_rounding(makespan.miss(candidate.makespan), candidate.makespan),
        ]
        return [level.cost(misses) for level in levels]

    return min(filter(None, candidates), key=costs)


def beating(
    snapshot: Snapshot, income: float, makespan: float, best: Candidate, income_step: float, time_step: float
) -> Candidate:
    """Both targets move on together, in proportion to their weights, for as long as a plan meets them."""
    rooms = (best.income - income, income_step), (makespan, time_step)
    low, high = 0.0, min(room / step for room, step in rooms if step)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        plan = snapshot.best_within(makespan - middle * time_step)
        if plan and plan.income >= income + middle * income_step:
            low, best = middle, plan
        else:
            high = middle
    return best
