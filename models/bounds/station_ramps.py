"""Which ramps a shop has: for each station, one for every machine that feeds it or that it feeds."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from models.bounds.ramps import LotTime, Ramp, SubsetCuts
from models.plant.lot_values import AMOUNT, MADE
from models.plant.shop import Indices, Vector
from models.plant.workload import Workload

# Of many stations, only the busiest are looked at.
MOST_STATIONS = 8
CUTS_PER_ROUND = 6
# With more lots there are enough for both ends, and two-sided ramps cost time for nothing.
MOST_LOTS_FOR_TWO_SIDES = 60
# The ramps of this many sets of busiest stations are kept.
SETS_KEPT = 4


def busiest_stations(workload: Workload, solution: Vector) -> tuple[int, ...]:
    """Return the stations that idle least in a relaxed solution, and the first and last, in line order."""
    idle = solution[workload.layout.width :] / workload.shop.counts
    busiest = np.argsort(idle, kind="stable")[:MOST_STATIONS].tolist()
    return tuple(sorted({0, workload.station_count - 1, *busiest}))


class Span(NamedTuple):
    """The stations between which a ramp runs, and the one among them whose idle time it speaks of."""

    entry: int
    waiting: int
    exit: int


class RampTable(NamedTuple):
    """The ramps among some stations, with the span of each."""

    cuts: SubsetCuts
    # Three arrays with an entry for each ramp: its entry, waiting and exit stations.
    span_columns: Indices


class StationRamps(ABC):
    """Makes the ramps among whichever stations are the busiest."""

    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        self._tables: LRUCache[tuple[int, ...], RampTable | None] = LRUCache(SETS_KEPT)
        self._ramps: dict[Span, list[Ramp]] = {}

    def for_solution(self, solution: Vector) -> RampTable | None:
        """Return the ramps among the solution's busiest stations, or None if there are none."""
        stations = busiest_stations(self._workload, solution)
        if stations not in self._tables:
            self._tables[stations] = self._build_table(stations)
        return self._tables[stations]

    @abstractmethod
    def _spans(self, stations: tuple[int, ...]) -> Iterator[Span]:
        """Yield every span among these stations that has a ramp."""

    @abstractmethod
    def _ramp(self, span: Span) -> Ramp:
        """Return the ramp of one span."""

    def _ramps_of(self, span: Span) -> list[Ramp]:
        if span not in self._ramps:
            ramp = self._ramp(span)
            self._ramps[span] = [ramp]
            if self._workload.setups.any():
                self._ramps[span].append(ramp._replace(takes_setups_upfront=True))
        return self._ramps[span]

    def _build_table(self, stations: tuple[int, ...]) -> RampTable | None:
        ramps = []
        spans = []
        for span in self._spans(stations):
            for ramp in self._ramps_of(span):
                ramps.append(ramp)
                spans.append(span)
        if not ramps:
            return None
        return RampTable(SubsetCuts(self._workload, ramps), np.array(spans).T)


class LineRamps(StationRamps):
    """For a line that keeps one sequence. The machines between two stations delay each lot on its way."""

    def _spans(self, stations: tuple[int, ...]) -> Iterator[Span]:
        for upstream, downstream in combinations(stations, 2):
            yield Span(upstream, downstream, downstream)
            yield Span(upstream, upstream, downstream)
        if self._workload.lot_count <= MOST_LOTS_FOR_TWO_SIDES:
            for upstream, middle, downstream in combinations(stations, 3):
                yield Span(upstream, middle, downstream)

    def _ramp(self, span: Span) -> Ramp:
        if span.waiting == span.exit:
            return line_ramp(self._workload, span.entry, span.waiting)
        if span.waiting == span.entry:
            return line_ramp(self._workload, span.exit, span.waiting)
        # A lot may run at either end, so it is given the smaller need and the larger gain of the two.
        filling = self._ramps_of(Span(span.entry, span.waiting, span.waiting))[0]
        draining = self._ramps_of(Span(span.waiting, span.waiting, span.exit))[0]
        return Ramp(
            span.waiting,
            need=LotTime(*np.minimum(filling.need, draining.need)),
            gain=LotTime(*np.maximum(filling.gain, draining.gain)),
            is_fed=filling.is_fed & draining.is_fed,
            is_two_sided=True,
        )


def line_ramp(workload: Workload, other: int, waiting: int) -> Ramp:
    """Return the ramp of a machine that waits for another: at the start if that is upstream, or the end."""
    is_upstream = other < waiting
    if is_upstream:
        passed = slice(other, waiting)
    else:
        passed = slice(waiting + 1, other + 1)
    times = workload.station_times
    setups = workload.station_setups
    time_on_the_way = times[passed].sum(axis=0)
    batches = workload.layout.batches
    moves_whole = batches == 0

    # A lot with transfer batches needs only as long as its first batch does.
    need_per_lot = time_on_the_way * np.minimum(workload.shop.min_lots, batches)
    need_per_lot += workload.shop.waits[min(other, waiting) : max(other, waiting)].sum(axis=0)
    # Downstream, its set-ups can be done while its later batches are still being made.
    need_per_lot += setups[passed].sum(axis=0) * (moves_whole | is_upstream)
    return Ramp(
        waiting,
        need=LotTime(time_on_the_way * moves_whole, need_per_lot),
        gain=LotTime(times[waiting] - times[other], setups[waiting] - setups[other]),
        is_fed=workload.is_visited[other] & workload.is_visited[waiting],
    )


class OvertakingRamps(StationRamps):
    """For routes on which lots may overtake. A station counts as one machine with the speed of them all."""

    # In place of a station: the whole of each lot's own way to the waiting station, or on from it.
    OWN_WAY = -1

    def _spans(self, stations: tuple[int, ...]) -> Iterator[Span]:
        for waiting in stations:
            for other in (self.OWN_WAY, *stations):
                if other != waiting:
                    yield Span(other, waiting, waiting)
                    yield Span(waiting, waiting, other)

    def _ramp(self, span: Span) -> Ramp:
        workload = self._workload
        waiting = span.waiting
        is_at_start = span.exit == waiting
        other = span.entry if is_at_start else span.exit
        work = self._work(waiting)
        is_fed = workload.is_visited[waiting] & (workload.layout.batches == 0)
        if other == self.OWN_WAY:
            way = self._ways_there if is_at_start else self._ways_on
            return Ramp(waiting, LotTime(way.per_unit[waiting], way.per_lot[waiting]), work, is_fed)

        steps = self._steps_by_station
        comes_that_way = steps[other] < steps[waiting] if is_at_start else steps[other] > steps[waiting]
        need = LotTime(*(time * (is_fed & comes_that_way) for time in self._work(other)))
        gain = LotTime(work.per_unit - need.per_unit, work.per_lot - need.per_lot)
        return Ramp(waiting, need, gain, is_fed)

    def _work(self, station: int) -> LotTime:
        workload = self._workload
        machines = workload.shop.counts[station]
        return LotTime(
            workload.station_times[station] / machines, workload.station_setups[station] / machines
        )

    @cached_property
    def _steps_by_station(self) -> Vector:
        return self._workload.by_station(self._workload.steps_along_route.astype(float))

    @cached_property
    def _ways_there(self) -> LotTime:
        """By station and lot, the time that the lot needs before it gets there."""
        return LotTime(*(self._margins(block)[0] for block in (AMOUNT, MADE)))

    @cached_property
    def _ways_on(self) -> LotTime:
        """By station and lot, the time that the lot needs after it leaves."""
        return LotTime(*(self._margins(block)[1] for block in (AMOUNT, MADE)))

    def _margins(self, block: int) -> list[Vector]:
        """Return what one unit of a block of the values adds before and after each visit."""
        workload = self._workload
        values = np.zeros(workload.layout.width)
        workload.layout.block(values, block)[:] = 1
        return [workload.by_station(margins) for margins in workload.route_margins(values)]
