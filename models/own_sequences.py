"""Shops in which each machine has a sequence of its own. A sequence lists the operations."""

from collections.abc import Iterator

import numpy as np

from models.disjunctions import Disjunctions
from models.plant.routes import routes_of
from models.plant.shop import Shop, Vector
from models.scheduling.dispatching import dispatched
from models.scheduling.network import as_list
from models.scheduling.tabu import shortened
from models.shop_type import Precedence, Sequence

# A tabu search's steps times the number of operations, so that it stays short however large the shop is.
TABU_WORK = 6_000


class OwnSequences(Disjunctions):
    def __init__(self, shop: Shop, routes: list[list[int]], seed: int = 0) -> None:
        super().__init__(shop, seed)
        self.routes = routes
        self._size = sum(map(len, routes))

    @property
    def fixed_routes(self) -> list[list[int]]:
        return [] if self.is_open else self.routes

    @property
    def is_small(self) -> bool:
        return self._size <= 12

    @property
    def guess_share(self) -> float:
        return float(np.interp(self._size, [9, 12, 36, 70, 150], [0, 0.01, 0.05, 0.95, 1]))

    def operations(self, sequence: Sequence) -> list[int]:
        return sequence.tolist()

    def best_sequence(self, amounts: Vector, start: Sequence | None = None) -> Sequence:
        durations = self.shop.times * amounts
        if start is None:
            start = self._dispatched(durations, 0)
        improved = self._shortened(durations, start)
        return (
            improved
            if self.makespan(amounts, improved) < (1 - 1e-9) * self.makespan(amounts, start)
            else start
        )

    def nearby_sequence(self, amounts: Vector, sequence: Sequence | None) -> Sequence:
        """Shift a few operations in time, or now and then begin afresh, and shorten the result."""
        assert sequence is not None
        random, pretended = self.random, self._pretended(amounts)
        durations = self.shop.times * pretended
        if random.random() < 0.1 or not len(sequence):
            return self._shortened(durations, self._dispatched(durations, 0.3))
        starts = self.start_times(amounts, sequence)
        moved = [
            *np.flatnonzero((pretended > 0) & (amounts == 0)),
            *random.choice(sequence % len(amounts), 1),
        ]
        for product in moved:
            starts[:, product] += random.normal(
                0, 0.25 * starts.max(), self.machine_count if self.is_open else 1
            )
            if not amounts[product]:
                starts[:, product] = random.uniform(0, starts.max(), self.machine_count)
        shifted = self._along_routes(sequence[np.argsort(starts.ravel()[sequence], kind="stable")])
        return self._shortened(durations, shifted, random.choice([0.1, 1]))

    def completion(self, amounts: Vector, known: Precedence) -> Sequence:
        sketch, durations = self._sketch(known), self.shop.times * amounts
        order = np.array(sketch.order, dtype=np.intp)
        # Lots that are not made go first, where they hold nothing up.
        ends = np.where(durations.ravel() > 0, sketch.timing(as_list(durations)).ends[:-1], 0)
        return order[np.argsort((ends - durations.ravel() / 2)[order], kind="stable")]

    def _arcs(self, known: Precedence) -> Iterator[tuple[int, int]]:
        return ((first, second) for first, later in known.items() for second in later)

    def _with_first(self, known: Precedence, one: int, other: int) -> Precedence:
        return {**known, one: known.get(one, frozenset()) | {other}}

    def _dispatched(self, durations: Vector, noise: float) -> Sequence:
        """The more work a lot has left, the more urgent it is."""
        urgency = np.zeros_like(durations) + durations.sum(axis=0)
        for product, route in enumerate([] if self.is_open else self.routes):
            urgency[route[::-1], product] = durations[route[::-1], product].cumsum()
        if noise:
            urgency *= np.exp(self.random.normal(0, noise, urgency.shape))
        return np.array(dispatched(durations, urgency, self.routes, self.is_open), dtype=np.intp)

    def _shortened(self, durations: Vector, sequence: Sequence, effort: float = 1) -> Sequence:
        is_made = durations.ravel()[sequence] > 0
        steps = int(effort * min(10 * is_made.sum(), TABU_WORK / max(1, is_made.sum()))) + 2
        order = shortened(sequence[is_made].tolist(), durations, self.is_open, steps, self.random)
        return np.concatenate([sequence[~is_made], np.array(order, dtype=np.intp)])

    def _along_routes(self, sequence: Sequence) -> Sequence:
        """Each product keeps its places, and fills them in the order of its route."""
        if self.is_open:
            return sequence
        lots = [iter(lot) for lot in self._lots]
        return np.array([next(lots[it % self.product_count]) for it in sequence.tolist()], dtype=np.intp)


class JobShop(OwnSequences):
    """Each lot follows its product's route."""

    def __init__(self, shop: Shop, seed: int = 0) -> None:
        super().__init__(shop, routes_of(shop), seed)


class LongOpenShop(OwnSequences):
    """Three or more machines, which a lot visits in any order."""

    is_open = True

    def __init__(self, shop: Shop, seed: int = 0) -> None:
        super().__init__(shop, [np.flatnonzero(times).tolist() for times in shop.times.T], seed)
