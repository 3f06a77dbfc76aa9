"""What a search asks about sequences. The defaults suit a shop whose makespan needs no sequence."""

from collections.abc import Mapping

import pyomo.core as pyo

from models.formulations.production import add_lot_lengths
from models.plant.configuration import Configuration
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector

# Part of a sequence: for some of its numbers, those known to follow them.
Precedence = Mapping[int, frozenset[int]]
# An operation, and one that starts only when it has ended. -1 is the end of the schedule.
Arc = tuple[int, int]


class Rows:
    """What one configuration adds to the linear program."""

    def arcs(self, configuration: Configuration) -> set[Arc]:
        """All that it demands, for a model with start times."""
        return set()

    def broken_rules(self, values: Vector, configuration: Configuration, slack: float) -> list[Rule]:
        """Its rules that the values break by more than `slack` time units."""
        return []


class Bounds:
    """What holds in all sequences, or in all that keep a known precedence."""

    def __init__(self, operations: Operations) -> None:
        self.operations = operations

    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        if self.operations.machine_count > 1 or self.operations.has_stations:
            add_lot_lengths(model, self.operations)

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        """Proven for these amounts, and for any larger ones."""
        durations = self.operations.durations(amounts)
        return float(max(durations.sum(axis=0).max(), durations.sum(axis=1).max()))

    def rules(self, known: Precedence) -> list[Rule]:
        return []

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        """Rules of every sequence that the values break by more than `slack` time units."""
        return []

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        """The same within `known`, where there are too many to list in `rules`."""
        return []


class Branching:
    """How a known precedence is split into cases."""

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """Cases that cover all sequences within `known`, and lead away from these unschedulable values."""
        return []

    def completion(self, amounts: Vector, known: Precedence) -> Configuration | None:
        """One that is as short as `known` allows. None where the scheduler finds the best by itself."""
        return None

    def decided(self, known: Precedence) -> tuple[list[int], list[int]]:
        """The products that a case takes to be made, and those that it leaves out."""
        return [], []
