"""The disjunctive graph: operations that wait for one another, and the longest paths through them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np

from models.plant.shop import Vector

NONE = -1


@dataclass(frozen=True)
class Timing:
    durations: list[float]
    # The earliest end of each operation, and the least time from its start until all is done.
    ends: list[float]
    tails: list[float]
    # Each operation's neighbours on the longest path through it.
    back: list[int]
    forth: list[int]

    @cached_property
    def starts(self) -> Vector:
        return np.subtract(self.ends, self.durations)[:-1]

    def path_to(self, operation: int) -> list[int]:
        return [*_walk(self.back, operation)][::-1]

    def path_from(self, operation: int) -> list[int]:
        return [*_walk(self.forth, operation)]

    def path_through(self, operation: int) -> list[int]:
        return self.path_to(operation) + self.path_from(self.forth[operation])

    def paths_over(self, length: float, most: int) -> Iterator[list[int]]:
        """The longest path, and then the longest through an operation that is not on one yet."""
        through = self.starts + self.tails[:-1]
        for _ in range(most):
            operation = int(through.argmax())
            if through[operation] <= length:
                return
            path = self.path_through(operation)
            through[path] = -np.inf
            yield path


def _walk(neighbours: list[int], operation: int) -> Iterator[int]:
    while operation != NONE:
        yield operation
        operation = neighbours[operation]


class Selection:
    """A whole schedule: each operation follows the last one listed of its product, and of its machine."""

    def __init__(self, order: list[int], machines: int, products: int) -> None:
        self.order, self._shape = order, (machines, products)
        self.before = self._links(order)

    @cached_property
    def after(self) -> tuple[list[int], list[int]]:
        return self._links(self.order[::-1])

    def ends(self, durations: list[float]) -> list[float]:
        return _longest(self.order, *self.before, durations)[0]

    def timing(self, durations: list[float]) -> Timing:
        ends, back = _longest(self.order, *self.before, durations)
        tails, forth = _longest(self.order[::-1], *self.after, durations)
        return Timing(durations, ends, tails, back, forth)

    def _links(self, order: list[int]) -> tuple[list[int], list[int]]:
        """For each operation, the previous one on its machine and the previous one of its product."""
        machines, products = self._shape
        on_machine, of_product = [NONE] * (machines * products + 1), [NONE] * (machines * products + 1)
        last_on, last_of = [NONE] * machines, [NONE] * products
        for operation in order:
            machine, product = divmod(operation, products)
            on_machine[operation], of_product[operation] = last_on[machine], last_of[product]
            last_on[machine] = last_of[product] = operation
        return on_machine, of_product


def _longest(
    order: list[int], on_machine: list[int], of_product: list[int], durations: list[float]
) -> tuple[list[float], list[int]]:
    lengths, previous = [0.0] * len(durations), on_machine.copy()
    for operation in order:
        one, other = lengths[on_machine[operation]], lengths[of_product[operation]]
        if other > one:
            one, previous[operation] = other, of_product[operation]
        lengths[operation] = one + durations[operation]
    return lengths, previous


class PartialSelection:
    """Part of a schedule: only some operations are known to follow others. There must be no cycle."""

    def __init__(self, followers: dict[int, set[int]]) -> None:
        self._followers = followers
        self._leaders: dict[int, set[int]] = {operation: set() for operation in followers}
        for operation, later in followers.items():
            for follower in later:
                self._leaders[follower].add(operation)
        self.order = [*TopologicalSorter(self._leaders).static_order()]

    @cached_property
    def _reached(self) -> dict[int, int]:
        """For each operation, a bit for each one that must come later."""
        reached: dict[int, int] = {}
        for operation in reversed(self.order):
            bits = 0
            for follower in self._followers[operation]:
                bits |= reached[follower] | 1 << follower
            reached[operation] = bits
        return reached

    def is_open(self, one: int, other: int) -> bool:
        """Whether either may still go first."""
        return not (self._reached[one] >> other & 1 or self._reached[other] >> one & 1)

    def timing(self, durations: list[float]) -> Timing:
        def longest(order: list[int], earlier: dict[int, set[int]]) -> tuple[list[float], list[int]]:
            lengths, previous = [0.0] * len(durations), [NONE] * len(durations)
            for operation in order:
                if earlier[operation]:
                    previous[operation] = max(earlier[operation], key=lengths.__getitem__)
                lengths[operation] = lengths[previous[operation]] + durations[operation]
            return lengths, previous

        (ends, back), (tails, forth) = (
            longest(self.order, self._leaders),
            longest(self.order[::-1], self._followers),
        )
        return Timing(durations, ends, tails, back, forth)
