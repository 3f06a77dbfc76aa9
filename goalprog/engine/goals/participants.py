"""One voice in a compromise."""

import math
from dataclasses import dataclass, field, replace
from datetime import date

from goalprog.engine.goals.targets import Targets
from goalprog.tables.units import Units
from models.errors import InputError

MOST_PARTICIPANTS = 200


@dataclass(frozen=True)
class Participant:
    """One person's targets. Only the ratio of the two weights counts.

    `finish` is a date in place of the makespan.
    """

    name: str
    income: float
    makespan: float = math.nan
    income_weight: float = 1.0
    makespan_weight: float = 1.0
    finish: str | date | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"A participant needs a name, not {self.name!r}.")
        if self.finish is not None and self.makespan is not math.nan:
            raise InputError(f"Give {self.name} a makespan or a finish, not both.")
        makespan = self.makespan if self.finish is None else 0.0
        # Making targets of the numbers checks them.
        Targets(self.income, makespan, self.income_weight, self.makespan_weight)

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


def participant(name: str, targets: Targets) -> Participant:
    """Return a person with this name who holds these targets."""
    return Participant(name, targets.income, targets.makespan, targets.income_weight, targets.makespan_weight)
