"""Shops in which all machines take the products in one order. A sequence lists the products."""

import numpy as np

from models.plant.shop import Shop, Vector
from models.scheduling.johnson import johnson_sequence
from models.scheduling.neh import Insertion
from models.sequenced_shop import SequencedShop
from models.shop_type import Sequence

# So that one step stays short however large the shop is.
MOST_LOTS_INSERTED = 150
MOST_LOTS_MOVED = 30


class CommonSequence(SequencedShop):
    keeps_one_sequence = True

    def __init__(self, shop: Shop, routes: list[list[int]], seed: int = 0) -> None:
        super().__init__(shop, seed)
        self.routes = routes
        self._visits = [[k * self.product_count + j for k in route] for j, route in enumerate(routes)]

    @property
    def fixed_routes(self) -> list[list[int]]:
        return self.routes

    @property
    def is_small(self) -> bool:
        return self.product_count <= 5

    @property
    def guess_share(self) -> float:
        return float(np.interp(self.product_count, [5, 8, 12, 25], [0, 0.1, 0.95, 1]))

    def operations(self, sequence: Sequence) -> list[int]:
        return [operation for product in sequence.tolist() for operation in self._visits[product]]

    def best_sequence(self, amounts: Vector, start: Sequence | None = None) -> Sequence:
        durations = self.shop.times * amounts
        insertion, lengths = Insertion(durations, self.routes), durations.sum(axis=0)
        made = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
        if start is None:
            starts = self._by_two_machines(amounts)
            if len(made) <= MOST_LOTS_INSERTED:
                starts.append(self._with_the_rest(insertion.built(made.tolist(), [])[0], starts[0]))
            start = min(starts, key=lambda sequence: self.makespan(amounts, sequence))
        lots = self.random.permutation(made)[:MOST_LOTS_MOVED].tolist()
        return np.array(insertion.improved(start.tolist(), self.makespan(amounts, start), lots)[0])

    def nearby_sequence(self, amounts: Vector, sequence: Sequence | None) -> Sequence:
        assert sequence is not None
        random, order = self.random, sequence.tolist()
        pretended = self._pretended(amounts)
        made = np.flatnonzero(pretended)
        if not len(made) or random.random() < 0.3:
            order.insert(random.integers(len(order)), order.pop(random.integers(len(order))))
            return np.array(order)
        changed = np.flatnonzero((pretended > 1.5 * amounts) | (pretended < amounts / 1.5))[:4]
        taken = dict.fromkeys(
            random.permutation([*changed, *random.choice(made, random.integers(1, 5))]).tolist()
        )
        insertion = Insertion(self.shop.times * pretended, self.routes)
        order, makespan = insertion.built([*taken], [lot for lot in order if lot not in taken])
        lots = random.permutation(made)[: random.choice([0, MOST_LOTS_MOVED])].tolist()
        return np.array(insertion.improved(order, makespan, lots)[0])

    def _by_two_machines(self, amounts: Vector) -> list[Sequence]:
        """Campbell, Dudek and Smith: Johnson's rule on the first k machines against the last k."""
        times, sequences = self.shop.times, []
        for k in dict.fromkeys(np.linspace(self.machine_count - 1, 1, 4).round().astype(int).tolist()):
            halves = np.array([times[:k].sum(axis=0), times[-k:].sum(axis=0)])
            sequences.append(johnson_sequence(halves * amounts, halves[1] - halves[0]))
        return sequences

    @staticmethod
    def _with_the_rest(made: list[int], guide: Sequence) -> Sequence:
        """Products that are not made go to the nearer end, where a small lot is likeliest to fit."""
        others, placed = guide.tolist(), set(made)
        middle = next((place for place, lot in enumerate(others) if lot in placed), 0)
        head, tail = (
            [lot for lot in half if lot not in placed] for half in (others[:middle], others[middle:])
        )
        return np.array([*head, *made, *tail])
