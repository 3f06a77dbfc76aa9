"""Active schedules, in which no operation waits beside a gap that would hold it."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from models.plant.shop import Indices
from models.plant.workload import Lengths, Workload


class Stretch(NamedTuple):
    """A stretch of time."""

    start: float
    end: float


class _Slot(NamedTuple):
    """A place for an operation: its start, which of its station's machines, and which gap there."""

    start: float
    unit: int
    gap: int


def fill_gaps(
    workload: Workload, lengths: Lengths, priority: list[int], slack: float
) -> tuple[list[int], Indices]:
    """Put each operation in turn into the earliest gap that holds it, on any machine of its station.

    Returns the operations in order of starting, and each one's machine within its station. If `priority` is
    the order in which a schedule starts its operations, none starts later than it did there. `slack` is the
    rounding error by which a gap may be too short.
    """
    durations, delays = lengths
    stations = workload.station_of.tolist()
    # The idle stretches of each machine of each station, in order.
    gaps = [[[Stretch(0.0, math.inf)] for _ in range(count)] for count in workload.shop.counts.tolist()]
    # On a route a lot is ready from some time on. In an open shop it is free whenever it is not elsewhere.
    ready = [0.0] * workload.lot_count
    elsewhere: list[list[Stretch]] = [[] for _ in range(workload.lot_count)]
    units = np.zeros(workload.operation_count, dtype=np.intp)
    runs = {}

    for operation in priority:
        lot = workload.lot_numbers[operation]
        duration = durations[operation]
        occupies_lot = duration + delays[operation]
        machines = gaps[stations[operation]]
        slot = min(
            _earliest_slot(unit, idle, ready[lot], duration - slack, elsewhere[lot], occupies_lot - slack)
            for unit, idle in enumerate(machines)
        )
        runs[operation] = Stretch(slot.start, slot.start + duration)
        units[operation] = slot.unit
        _occupy(machines[slot.unit], slot.gap, runs[operation])
        if workload.is_open:
            elsewhere[lot] = sorted([*elsewhere[lot], Stretch(slot.start, slot.start + occupies_lot)])
        else:
            ready[lot] = max(slot.start, slot.start + occupies_lot)
    return sorted(priority, key=lambda operation: runs[operation].start), units


def _earliest_slot(
    unit: int, gaps: list[Stretch], ready: float, on_machine: float, elsewhere: list[Stretch], in_lot: float
) -> _Slot:
    """Find the first gap with `on_machine` of idle time, from whose start the lot is free for `in_lot`."""
    place = bisect_left(gaps, ready, key=lambda gap: gap.end)
    # The last gap is endless, so this ends.
    while True:
        start = max(ready, gaps[place].start)
        for busy in elsewhere:
            if start < busy.end and busy.start < start + in_lot:
                start = busy.end
        if start < gaps[place].end and start + on_machine <= gaps[place].end:
            return _Slot(start, unit, place)
        place += 1


def _occupy(gaps: list[Stretch], place: int, run: Stretch) -> None:
    remains = [Stretch(gaps[place].start, run.start), Stretch(run.end, gaps[place].end)]
    gaps[place : place + 1] = [gap for gap in remains if gap.start < gap.end]
