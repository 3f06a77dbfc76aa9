"""A bound on the lateness of the firm promises, from one group of machines at a time."""

import heapq
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.detailed.lengths import lengths_of
from models.detailed.open_time import OpenTime
from models.detailed.plant import DetailedPlant

MOST_GROUPS = 16
# The bound is tried on this many sets of the most urgent orders.
SETS_TRIED = 12


class Task(NamedTuple):
    """What one promise must have done on a group of machines, and by when to be on time."""

    due: float
    head: float
    work: float
    lot: int


class Group(NamedTuple):
    """Some machines that are alternatives to one another, with their tasks by rising due date."""

    stations: tuple[int, ...]
    machine_count: int
    tasks: list[Task]

    def most_urgent(self) -> list[list[Task]]:
        """Return a few sets of its first tasks, the last of which has them all."""
        ends = {len(self.tasks) * share // SETS_TRIED for share in range(1, SETS_TRIED + 1)}
        return [self.tasks[:end] for end in sorted(ends) if end > 0]


@lru_cache(maxsize=8)
def groups_in(plant: DetailedPlant) -> list[Group]:
    """Return the sets of stations that most promised steps can choose from."""
    times = lengths_of(plant).operations
    steps = [
        (number, operation.lot, frozenset(plant.options[option].mode.station for option in operation.options))
        for number, operation in enumerate(plant.operations)
        if (order := plant.lots[operation.lot].order) and order.is_promise
    ]
    groups = []
    for stations, _ in Counter(stations for _, _, stations in steps).most_common(MOST_GROUPS):
        tasks: dict[int, Task] = {}
        for number, lot, own_stations in steps:
            if own_stations <= stations:
                head, work, tail = times[number]
                task = Task(plant.lots[lot].due - tail, head, work, lot)
                # The steps of a lot that returns count as one, from the earliest head to the latest date.
                if other := tasks.get(lot):
                    task = Task(max(task.due, other.due), min(head, other.head), work + other.work, lot)
                tasks[lot] = task
        machine_count = sum(plant.shop.counts.item(station) for station in stations)
        groups.append(Group(tuple(sorted(stations)), machine_count, sorted(tasks.values())))
    return groups


@lru_cache(maxsize=8)
def least_lateness(plant: DetailedPlant) -> float:
    """Return a total lateness of the promises that no plan beats."""
    alone = {
        number: max(0.0, soonest - lot.due)
        for number, (lot, soonest) in enumerate(zip(plant.lots, lengths_of(plant).soonest, strict=True))
        if lot.is_required and lot.order and lot.order.is_promise
    }
    least = all_alone = sum(alone.values())
    for group in groups_in(plant):
        for tasks in group.most_urgent():
            firm = [task for task in tasks if task.lot in alone]
            ends = _earliest_ends(firm, group.machine_count)
            if firm and not plant.runs_undisturbed:
                # So many tasks take at least the work of the shortest ones, which needs open machines.
                works = np.cumsum(sorted(task.work for task in firm))
                begin = min(task.head for task in firm)
                ends = np.maximum(ends, OpenTime(plant, group.stations).soonest_ends(begin, works)).tolist()
            # No pairing of ends with due dates is less late than the one in which both rise.
            together = sum(max(0.0, end - task.due) for end, task in zip(ends, firm, strict=True))
            least = max(least, together + all_alone - sum(alone[task.lot] for task in firm))
    return least


def _earliest_ends(tasks: list[Task], speed: int) -> list[float]:
    """Return the earliest time by which one task can be done, two tasks, and so on.

    The machines count as one of their total speed, which may be interrupted. It then does best always to
    work on the task that has the least left.
    """
    ends = []
    remaining: list[float] = []
    now = 0.0
    for head, work in [*sorted((task.head, task.work / speed) for task in tasks), (float("inf"), 0.0)]:
        while remaining and now + remaining[0] <= head:
            now += heapq.heappop(remaining)
            ends.append(now)
        if remaining:
            remaining[0] -= head - now
        now = head
        heapq.heappush(remaining, work)
    return ends
