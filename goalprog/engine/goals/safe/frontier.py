"""The safe frontier: what the frontier's plans earn, against the makespans that they keep with a confidence.

It is an estimate from a few of those plans. A plan that is polished for its own targets can lie above it.
"""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from goalprog.engine.frontiers.result import Point
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.plan import plan_of
from goalprog.engine.risk.assessment import safe_makespan_of
from goalprog.engine.risk.variability import Variability
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import NOTICEABLE

# So many plans are replayed as have this many operations in all, within these bounds.
MOST_OPERATIONS = 1_500
FEWEST_PLANS = 4
MOST_PLANS = 24
# A frontier of up to so many lone plans keeps a step for each.
MOST_STEPS = 100

# Pieces of points by rising makespan, as in `Frontier.curve`. Between two pieces the income jumps.
Curve = tuple[tuple[Point, ...], ...]


class _Sample(NamedTuple):
    """One plan's point, with the number of the frontier's piece that it comes from."""

    point: Point
    piece: int


_samples: WeakKeyDictionary[Snapshot, dict[Variability, list[_Sample]]] = WeakKeyDictionary()


def safe_curve(
    shop_type: ShopType, snapshot: Snapshot, variability: Variability, *answers: Candidate
) -> Curve:
    """Return the safe frontier. It passes through some answers, as they are judged, if they are better."""
    known = _samples.setdefault(snapshot, {})
    if variability not in known:
        known[variability] = _sampled(shop_type, snapshot, variability)
    samples = [
        _Sample(Point(plan.income, plan.makespan), _piece_of(snapshot, plan.income)) for plan in answers
    ]
    # The frontier's plans are left out if they break more promises than they need to.
    if all(plan.lateness >= snapshot.lateness * (1 - NOTICEABLE) for plan in answers):
        samples += known[variability]

    pieces: list[list[Point]] = []
    last = None
    is_in_steps = _is_in_steps(snapshot)
    for sample in sorted(samples, key=lambda sample: (sample.point.makespan, -sample.point.income)):
        if last is None or sample.point.income > last.point.income:
            if last is None or is_in_steps or sample.piece != last.piece:
                pieces.append([])
            pieces[-1].append(sample.point)
            last = sample
    return tuple(map(tuple, pieces))


def _sampled(shop_type: ShopType, snapshot: Snapshot, variability: Variability) -> list[_Sample]:
    shop = shop_type.shop
    count = max(FEWEST_PLANS, min(MOST_PLANS, MOST_OPERATIONS // shop.size))
    ends = snapshot.segment_ends
    makespans = [point.makespan for piece in snapshot.frontier.curve for point in piece]
    if len(makespans) > count // 2:
        makespans = []
    # A frontier rises most steeply at its start, so the plans lie closer together there.
    shares = np.linspace(0, 1, count - len(makespans)) ** 1.5
    makespans += (ends[0].makespan + shares * (ends[-1].makespan - ends[0].makespan)).tolist()
    plans = {best.makespan: best for makespan in makespans if (best := snapshot.best_within(makespan))}
    samples = []
    stretches = {}
    for candidate in plans.values():
        amounts = (
            candidate.amounts if shop_type.detailed else candidate.amounts.clip(shop.minimums, shop.maximums)
        )
        plan = plan_of(shop_type, replace(candidate, amounts=amounts))
        safe = safe_makespan_of(shop, shop_type.name, plan, variability)
        samples.append(_Sample(Point(plan.income, safe), _piece_of(snapshot, plan.income)))
        stretches[plan.income] = safe / plan.makespan if plan.makespan else 1.0
    if _is_in_steps(snapshot):
        samples += _steps_between(snapshot, samples, stretches)
    return samples


def _is_in_steps(snapshot: Snapshot) -> bool:
    pieces = snapshot.frontier.curve
    return len(pieces) <= MOST_STEPS and all(len(piece) == 1 for piece in pieces)


def _steps_between(
    snapshot: Snapshot, samples: list[_Sample], stretches: dict[float, float]
) -> list[_Sample]:
    """Return the lone plans that were not replayed, each stretched like the replayed ones around its income.

    A line between two samples would pass through incomes that no plan has.
    """
    replayed = {sample.piece for sample in samples}
    incomes, factors = zip(*sorted(stretches.items()), strict=True)
    return [
        _Sample(Point(plan.income, plan.makespan * float(np.interp(plan.income, incomes, factors))), piece)
        for piece, (plan,) in enumerate(snapshot.frontier.curve, 1)
        if piece not in replayed
    ]


def _piece_of(snapshot: Snapshot, income: float) -> int:
    """Return the number of the frontier's piece that has an income.

    Where the frontier has too many pieces for that, its jumps are too small to draw, and it is one.
    """
    pieces = snapshot.frontier.curve
    if len(pieces) > MOST_PLANS and not _is_in_steps(snapshot):
        return 0
    return sum(piece[0].income <= income + NOTICEABLE * abs(income) for piece in pieces)
