"""Shops in which each machine has a sequence of its own. A sequence lists the operations."""

import numpy as np

from models.plant.configuration import Configuration, Sequence
from models.plant.shop import Vector
from models.scheduling.dispatching import assigned, dispatched
from models.scheduling.scheduler import NetworkScheduler
from models.scheduling.tabu import shortened

# A tabu search's steps times the number of operations, so that it stays short however large the shop is.
TABU_WORK = 6_000


class OperationLists(NetworkScheduler):
    lists_products = False

    def adopted(self, amounts: Vector, other: Configuration, lists_products: bool) -> Configuration:
        operations, listed = self.operations, other.sequence.tolist()
        if lists_products:
            listed = [operation for product in listed for operation in operations.lots[product]]
        own = dict.fromkeys(operation for lot in operations.lots for operation in lot)
        sequence = np.array([*dict.fromkeys([*filter(own.__contains__, listed), *own])], dtype=np.intp)
        counts = operations.shop.counts.repeat(len(amounts))
        units = 0 * counts if other.units is None else other.units % counts
        return Configuration(
            self._along_routes(sequence),
            operations.choices(amounts),
            units if operations.has_stations else None,
        )

    def in_order(self, sequence: Sequence) -> list[int]:
        return sequence.tolist()

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        start = (
            self.fitted(start, amounts)
            if start
            else assigned(self.operations, amounts, self._dispatched(amounts, 0))
        )
        improved = self._shortened(amounts, start)
        is_shorter = self.makespan(amounts, improved) < (1 - 1e-9) * self.makespan(amounts, start)
        return improved if is_shorter else start

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Shift a few operations in time, or now and then begin afresh, and shorten the result."""
        assert configuration
        random, pretended, sequence = self.random, self._pretended(amounts), configuration.sequence
        if random.random() < 0.1 or not len(sequence):
            return self._shortened(
                pretended, assigned(self.operations, pretended, self._dispatched(pretended, 0.3))
            )
        starts = self.start_times(amounts, configuration)
        new = np.flatnonzero((pretended > 0) & (amounts == 0))
        for product in (*new, *random.choice(sequence % len(amounts), 1)):
            starts[:, product] += random.normal(
                0, 0.25 * starts.max(), len(starts) if self.operations.is_open else 1
            )
            if not amounts[product]:
                starts[:, product] = random.uniform(0, starts.max(), len(starts))
        shifted = self._along_routes(sequence[np.argsort(starts.ravel()[sequence], kind="stable")])
        return self._shortened(
            pretended, assigned(self.operations, pretended, shifted), random.choice([0.1, 1])
        )

    def _dispatched(self, amounts: Vector, noise: float) -> Sequence:
        """The more work a lot has left, the more urgent it is."""
        routes, is_open = self.operations.routes, self.operations.is_open
        durations = self.operations.durations(amounts)
        urgency = np.zeros_like(durations) + durations.sum(axis=0)
        for product, route in enumerate([] if is_open else routes):
            urgency[route[::-1], product] = durations[route[::-1], product].cumsum()
        if noise:
            urgency *= np.exp(self.random.normal(0, noise, urgency.shape))
        return np.array(dispatched(self.operations, durations, urgency), dtype=np.intp)

    def _shortened(self, amounts: Vector, start: Configuration, effort: float = 1) -> Configuration:
        durations, sequence = self.operations.durations(amounts), start.sequence
        is_made = durations.ravel()[sequence] > 0
        steps = int(effort * min(10 * is_made.sum(), TABU_WORK / max(1, is_made.sum()))) + 2
        order = shortened(
            sequence[is_made].tolist(), start.units, self.operations, amounts, steps, self.random
        )
        sequence = np.concatenate([sequence[~is_made], np.array(order, dtype=np.intp)])
        return Configuration(sequence, self.operations.choices(amounts), start.units)

    def _along_routes(self, sequence: Sequence) -> Sequence:
        """Each product keeps its places, and fills them in the order of its route."""
        if self.operations.is_open:
            return sequence
        lots = [iter(lot) for lot in self.operations.lots]
        return np.array([next(lots[it % len(lots)]) for it in sequence.tolist()], dtype=np.intp)
