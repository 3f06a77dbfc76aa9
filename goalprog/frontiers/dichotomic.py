"""Dichotomic search: every corner that some weighting of income against time would choose."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from models.plant.configuration import Configuration
from models.plant.shop import Vector


@dataclass(frozen=True, eq=False, slots=True)
class Candidate:
    """Amounts, with where they lie on the chart."""

    makespan: float
    income: float
    amounts: Vector
    # None where the shop type always finds the best.
    configuration: Configuration | None = None

    def net(self, price: float) -> float:
        return self.income - price * self.makespan


@dataclass(frozen=True)
class Chord:
    """Two neighbouring corners, and the best candidate found when time is priced at their slope."""

    left: Candidate
    right: Candidate
    price: float
    best: Candidate


def dichotomic(
    known: Sequence[Candidate], best_at: Callable[[float], Candidate], tolerance: Callable[[Candidate], float]
) -> Iterator[Chord]:
    """Chords from left to right, through the known candidates and all over `tolerance` above them."""
    left, waiting = known[0], list(known[:0:-1])
    while waiting:
        right = waiting[-1]
        if right.makespan > left.makespan:
            price = max(0.0, (right.income - left.income) / (right.makespan - left.makespan))
            best = best_at(price)
            if left.makespan < best.makespan < right.makespan and best.net(price) > left.net(
                price
            ) + tolerance(best):
                waiting.append(best)
                continue
            yield Chord(left, right, price, best)
        left = waiting.pop()


def corners(candidates: Sequence[Candidate], tolerance: Callable[[Candidate], float]) -> list[Candidate]:
    """By rising makespan, without those that lie on a straight line through their neighbours."""
    kept = list(candidates[:1])
    for candidate, following in pairwise(candidates[1:]):
        span = following.makespan - kept[-1].makespan
        price = (following.income - kept[-1].income) / span if span > 0 else 0
        if abs(candidate.net(price) - kept[-1].net(price)) > tolerance(candidate):
            kept.append(candidate)
    return kept + list(candidates[1:][-1:])
