"""A plant's lots as arrays. This is the one place that turns the records of `lots.py` into numbers."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.plant.lags import Lags
from models.plant.lot_values import AMOUNT, MADE, REST, Layout
from models.plant.lots import Lot, lots_of
from models.plant.shop import Indices, Mask, Shop, Vector


class Lengths(NamedTuple):
    """The times of one plan's operations, as lists for quick loops. Each ends in a 0 for NONE."""

    durations: list[float]
    # From an operation's end until its lot's next operation may start, or the lot is done. It is the wait,
    # less the time by which transfer batches let the two overlap, so it can be negative.
    delays: list[float]


class Overlaps(NamedTuple):
    """By operation, the times that decide how far its lot's next operation overlaps it.

    All three are 0 for an operation that passes on no transfer batches.
    """

    own_per_unit: Vector
    next_per_unit: Vector
    next_setup: Vector


class LotTimes(NamedTuple):
    """By lot, the coefficients of a time that no schedule of the lot can beat."""

    per_unit: Vector
    per_lot: Vector
    per_rest: Vector


class Workload:
    """The lots that a plant may run, with each operation in one mode, and how long they take."""

    def __init__(
        self,
        shop: Shop,
        lots: Sequence[Lot] | None = None,
        is_open: bool = False,
        chosen_modes: Sequence[int] | None = None,
    ) -> None:
        """By default the lots are those of the shop table, and each operation takes its first mode.

        In an open shop a lot may have its operations done in any order.
        """
        self.shop = shop
        self.lots = lots_of(shop) if lots is None else lots
        self.is_open = is_open
        self.operations = [operation for lot in self.lots for operation in lot.operations]
        self.lot_count = len(self.lots)
        self.operation_count = len(self.operations)
        self.station_count = len(shop.machines)

        # For each lot, the numbers of its operations along its route.
        self.routes = [[operation.number for operation in lot.operations] for lot in self.lots]
        self.product_of = np.array([lot.product for lot in self.lots], dtype=np.intp)

        # The arrays from here on have an entry for each operation.
        if chosen_modes is None:
            chosen_modes = [0] * self.operation_count
        modes = [operation.modes[chosen_modes[operation.number]] for operation in self.operations]
        self.lot_of = np.array([operation.lot for operation in self.operations], dtype=np.intp)
        self.station_of = np.array([mode.station for mode in modes], dtype=np.intp)
        self.per_unit = np.array([mode.time_per_unit for mode in modes], dtype=float)
        self.setups = np.array([mode.setup for mode in modes], dtype=float)
        self.waits = np.array([mode.wait for mode in modes], dtype=float)
        self.overlaps = self._find_overlaps()

        self.layout = Layout(self._find_start_costs(), self._find_batches())
        self.has_delays = bool(self.waits.any()) or self.layout.has_batches
        self.has_stations = bool((shop.counts > 1).any())

    # How the operations are arranged.

    @cached_property
    def lot_numbers(self) -> list[int]:
        """`lot_of` as a list, which is quicker in a Python loop."""
        return self.lot_of.tolist()

    @cached_property
    def visits(self) -> Indices:
        """A row for each operation, with its lot and its station."""
        return np.column_stack([self.lot_of, self.station_of])

    @cached_property
    def operation_at(self) -> dict[tuple[int, int], int]:
        """The operation of each lot and station, for plants whose lots visit a station at most once."""
        return {(lot, station): operation for operation, (lot, station) in enumerate(self.visits.tolist())}

    @cached_property
    def queues(self) -> list[list[int]]:
        """For each station, the operations that it does."""
        return [np.flatnonzero(self.station_of == station).tolist() for station in range(self.station_count)]

    @cached_property
    def steps_along_route(self) -> Indices:
        """For each operation, its place on its lot's route, from 0."""
        return np.array([place for route in self.routes for place in range(len(route))], dtype=np.intp)

    @cached_property
    def first_machines(self) -> Indices:
        """For each operation, its station's first machine, where all machines are numbered in one run."""
        counts = self.shop.counts
        return (counts.cumsum() - counts)[self.station_of]

    def machines_of(self, units: Indices | None) -> list[int]:
        """Return each operation's machine, given which of its station's machines it takes."""
        if units is None:
            return self.first_machines.tolist()
        return (self.first_machines + units).tolist()

    def operations_of(self, lots: Sequence[int]) -> list[int]:
        """Return the operations of these lots, lot after lot."""
        return [operation for lot in lots for operation in self.routes[lot]]

    # Tables with a row for each station and a column for each lot, for the bounds and the two-machine rules.

    def by_station(self, by_operation: Vector) -> Vector:
        """Return a table of an array's sums for each station and lot."""
        shape = (self.station_count, self.lot_count)
        sums = np.bincount(self._table_cells, by_operation, self.station_count * self.lot_count)
        return sums.astype(float, copy=False).reshape(shape)

    @cached_property
    def station_times(self) -> Vector:
        """The time per unit that each lot takes at each station."""
        return self.by_station(self.per_unit)

    @cached_property
    def station_setups(self) -> Vector:
        """The set-up time of each lot at each station."""
        return self.by_station(self.setups)

    @cached_property
    def is_visited(self) -> Mask:
        """Whether each station has an operation of each lot."""
        return self.by_station(np.ones(self.operation_count)) > 0

    def station_durations(self, amounts: Vector) -> Vector:
        """Return how long each station works on each lot."""
        if not self.layout.has_choices:
            return self.station_times * amounts
        return self.station_times * amounts + self.station_setups * (amounts > 0)

    # How long things take.

    @cached_property
    def lags(self) -> Lags:
        """The least times between the operations' starts, as linear functions of the values."""
        return Lags(self)

    def durations_and_delays(self, values: Vector) -> tuple[Vector, Vector]:
        """Return each operation's duration and the delay after it, as `Lengths` defines them."""
        layout = self.layout
        # A solver's value may be a rounding error below 0.
        values = np.maximum(values[: layout.width], 0)
        durations = self.per_unit * layout.block(values, AMOUNT)[self.lot_of]
        if not layout.has_choices:
            return durations, self.waits
        made = layout.block(values, MADE)[self.lot_of]
        delays = self.waits * made
        if layout.has_batches:
            # The next operation can start when the first batch arrives, unless it would then run out of work.
            rest = layout.block(values, REST)[self.lot_of]
            own_per_unit, next_per_unit, next_setup = self.overlaps
            delays -= np.minimum(own_per_unit * rest, next_per_unit * rest + next_setup * made)
        return durations + self.setups * made, delays

    def lengths(self, values: Vector) -> Lengths:
        """Return the durations and delays in the form that the timing function takes."""
        durations, delays = self.durations_and_delays(values)
        if not self.has_delays:
            return Lengths([*durations.tolist(), 0.0], self._no_delays)
        return Lengths([*durations.tolist(), 0.0], [*delays.tolist(), 0.0])

    def lot_lengths(self, values: Vector) -> Vector:
        """Return the time from each lot's start until it is done, if nothing is in its way."""
        durations, delays = self.durations_and_delays(values)
        return self.by_lot(durations + delays)

    def by_lot(self, by_operation: Vector) -> Vector:
        """Return an array's sum over each lot's operations."""
        return np.bincount(self.lot_of, by_operation, self.lot_count).astype(float, copy=False)

    def sums_along_route(self, by_operation: Vector) -> tuple[Vector, Vector]:
        """Return, for each operation, an array's sum over the earlier ones of its lot, and over the later."""
        steps = self.steps_along_route
        # A row for each step, with an empty one at both ends.
        table = np.zeros((steps.max(initial=0) + 3, self.lot_count))
        table[steps + 1, self.lot_of] = by_operation
        earlier = table.cumsum(axis=0)[steps, self.lot_of]
        later = table[::-1].cumsum(axis=0)[::-1][steps + 2, self.lot_of]
        return earlier, later

    def route_margins(self, values: Vector) -> tuple[Vector, Vector]:
        """Return the least time that its own lot needs before each operation starts, and after it ends."""
        durations, delays = self.durations_and_delays(values)
        before, later = self.sums_along_route(durations + delays)
        return before, delays + later

    @cached_property
    def lot_times(self) -> LotTimes:
        """The linear lower limit on each lot's length. It is exact unless the lot has transfer batches."""
        own_per_unit, next_per_unit, next_setup = self.overlaps
        hidden_setups = np.where(next_per_unit < own_per_unit, next_setup, 0.0)
        return LotTimes(
            per_unit=self.by_lot(self.per_unit),
            per_lot=self.by_lot(self.setups + self.waits - hidden_setups),
            per_rest=-self.by_lot(np.minimum(own_per_unit, next_per_unit)),
        )

    def largest_lots(self, makespan: float) -> Vector:
        """Return, for each lot, an amount that it cannot pass if it is done within this makespan."""
        times = self.lot_times
        per_unit = times.per_unit + times.per_rest
        time_left = np.maximum(makespan - times.per_lot, 0)
        return np.divide(time_left, per_unit, out=np.full(self.lot_count, np.inf), where=per_unit > 0)

    # Totals, as coefficients over the values.

    def limit_terms(self, limit: int) -> Vector:
        """Return the total of one of the shop's limits: a station's work, or a resource's use."""
        if limit < self.station_count:
            return self.layout.terms(self.station_times[limit], self.station_setups[limit])
        return self.layout.terms(self.shop.usage[limit, self.product_of])

    @property
    def income_terms(self) -> Vector:
        """The income, after all costs."""
        return self.layout.terms(self.shop.incomes[self.product_of], -self.shop.lot_costs[self.product_of])

    def _find_overlaps(self) -> Overlaps:
        transfers = np.array([lot.transfer for lot in self.lots], dtype=float)
        overlaps = Overlaps(*np.zeros((3, self.operation_count)))
        if self.is_open or not transfers.any():
            return overlaps
        # Batches are passed between two successive operations of a lot that both work unit by unit.
        works_by_unit = (self.per_unit > 0) & (transfers[self.lot_of] > 0)
        is_same_lot = self.lot_of[:-1] == self.lot_of[1:]
        passing = np.flatnonzero(is_same_lot & works_by_unit[:-1] & works_by_unit[1:])
        overlaps.own_per_unit[passing] = self.per_unit[passing]
        overlaps.next_per_unit[passing] = self.per_unit[passing + 1]
        overlaps.next_setup[passing] = self.setups[passing + 1]
        return overlaps

    def _find_batches(self) -> Vector:
        transfers = np.array([lot.transfer for lot in self.lots], dtype=float)
        return np.where(self.by_lot(self.overlaps.own_per_unit) > 0, transfers, 0.0)

    def _find_start_costs(self) -> Mask:
        takes_time = self.by_lot(self.setups + self.waits) > 0
        takes_more = (self.shop.lot_costs > 0) | (self.shop.min_lots > 0)
        return takes_time | takes_more[self.product_of]

    @cached_property
    def _table_cells(self) -> Indices:
        return np.ravel_multi_index((self.station_of, self.lot_of), (self.station_count, self.lot_count))

    @cached_property
    def _no_delays(self) -> list[float]:
        return [0.0] * (self.operation_count + 1)
