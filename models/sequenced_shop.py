"""What the shop types share for which no quick algorithm gives the best sequence.

For one sequence the best amounts are a linear program over start times. Its makespan is the longest
path through the operations, and each path is a linear rule on the amounts alone, which the bounds use.
"""

from abc import abstractmethod
from collections.abc import Iterable

import numpy as np
import pyomo.core as pyo

from models.formulations.production import add_lot_lengths
from models.plant.shop import Shop, Vector
from models.scheduling.network import NONE, Selection, Timing, as_list
from models.shop_type import Arc, Rule, Sequence, ShopType

# More rules per round mean fewer rounds but a larger linear program.
PATHS_PER_ROUND = 6


class SequencedShop(ShopType):
    needs_sequence = True
    sequences_exactly = False

    def __init__(self, shop: Shop, seed: int = 0) -> None:
        super().__init__(shop, seed)
        self.machine_count, self.product_count = shop.times.shape
        self._per_unit = shop.times.ravel()
        self._last_chain: tuple[bytes, Selection] | None = None
        # Rules have no column for the makespan, which is the first machine's work plus its idle time.
        self._less_makespan = np.concatenate([-shop.times[0], [-1], np.zeros(self.machine_count - 1)])

    @abstractmethod
    def operations(self, sequence: Sequence) -> list[int]:
        """In an order in which each can start once those listed before it have."""

    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        add_lot_lengths(model, self.shop)

    def start_times(self, amounts: Vector, sequence: Sequence | None = None) -> Vector:
        chain = self._chain(self.best_sequence(amounts) if sequence is None else sequence)
        ends = np.array(chain.ends(as_list(self.shop.times * amounts)))
        return np.maximum(ends[chain.before[0]], ends[chain.before[1]])[:-1].reshape(self.shop.times.shape)

    def makespan(self, amounts: Vector, sequence: Sequence | None = None) -> float:
        chain = self._chain(self.best_sequence(amounts) if sequence is None else sequence)
        return max(chain.ends(as_list(self.shop.times * amounts)))

    def arcs(self, sequence: Sequence) -> set[Arc]:
        chain = self._chain(sequence)
        on_machine, of_product = chain.after
        along_lots = {(it, of_product[it]) for it in chain.order if of_product[it] != NONE}
        return along_lots | {(it, on_machine[it]) for it in chain.order}

    def broken_rules(self, values: Vector, sequence: Sequence, slack: float) -> list[Rule]:
        return self._long_paths(self._chain(sequence).timing(self._durations(values)), values, slack)

    def _chain(self, sequence: Sequence) -> Selection:
        key = sequence.tobytes()
        if not self._last_chain or self._last_chain[0] != key:
            self._last_chain = key, Selection(self.operations(sequence), *self.shop.times.shape)
        return self._last_chain[1]

    def _durations(self, values: Vector) -> list[float]:
        return as_list(self.shop.times * np.maximum(values[: self.product_count], 0))

    def _makespan_in(self, values: Vector) -> float:
        return float(-self._less_makespan @ values)

    def _long_paths(self, timing: Timing, values: Vector, slack: float) -> list[Rule]:
        return [*map(self._rule, timing.paths_over(self._makespan_in(values) + slack, PATHS_PER_ROUND))]

    def _rule(self, path: Iterable[int]) -> Rule:
        """These operations, one after the other, fit within the makespan."""
        operations = np.fromiter(path, np.intp)
        work = np.bincount(
            operations % self.product_count, self._per_unit[operations], len(self._less_makespan)
        )
        return work + self._less_makespan

    def _pretended(self, amounts: Vector) -> Vector:
        """Amounts to find a sequence for, so that it leaves room for some lots to grow or to begin."""
        shop, random = self.shop, self.random
        lengths = shop.times.sum(axis=0)
        made = (amounts * lengths)[amounts * lengths > 0]
        pretended = amounts * np.exp(random.normal(0, random.choice([0.0, 0.05, 0.2]), len(amounts)))
        if len(made):
            moved = random.choice(len(amounts), random.integers(0, 4))
            sizes = random.choice(made, len(moved)) * random.uniform(0.2, 1.2, len(moved))
            pretended[moved] = sizes / np.maximum(lengths[moved], 1e-300)
        return np.clip(pretended, shop.minimums, shop.maximums)
