"""Which lot visits which machine, for how long, and after what.

An operation's number is its place in the shop's flattened times: machine * products + product. A solution's
`values` are the amounts, followed by each machine's idle time.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from models.plant.shop import Shop, Vector

# The coefficients of "rule @ values <= 0".
Rule = Vector


class Operations:
    def __init__(self, shop: Shop, routes: list[list[int]] | None = None, is_open: bool = False) -> None:
        """By default a lot visits the machines in column order. In an open shop any order will do."""
        self.shop, self.is_open, self._routes = shop, is_open, routes
        self.per_unit = shop.times
        self.machine_count, self.product_count = self.shape = shop.times.shape

    @cached_property
    def routes(self) -> list[list[int]]:
        return self._routes or [np.flatnonzero(times).tolist() for times in self.per_unit.T]

    @cached_property
    def lots(self) -> list[list[int]]:
        """Each product's operations, along its route."""
        return [[k * self.product_count + j for k in route] for j, route in enumerate(self.routes)]

    @cached_property
    def queues(self) -> list[list[int]]:
        """Each machine's operations."""
        return [
            (k * self.product_count + np.flatnonzero(row)).tolist() for k, row in enumerate(self.per_unit)
        ]

    def durations(self, amounts: Vector) -> Vector:
        """A row for each machine, a column for each product."""
        return self.per_unit * amounts

    def lengths(self, values: Vector) -> list[float]:
        """By operation. One more entry, a 0, is what the number -1 finds where there is no operation."""
        return [*self.durations(np.maximum(values[: self.product_count], 0)).ravel().tolist(), 0.0]

    def totals(self, amounts: Vector) -> Vector:
        """Each machine's work, then each resource's use."""
        return self.shop.usage @ amounts

    def makespan_in(self, values: Vector) -> float:
        return float(-self._less_makespan @ values)

    def path_rule(self, path: Iterable[int]) -> Rule:
        """These operations, one after the other, fit within the makespan."""
        operations = np.fromiter(path, np.intp)
        times, size = self.per_unit.ravel()[operations], len(self._less_makespan)
        return np.bincount(operations % self.product_count, times, size) + self._less_makespan

    @cached_property
    def _less_makespan(self) -> Rule:
        """Values have no entry for the makespan, which is the first machine's work plus its idle time."""
        return np.concatenate([-self.per_unit[0], [-1], np.zeros(self.machine_count - 1)])
