"""Shops in which all machines take the products in one order. A sequence lists the products."""

import numpy as np

from models.plant.configuration import Configuration, Sequence
from models.plant.operations import Operations
from models.plant.shop import Vector
from models.scheduling.johnson import johnson_sequence
from models.scheduling.neh import Insertion
from models.scheduling.scheduler import NetworkScheduler

# So that one step stays short however large the shop is.
MOST_LOTS_INSERTED = 150
MOST_LOTS_MOVED = 30


class Permutations(NetworkScheduler):
    def in_order(self, sequence: Sequence) -> list[int]:
        lots = self.operations.lots
        return [operation for product in sequence.tolist() for operation in lots[product]]

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        insertion, lengths = (
            Insertion(self.operations, amounts),
            self.operations.durations(amounts).sum(axis=0),
        )
        made = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
        if start is None:
            starts = campbell_dudek_smith(self.operations, amounts)
            if len(made) <= MOST_LOTS_INSERTED:
                starts.append(_with_the_rest(insertion.built(made.tolist(), [])[0], starts[0]))
            start = min(map(Configuration, starts), key=lambda it: self.makespan(amounts, it))
        lots = self.random.permutation(made)[:MOST_LOTS_MOVED].tolist()
        order, _ = insertion.improved(start.sequence.tolist(), before := self.makespan(amounts, start), lots)
        improved = Configuration(np.array(order))
        is_misjudged = self.operations.has_delays and self.makespan(amounts, improved) > before
        return self.fitted(start if is_misjudged else improved, amounts)

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        assert configuration
        random, order = self.random, configuration.sequence.tolist()
        pretended = self._pretended(amounts)
        made = np.flatnonzero(pretended)
        if not len(made) or random.random() < 0.3:
            order.insert(random.integers(len(order)), order.pop(random.integers(len(order))))
            return self.fitted(Configuration(np.array(order)), amounts)
        changed = np.flatnonzero((pretended > 1.5 * amounts) | (pretended < amounts / 1.5))[:4]
        taken = dict.fromkeys(
            random.permutation([*changed, *random.choice(made, random.integers(1, 5))]).tolist()
        )
        insertion = Insertion(self.operations, pretended)
        order, makespan = insertion.built([*taken], [lot for lot in order if lot not in taken])
        lots = random.permutation(made)[: random.choice([0, MOST_LOTS_MOVED])].tolist()
        return self.fitted(Configuration(np.array(insertion.improved(order, makespan, lots)[0])), pretended)


def campbell_dudek_smith(operations: Operations, amounts: Vector) -> list[Sequence]:
    """Their rule of 1970: Johnson's on the first k machines against the last k."""
    (durations, delays), per_unit, sequences = (
        operations.spans(operations.values(amounts)),
        operations.per_unit,
        [],
    )
    for k in dict.fromkeys(np.linspace(max(1, len(durations) - 1), 1, 4).round().astype(int).tolist()):
        # Mitten (1959): a delay between the two counts on both.
        halves = np.array([durations[:k].sum(axis=0), durations[-k:].sum(axis=0)]) + delays[:-1].sum(axis=0)
        lean = per_unit[-k:].sum(axis=0) - per_unit[:k].sum(axis=0)
        sequences.append(johnson_sequence(halves, np.where(amounts > 0, halves[1] - halves[0], lean)))
    return sequences


def _with_the_rest(made: list[int], guide: Sequence) -> Sequence:
    """Products that are not made go to the nearer end, where a small lot is likeliest to fit."""
    others, placed = guide.tolist(), set(made)
    middle = next((place for place, lot in enumerate(others) if lot in placed), 0)
    head, tail = ([lot for lot in half if lot not in placed] for half in (others[:middle], others[middle:]))
    return np.array([*head, *made, *tail])
