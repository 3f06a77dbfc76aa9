"""The disjunctive graph: operations that wait for one another, and the longest paths through them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from models.plant.operations import Lengths
from models.plant.shop import Vector

NONE = -1


@dataclass(frozen=True)
class Timing:
    durations: list[float]
    delays: list[float]
    # The earliest end of each operation, and the least time from its start until all is done.
    ends: list[float]
    tails: list[float]
    # Each operation's neighbours on the longest path through it.
    back: list[int]
    forth: list[int]

    @cached_property
    def starts(self) -> Vector:
        return np.subtract(self.ends, self.durations)[:-1]

    @property
    def makespan(self) -> float:
        return max(self.tails)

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

    def __init__(
        self, order: list[int], shape: tuple[int, int], units: NDArray[np.intp] | None = None
    ) -> None:
        self.order, self._shape = order, shape
        self._units = None if units is None else units.tolist()
        self.before = self._links(order)

    @cached_property
    def after(self) -> tuple[list[int], list[int]]:
        return self._links(self.order[::-1])

    def ends(self, lengths: Lengths) -> tuple[list[float], list[int]]:
        """And for each operation, the one that it waits for."""
        (durations, delays), (on_machine, of_product) = lengths, self.before
        ends, back = [0.0] * len(durations), on_machine.copy()
        for operation in self.order:
            earlier = of_product[operation]
            start, arrival = ends[on_machine[operation]], ends[earlier] + delays[earlier]
            if arrival > start:
                start, back[operation] = arrival, earlier
            ends[operation] = start + durations[operation]
        return ends, back

    def timing(self, lengths: Lengths) -> Timing:
        (durations, delays), (on_machine, of_product) = lengths, self.after
        tails, forth = [0.0] * len(durations), on_machine.copy()
        for operation in reversed(self.order):
            tail, onward = tails[on_machine[operation]], delays[operation] + tails[of_product[operation]]
            if onward > tail:
                tail, forth[operation] = onward, of_product[operation]
            tails[operation] = tail + durations[operation]
        ends, back = self.ends(lengths)
        return Timing(durations, delays, ends, tails, back, forth)

    def _links(self, order: list[int]) -> tuple[list[int], list[int]]:
        """For each operation, the previous one on its machine and the previous one of its product."""
        (machines, products), units = self._shape, self._units
        on_machine, of_product = [NONE] * (machines * products + 1), [NONE] * (machines * products + 1)
        last_on, last_of = [NONE] * machines * (1 + max(units or [0])), [NONE] * products
        for operation in order:
            machine, product = divmod(operation, products)
            if units:
                machine += machines * units[operation]
            on_machine[operation], of_product[operation] = last_on[machine], last_of[product]
            last_on[machine] = last_of[product] = operation
        return on_machine, of_product


class PartialSelection:
    """Part of a schedule: only some operations are known to follow others. There must be no cycle."""

    def __init__(self, followers: dict[int, set[int]], products: int) -> None:
        self._followers, self._products = followers, products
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

    def may_precede(self, one: int, other: int) -> bool:
        return not self._reached[other] >> one & 1

    def timing(self, lengths: Lengths) -> Timing:
        (durations, delays), products = lengths, self._products
        ends, back = [0.0] * len(durations), [NONE] * len(durations)
        tails, forth = ends.copy(), back.copy()
        for operation in self.order:
            start = 0.0
            for leader in self._leaders[operation]:
                ready = ends[leader] if (operation - leader) % products else ends[leader] + delays[leader]
                if ready >= start:
                    start, back[operation] = ready, leader
            ends[operation] = start + durations[operation]
        for operation in reversed(self.order):
            tail = max(0.0, delay := delays[operation])
            for follower in self._followers[operation]:
                onward = tails[follower] if (operation - follower) % products else delay + tails[follower]
                if onward >= tail:
                    tail, forth[operation] = onward, follower
            tails[operation] = tail + durations[operation]
        return Timing(durations, delays, ends, tails, back, forth)
