"""Which lot visits which machine, for how long, and after what.

An operation's number is its place in the shop's flattened times: machine * products + product.

Every length is linear in a plan's `values`. They are blocks with one entry for each product, as far as the
shop needs them: the amount; 1 if a lot is started; the rest of it after its first transfer batch; 1 if it
fills that batch. In a solution each machine's idle time follows.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.plant.configuration import Choices
from models.plant.shop import Shop, Vector

# The coefficients of "rule @ values <= 0".
Rule = Vector
# Each is a time over a lot's first three values.
Lags = list[tuple[float, float, float]]
AMOUNT, MADE, REST, BATCHED = range(4)


class Lengths(NamedTuple):
    """By operation. One more entry, a 0, is what the number -1 finds where there is no operation."""

    durations: list[float]
    # From an operation's end until the lot's next may start, or the lot is done. Negative if they overlap.
    delays: list[float]


class Operations:
    def __init__(self, shop: Shop, routes: list[list[int]] | None = None, is_open: bool = False) -> None:
        """By default a lot visits the machines in column order. In an open shop any order will do."""
        self.shop, self.is_open, self._routes = shop, is_open, routes
        self.per_unit, self.setups, self.waits = shop.times, shop.setups, shop.waits
        self.machine_count, self.product_count = self.shape = shop.times.shape

    @cached_property
    def routes(self) -> list[list[int]]:
        return self._routes or [np.flatnonzero(visits).tolist() for visits in self.shop.visits.T]

    @cached_property
    def route_lengths(self) -> NDArray[np.intp]:
        return np.array([*map(len, self.routes)])

    @cached_property
    def lots(self) -> list[list[int]]:
        """Each product's operations, along its route."""
        return [[k * self.product_count + j for k in route] for j, route in enumerate(self.routes)]

    @cached_property
    def queues(self) -> list[list[int]]:
        """Each station's operations."""
        return [
            (k * self.product_count + np.flatnonzero(row)).tolist() for k, row in enumerate(self.shop.visits)
        ]

    @cached_property
    def is_charged(self) -> NDArray[np.bool_]:
        """Whether starting a product's lot takes anything."""
        shop = self.shop
        return (self.setups + self.waits).any(axis=0) | (shop.lot_costs > 0) | (shop.column("min_lot") > 0)

    @cached_property
    def batches(self) -> Vector:
        """The size in which a lot is passed on. 0 where it moves whole."""
        return self.shop.column("transfer") * self.overlaps[0].any(axis=0)

    @cached_property
    def blocks(self) -> int:
        return 4 if self.batches.any() else 2 if self.is_charged.any() else 1

    @cached_property
    def has_delays(self) -> bool:
        return bool(self.waits.any() or self.batches.any())

    @cached_property
    def has_stations(self) -> bool:
        return bool((self.shop.counts > 1).any())

    @property
    def width(self) -> int:
        return self.blocks * self.product_count

    def values(self, amounts: Vector) -> Vector:
        if self.blocks == 1:
            return amounts
        is_batched = (self.batches > 0) & (amounts >= self.batches)
        blocks = amounts, self.is_charged & (amounts > 0), is_batched * (amounts - self.batches), is_batched
        return np.concatenate(blocks[: self.blocks])

    def block(self, values: Vector, which: int) -> Vector:
        """Zeros for one that the shop does not need. Of a rule, a part that can be written to."""
        count = self.product_count
        return values[which * count : (which + 1) * count] if which < self.blocks else np.zeros(count)

    def terms(self, per_unit: Vector, per_lot: Vector | None = None) -> Vector:
        """A total's coefficients over the values."""
        terms = np.zeros(self.width)
        terms[: self.product_count] = per_unit
        self.block(terms, MADE)[:] = 0 if per_lot is None else per_lot
        return terms

    def limit_terms(self, i: int) -> Vector:
        return self.terms(self.shop.usage[i], self.setups[i] if i < self.machine_count else None)

    def choices(self, amounts: Vector) -> Choices | None:
        if self.blocks == 1:
            return None
        return Choices((amounts > 0) | ~self.is_charged, (self.batches > 0) & (amounts >= self.batches))

    def durations(self, amounts: Vector) -> Vector:
        """A row for each machine, a column for each product."""
        return self.per_unit * amounts if self.blocks == 1 else self.spans(self.values(amounts))[0]

    def spans(self, values: Vector) -> tuple[Vector, Vector]:
        """The durations and the delays, in the same shape."""
        blocks = np.maximum(values[: self.width], 0).reshape(self.blocks, -1)
        if self.blocks == 1:
            return self.per_unit * blocks[AMOUNT], self.waits
        amounts, made = blocks[AMOUNT], blocks[MADE]
        delays = self.waits * made
        if self.blocks > REST:
            (own, following, setups), rest = self.overlaps, blocks[REST]
            delays -= np.minimum(own * rest, following * rest + setups * made)
        return self.per_unit * amounts + self.setups * made, delays

    def lengths(self, values: Vector) -> Lengths:
        durations, delays = self.spans(values)
        listed = [*delays.ravel().tolist(), 0.0] if self.has_delays else self._no_delays
        return Lengths([*durations.ravel().tolist(), 0.0], listed)

    def lot_lengths(self, amounts: Vector) -> Vector:
        """From each lot's start until it is done, if nothing is in its way."""
        return np.add(*self.spans(self.values(amounts))).sum(axis=0)

    def largest_lots(self, makespan: float) -> Vector:
        """No lot that is done within this makespan is larger."""
        slowest, room = self.lot_terms[AMOUNT] + self.lot_terms[REST], makespan - self.lot_terms[MADE]
        return np.divide(np.maximum(room, 0), slowest, out=np.full(len(room), np.inf), where=slowest > 0)

    def margins(self, values: Vector) -> tuple[Vector, Vector]:
        """Along a route, the least time before each operation can start, and after it has ended."""
        durations, delays = self.spans(values)
        onward = np.take_along_axis(durations + delays, self.stops, 0)
        before = np.zeros(self.shape)
        np.put_along_axis(before, self.stops, onward.cumsum(axis=0) - onward, 0)
        return before, onward.sum(axis=0) - before - durations

    def totals(self, amounts: Vector, made: Vector | None = None) -> Vector:
        """Each station's work, then each resource's use."""
        totals = self.shop.usage @ amounts
        if self.blocks > 1:
            totals[: self.machine_count] += self.setups @ (amounts > 0 if made is None else made)
        return totals

    def makespan_in(self, values: Vector) -> float:
        return float(-self._less_makespan @ values)

    @cached_property
    def lot_terms(self) -> Vector:
        """A row for each of the first three blocks: no lot is done sooner than they say."""
        own, following, setups = self.overlaps
        fixed = self.setups + self.waits - setups * (following < own)
        return np.array([self.per_unit, fixed, -np.minimum(own, following)]).sum(axis=1)

    def arc_terms(self, first: int, second: int) -> Lags:
        """`second` starts at least each of these after `first` does. -1 is the end, and -2 another lot."""
        if second < 0:
            return self._lags[first][second + 2]
        return self._lags[first][0 if (second - first) % self.product_count else 2]

    def path_rule(self, path: Sequence[int], values: Vector, is_final: bool = True) -> Rule:
        """These operations, one after the other, fit within the makespan. It is exact at these values."""
        count, rule = self.product_count, self._less_makespan.copy()
        if self.blocks == 1:
            operations = np.array(path, np.intp)
            rule[:count] += np.bincount(operations % count, self.per_unit.ravel()[operations], count)
            return rule
        added, at = [0.0] * len(rule), values.tolist()
        for first, second in pairwise([*path, -1 if is_final else -2]):
            j, lags = first % count, self.arc_terms(first, second)
            time, fixed, per_rest = lags[0]
            if (
                lags[1:]
                and (lags[1][1] - fixed) * at[count + j] > (per_rest - lags[1][2]) * at[2 * count + j]
            ):
                time, fixed, per_rest = lags[1]
            added[j] += time
            added[count + j] += fixed
            if per_rest:
                added[2 * count + j] += per_rest
        return rule + added

    @cached_property
    def _lags(self) -> list[tuple[Lags, Lags, Lags]]:
        """For each operation: until its machine is free, until its lot is done, and until it goes on."""
        cells = np.vstack([np.array([self.per_unit, self.setups, self.waits]), self.overlaps])
        return [
            (
                [(time, setup, 0)],
                [(time, setup + wait, 0)],
                [(time, setup + wait, -own), (time, setup + wait - next_setup, -following)][
                    : 1 + (following < own)
                ],
            )
            for time, setup, wait, own, following, next_setup in cells.reshape(6, -1).T.tolist()
        ]

    @cached_property
    def overlaps(self) -> Vector:
        """Where an operation passes batches on: its own time per unit, the next one's, and its set-up."""
        overlaps = np.zeros((3, *self.shape))
        for j in [] if self.is_open else np.flatnonzero(self.shop.column("transfer")):
            for a, b in pairwise(self.routes[j]):
                if self.per_unit[a, j] and self.per_unit[b, j]:
                    overlaps[:, a, j] = self.per_unit[a, j], self.per_unit[b, j], self.setups[b, j]
        return overlaps

    @cached_property
    def stops(self) -> NDArray[np.intp]:
        """A column for each product: its route, and then the other machines."""
        everywhere = range(self.machine_count)
        return np.array([[*dict.fromkeys([*route, *everywhere])] for route in self.routes]).T

    @cached_property
    def _no_delays(self) -> list[float]:
        return [0.0] * (self.per_unit.size + 1)

    @cached_property
    def _less_makespan(self) -> Rule:
        """Values have no entry for the makespan. It follows from the first station's work and idle time."""
        return (
            -np.concatenate([self.limit_terms(0), [1], np.zeros(self.machine_count - 1)])
            / self.shop.counts[0]
        )
