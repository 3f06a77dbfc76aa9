"""A straight piece of a frontier."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from models.plan import Candidate, Detail
from models.plant.shop import Vector

Figure = TypeVar("Figure", float, Vector)


@dataclass(frozen=True, eq=False)
class Segment:
    """Two plans that fit one configuration, and so every mix of them. Both may be the same plan."""

    left: Candidate
    right: Candidate

    @classmethod
    def at(cls, plan: Candidate) -> "Segment":
        """Return the segment of a single plan."""
        return cls(plan, plan)

    @property
    def is_point(self) -> bool:
        """Whether both ends are the same plan."""
        return self.left is self.right

    def within(self, makespan: float) -> Candidate:
        """Return the mix with this makespan, or the nearer end if there is none."""
        left = self.left
        right = self.right
        if makespan >= right.makespan:
            return right
        if makespan <= left.makespan:
            return left
        share = (makespan - left.makespan) / (right.makespan - left.makespan)

        def mix(one: Figure, other: Figure) -> Figure:
            # Written so that an amount that is the same at both ends stays exactly that.
            return one + share * (other - one)

        detail = None
        if left.detail and right.detail:
            detail = Detail(
                mix(left.detail.lot_amounts, right.detail.lot_amounts),
                mix(left.lateness, right.lateness),
                mix(left.detail.totals, right.detail.totals),
            )
        return Candidate(
            makespan,
            mix(left.income, right.income),
            mix(left.amounts, right.amounts),
            left.configuration,
            detail,
        )

    @cached_property
    def key(self) -> bytes:
        """A digest that is equal for segments with the same amounts and configuration, in any process."""
        digest = hashlib.blake2b(self.left.amounts.tobytes() + self.right.amounts.tobytes(), digest_size=16)
        configuration = self.right.configuration
        if configuration is not None:
            digest.update(configuration.sequence.tobytes())
            if configuration.units is not None:
                digest.update(configuration.units.tobytes())
            if self.right.detail and configuration.visits is not None:
                digest.update(self.right.detail.lot_amounts.tobytes() + configuration.visits.tobytes())
        return digest.digest()
