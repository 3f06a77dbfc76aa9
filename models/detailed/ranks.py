"""What a search of a detailed plant is after: costs that are minimised one after another.

The compiled searches, the linear programs and the choice between two known plans all work from this one
description, so they judge plans alike.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from models.detailed.figures import EXCESS, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


class Term(NamedTuple):
    """A cost of `offset + slope * figure`, but never less than `floor`."""

    figure: int
    slope: float
    offset: float = 0.0
    floor: float = -math.inf


@dataclass(frozen=True)
class Rank:
    """One cost. The terms of each group are added up, and the costliest group counts."""

    groups: tuple[tuple[Term, ...], ...]
    # All costs from here up count as this one.
    ceiling: float = math.inf

    @classmethod
    def of(cls, *terms: Term) -> "Rank":
        """Return the rank that is the sum of these terms."""
        return cls((terms,))

    @property
    def terms(self) -> Iterator[Term]:
        """All its terms, whatever the group."""
        return (term for group in self.groups for term in group)

    @property
    def least(self) -> float:
        """What it costs at the least, whatever the plan."""
        return max(sum(term.floor for term in group) for group in self.groups)

    def cost(self, figures: Vector) -> float:
        """Return the cost of a plan with these figures."""
        return min(self.ceiling, self.uncapped_cost(figures))

    def uncapped_cost(self, figures: Vector) -> float:
        """Return the cost without regard to the ceiling."""
        return max(
            sum(max(term.floor, term.offset + term.slope * figures.item(term.figure)) for term in group)
            for group in self.groups
        )

    def size(self, sizes: Vector) -> float:
        """Return how much the cost moves if each figure moves by its entry of `sizes`."""
        return max(sum(abs(term.slope) * sizes.item(term.figure) for term in group) for group in self.groups)

    def noise(self, sizes: Vector) -> float:
        """Return the difference in cost that may be only rounding, for figures of these sizes."""
        return CLEAR_OF_ROUNDING / 2 * self.size(sizes)


WITHIN_LIMITS = Rank.of(Term(EXCESS, 1.0, floor=0.0))
LEAST_LATE = Rank.of(Term(LATENESS, 1.0, floor=0.0))
RICHEST = Rank.of(Term(INCOME, -1.0))
QUICKEST = Rank.of(Term(MAKESPAN, 1.0, floor=0.0))
TIDIEST = Rank.of(Term(FLOW_TIME, 1.0, floor=0.0))
# Every search begins with these two.
FIRST_RANKS = (WITHIN_LIMITS, LEAST_LATE)


def within(makespan: float) -> Rank:
    """Return the rank that counts the time beyond a makespan."""
    return Rank.of(Term(MAKESPAN, 1.0, -makespan, 0.0))


class Stage(NamedTuple):
    """The search for a lower cost in one rank, among the plans that cost no more in the ranks before it."""

    ranks: tuple[Rank, ...]
    # The most that each rank may cost. The last is the cost to beat.
    held: tuple[float, ...]

    @classmethod
    def beating(cls, figures: Vector, ranks: Sequence[Rank]) -> "Stage":
        """Return the stage that looks for a plan which is better in the last rank than this one."""
        return cls(tuple(ranks), tuple(rank.cost(figures) for rank in ranks))

    def admits(self, figures: Vector, sizes: Vector) -> bool:
        """Return whether a plan keeps all that is held in the ranks before the last."""
        earlier = zip(self.ranks[:-1], self.held, strict=False)
        return all(rank.cost(figures) <= held + rank.noise(sizes) for rank, held in earlier)


def is_better(figures: Vector, others: Vector, ranks: Sequence[Rank], sizes: Vector) -> bool:
    """Return whether a plan costs less than another in the first rank in which they clearly differ."""
    for rank in ranks:
        gain = rank.cost(others) - rank.cost(figures)
        if abs(gain) > rank.noise(sizes):
            return gain > 0
    return False


def longest_in(stage: Stage) -> float:
    """Return a makespan that no plan of the stage passes. It is infinite if no rank limits it."""
    longest = math.inf
    for rank, held in zip(stage.ranks, stage.held, strict=True):
        for group in rank.groups if held < rank.ceiling else ():
            for term in group:
                if term.figure == MAKESPAN and term.slope > 0:
                    others = sum(other.floor for other in group if other is not term)
                    longest = min(longest, (held - others - term.offset) / term.slope)
    return max(0.0, longest)


def first_deadline_in(ranks: Sequence[Rank]) -> float:
    """Return the makespan beyond which any of the ranks begins to cost more, or infinity if none does."""
    terms = (term for rank in ranks for term in rank.terms if term.figure == MAKESPAN)
    return min(((term.floor - term.offset) / term.slope for term in terms), default=math.inf)
