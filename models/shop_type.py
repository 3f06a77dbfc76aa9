"""What the search needs to know about a way of running the machines."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, Self

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray

from models.plant.shop import Shop, Vector

# The numbers of the products, or of the operations, in the order in which they run.
Sequence = NDArray[np.intp]
# Part of a sequence: for some of its numbers, those known to follow them.
Precedence = Mapping[int, frozenset[int]]
# The coefficients of "rule @ values <= 0", where values are those of `production.rule_variables`.
Rule = Vector
# An operation, and one that starts only when it has ended. -1 is the end of the schedule.
Arc = tuple[int, int]


class ShopType(ABC):
    """The defaults suit a type whose Pyomo constraints alone give the true makespan.

    Where the makespan also depends on the sequence, those constraints are only a bound, and the
    type hands out further rules as the search asks for them.
    """

    needs_sequence: ClassVar[bool] = False
    # Whether `best_sequence` is proven best. If not, amounts are a plan only along with their sequence.
    # If so, None stands for that sequence everywhere.
    sequences_exactly: ClassVar[bool] = True
    keeps_one_sequence: ClassVar[bool] = False

    def __init__(self, shop: Shop, seed: int = 0) -> None:
        self.shop = shop
        self.random = np.random.default_rng(seed)

    def within(self, makespan: float) -> Self:
        """The same way of running `Shop.within`."""
        return type(self)(self.shop.within(makespan), int(self.random.integers(2**32)))

    @property
    def fixed_routes(self) -> list[list[int]]:
        """For each product, the order in which it must visit the machines. Empty if any will do."""
        return []

    @property
    def is_small(self) -> bool:
        """Whether a search is short enough to run to rounding error."""
        return len(self.shop.products) <= 8

    @property
    def guess_share(self) -> float:
        """The larger the shop, the less a tree can prove, and the more steps go to trying sequences."""
        return 0.0

    @property
    def cut_rounds(self) -> float:
        """How often one bound is worth tightening."""
        return math.inf

    @abstractmethod
    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        """Add what holds in every sequence."""

    @abstractmethod
    def start_times(self, amounts: Vector, sequence: Sequence | None = None) -> Vector:
        """A row for each machine, a column for each product."""

    @abstractmethod
    def makespan(self, amounts: Vector, sequence: Sequence | None = None) -> float:
        """The makespan in this sequence, or in the best one. For one sequence it is convex in amounts."""

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        """Proven for these amounts, and for any larger ones, in every sequence within `known`."""
        return self.makespan(amounts)

    def best_sequence(self, amounts: Vector, start: Sequence | None = None) -> Sequence:
        """The best that is quickly found, and no worse than `start`."""
        return np.arange(len(amounts))

    def nearby_sequence(self, amounts: Vector, sequence: Sequence | None) -> Sequence:
        """A small change to the sequence that may allow better amounts."""
        return self.best_sequence(amounts)

    def completion(self, amounts: Vector, known: Precedence) -> Sequence | None:
        """A sequence that is as short as `known` allows, if that leaves nothing open that matters."""
        return None

    def arcs(self, sequence: Sequence) -> set[Arc]:
        """All that a sequence demands, for a model with start times."""
        return set()

    def broken_rules(self, values: Vector, sequence: Sequence, slack: float) -> list[Rule]:
        """Rules of this sequence that the values break by more than `slack` time units."""
        return []

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        """Rules of every sequence that the values break by more than `slack` time units."""
        return []

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        """The same for every sequence within `known`, where there are too many to list in `rules`."""
        return []

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """Cases that cover all sequences within `known`, and lead away from these unschedulable values."""
        return []

    def rules(self, known: Precedence) -> list[Rule]:
        """What holds in every sequence that keeps this precedence."""
        return []
