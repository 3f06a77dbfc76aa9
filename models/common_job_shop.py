"""The job shop in which all machines keep one order of the products, as in Kuchta's model (1) to (3)."""

from collections.abc import Iterator

import numpy as np

from models.common_sequence import CommonSequence
from models.disjunctions import Disjunctions
from models.plant.routes import routes_of
from models.plant.shop import Shop, Vector
from models.scheduling.network import as_list
from models.shop_type import Precedence, Sequence


class CommonJobShop(CommonSequence, Disjunctions):
    """A case names, for some products, all that follow them."""

    def __init__(self, shop: Shop, seed: int = 0) -> None:
        super().__init__(shop, routes_of(shop), seed)

    def completion(self, amounts: Vector, known: Precedence) -> Sequence:
        """A product has more followers than any of them has. One that is not made goes in front."""
        starts = self._sketch(known).timing(as_list(self.shop.times * amounts)).starts
        followers = [-len(known.get(product, ())) for product in range(self.product_count)]
        return np.lexsort(
            (starts.reshape(self.shop.times.shape).max(axis=0), np.array(followers), amounts > 0)
        )

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        """Products that share no machine are ordered last, so that the completion is the only one."""
        if cases := super().branches(values, known):
            return cases
        made = np.flatnonzero(values[: self.product_count] > 0).tolist()
        for one in made:
            for other in made:
                if one < other and other not in known.get(one, ()) and one not in known.get(other, ()):
                    return [self._ordered(known, one, other), self._ordered(known, other, one)]
        return []

    def _arcs(self, known: Precedence) -> Iterator[tuple[int, int]]:
        for first, later in known.items():
            for second in later:
                for machine in set(self.routes[first]).intersection(self.routes[second]):
                    yield machine * self.product_count + first, machine * self.product_count + second

    def _with_first(self, known: Precedence, one: int, other: int) -> Precedence:
        return self._ordered(known, one % self.product_count, other % self.product_count)

    @staticmethod
    def _ordered(known: Precedence, first: int, second: int) -> Precedence:
        later = known.get(second, frozenset()) | {second}
        earlier = [first, *(product for product, after in known.items() if first in after)]
        return {**known, **{product: known.get(product, frozenset()) | later for product in earlier}}
