"""What a search asks about sequences, and the forms in which it is answered.

A *relaxed solution* is a vector of a plan's values (see `lot_values.py`), followed by each station's idle
time. It comes from a linear program that knows only some of the rules, so it may be impossible to schedule.

A *rule* is a vector of coefficients over the same entries. It stands for the row "rule @ solution <= 0".
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pyomo.core as pyo

from models.formulations.lot_lengths import add_lot_lengths
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.plant.workload import Workload

Rule = Vector


@dataclass(frozen=True)
class PartialOrder:
    """What one node of the search tree has settled about the sequence."""

    # For some lots, or for some operations, those that are known to follow them.
    followers: Mapping[int, frozenset[int]] = field(default_factory=dict)
    # The lots with which the sequence begins, and those with which it ends, both in running order.
    first: tuple[int, ...] = ()
    last: tuple[int, ...] = ()
    # The lots that are not made.
    left_out: tuple[int, ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether nothing is settled yet."""
        return not (self.followers or self.first or self.last or self.left_out)

    def followers_of(self, number: int) -> frozenset[int]:
        """Return those that are known to follow a lot or an operation."""
        return self.followers.get(number, frozenset())

    def with_followers(self, leader: int, later: frozenset[int]) -> "PartialOrder":
        """Return the order in which these follow the leader, and so also all that the leader follows."""
        followers = dict(self.followers)
        for earlier, known_later in self.followers.items():
            if leader in known_later:
                followers[earlier] = known_later | later
        followers[leader] = self.followers_of(leader) | later
        return PartialOrder(followers)


UNORDERED = PartialOrder()


class Bounds:
    """What holds in all sequences that keep a partial order, and how that order is split into cases.

    This base class suits a shop whose makespan depends on no sequence.
    """

    def __init__(self, workload: Workload) -> None:
        self.workload = workload

    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        """Add to the Pyomo model the few constraints that every search of this shop starts with."""
        if self.workload.station_count > 1 or self.workload.has_stations:
            add_lot_lengths(model, self.workload)

    def least_makespan(self, amounts: Vector, known: PartialOrder) -> float:
        """Return a makespan that neither these amounts nor any larger ones can beat."""
        durations = self.workload.station_durations(amounts)
        return float(max(durations.sum(axis=0).max(), durations.sum(axis=1).max(initial=0)))

    def configuration_rules(self, solution: Vector, configuration: Configuration, slack: float) -> list[Rule]:
        """Return rules of one whole configuration that the solution breaks by more than `slack` of time."""
        return []

    def stated_rules(self, known: PartialOrder) -> list[Rule]:
        """Return all rules that a partial order demands, where they are few enough to list."""
        return []

    def order_rules(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        """Return broken rules that a partial order demands, where they are too many to list.

        A solution that breaks none can be scheduled as far as the order is settled.
        """
        return []

    def cuts(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        """Return broken rules that hold however the partial order is completed.

        They only tighten the bound.
        """
        return []

    def cuts_hold_everywhere(self, known: PartialOrder) -> bool:
        """Return whether the cuts that are found under this partial order hold under any other too."""
        return True

    def branches(self, solution: Vector, known: PartialOrder) -> list[PartialOrder]:
        """Return cases that cover all sequences within `known`, and that lead away from this solution.

        The last one listed is tried first.
        """
        return []

    def completion(self, amounts: Vector, known: PartialOrder) -> Configuration | None:
        """Return a short configuration that keeps the partial order, or None to use the scheduler's."""
        return None
