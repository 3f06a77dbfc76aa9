"""The job shop in which all machines keep one order of the products, as in Kuchta's model (1) to (3)."""

from collections.abc import Iterator

import numpy as np

from models.bounds.disjunctive import Disjunctions
from models.bounds.interfaces import Arc, Precedence
from models.bounds.machine_pairs import MachinePairs
from models.plant.configuration import Configuration
from models.plant.shop import Vector


class CommonDisjunctions(Disjunctions):
    """A case names, for some products, all that follow them."""

    def completion(self, amounts: Vector, known: Precedence) -> Configuration:
        """A product has more followers than any of them has. One that is not made goes in front."""
        last_starts = (
            self._timing(self.operations.values(amounts), known)
            .starts.reshape(self.operations.shape)
            .max(axis=0)
        )
        followers = np.array([-len(known.get(product, ())) for product in range(len(amounts))])
        return Configuration(np.lexsort((last_starts, followers, amounts > 0)))

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """Products that share no machine are ordered last, so that the completion is the only one."""
        if cases := super().branches(values, known):
            return cases
        made = np.flatnonzero(values[: self.operations.product_count] > 0).tolist()
        for one in made:
            for other in made:
                if one < other and other not in known.get(one, ()) and one not in known.get(other, ()):
                    return [self._ordered(known, one, other), self._ordered(known, other, one)]
        return []

    def _arcs(self, known: Precedence) -> Iterator[Arc]:
        routes, count = self.operations.routes, self.operations.product_count
        for first, later in known.items():
            for second in later:
                for machine in set(routes[first]).intersection(routes[second]):
                    yield machine * count + first, machine * count + second

    def _with_first(self, known: Precedence, one: int, other: int) -> Precedence:
        return self._ordered(
            known, one % self.operations.product_count, other % self.operations.product_count
        )

    @staticmethod
    def _ordered(known: Precedence, first: int, second: int) -> Precedence:
        later = known.get(second, frozenset()) | {second}
        earlier = [first, *(product for product, after in known.items() if first in after)]
        return {**known, **{product: known.get(product, frozenset()) | later for product in earlier}}


class SkippingFlow(CommonDisjunctions):
    """A line in which some lots pass by the machines that they do not need."""

    _pairs = MachinePairs
