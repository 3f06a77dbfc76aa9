"""One voice in a compromise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.wishes import Wish, checked_wishes
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.shop import Shop

MOST_PARTICIPANTS = 200
# A person's weight is shared evenly between their two targets and their wishes.
TARGET_COUNT = 2


@dataclass(frozen=True)
class Participant:
    """One person's targets. Only the ratio of the two weights counts.

    `finish` is a date in place of the makespan. `wishes` are up to two texts such as "at least 40 Chairs",
    "at most 10 Tables", "Q-7 taken" or "A-12 on time". They take their weight from the person's targets.
    """

    name: str
    income: float
    makespan: float = math.nan
    income_weight: float = 1.0
    makespan_weight: float = 1.0
    finish: str | date | None = field(default=None, kw_only=True)
    wishes: Sequence[Wish] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"A participant needs a name, not {self.name!r}.")
        if self.finish is not None and self.makespan is not math.nan:
            raise InputError(f"Give {self.name} a makespan or a finish, not both.")
        makespan = self.makespan if self.finish is None else 0.0
        # Making targets of the numbers checks them.
        Targets(self.income, makespan, self.income_weight, self.makespan_weight)
        object.__setattr__(self, "wishes", checked_wishes(self.wishes))

    def in_plant(self, shop: Shop) -> "Participant":
        """Internal: return the person with the plant's names in their wishes, or raise InputError."""
        if not self.wishes:
            return self
        try:
            return replace(self, wishes=[wish.in_plant(shop) for wish in self.wishes])
        except InputError as error:
            raise InputError(f"A wish of {self.name}: {error}") from None

    @property
    def weight_of_a_wish(self) -> float:
        """Internal: the share of the person's weight that each wish has."""
        return 1 / (TARGET_COUNT + len(self.wishes))

    @property
    def weight_of_targets(self) -> float:
        """Internal: the share of the person's weight that the wishes leave to the two targets."""
        return TARGET_COUNT / (TARGET_COUNT + len(self.wishes))

    def timed(self, units: Units) -> "Participant":
        """Internal: return the person with a makespan in place of a finish."""
        if self.finish is None:
            return self
        return replace(self, makespan=units.time_until(self.finish), finish=None)

    @property
    def targets(self) -> Targets:
        """Internal: the targets, with weights that sum to 1. Two zeros count as equal weights."""
        both = self.income_weight + self.makespan_weight
        if both == 0:
            return Targets(self.income, self.makespan, 0.5, 0.5)
        return Targets(self.income, self.makespan, self.income_weight / both, self.makespan_weight / both)


def participant(name: str, targets: Targets, wishes: Sequence[Wish] = ()) -> Participant:
    """Return a person with this name who holds these targets and wishes."""
    weights = targets.income_weight, targets.makespan_weight
    return Participant(name, targets.income, targets.makespan, *weights, wishes=wishes)
