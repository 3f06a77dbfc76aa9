"""A first order of operations for fixed amounts, and a machine for each."""

import heapq
from bisect import insort

import numpy as np

from models.plant.configuration import Configuration
from models.plant.lots import NONE
from models.plant.shop import Indices, Vector
from models.plant.workload import Workload
from models.scheduling.timing import time_operations


def dispatched(workload: Workload, durations: Vector, urgency: Vector) -> list[int]:
    """Return the operations in the order in which they start, if no machine idles while a lot could use it.

    A free machine takes the most urgent operation whose lot is free. Waits and batches are ignored, since
    only the order is wanted. Operations without a duration come first.
    """
    lots = workload.lot_numbers
    stations = workload.station_of.tolist()
    # Each station's queue is kept sorted by these, the most urgent first.
    ranks = list(zip((-urgency).tolist(), range(workload.operation_count), strict=True))
    queues: list[list[tuple[float, int]]] = [[] for _ in range(workload.station_count)]
    order: list[int] = []
    for route in workload.routes:
        if not durations[route].any():
            order += route
            continue
        for operation in route if workload.is_open else route[:1]:
            insort(queues[stations[operation]], ranks[operation])

    busiest_first = np.argsort(-workload.by_station(durations).sum(axis=1), kind="stable").tolist()
    free_machines = workload.shop.counts.tolist()
    busy_lots: set[int] = set()
    # A heap of the running operations, by the time at which they end.
    running: list[tuple[float, int]] = []
    now = 0.0
    while True:
        for station in busiest_first:
            while free_machines[station] > 0:
                operation = _take_next(queues[station], lots, busy_lots)
                if operation == NONE:
                    break
                free_machines[station] -= 1
                busy_lots.add(lots[operation])
                order.append(operation)
                heapq.heappush(running, (now + durations.item(operation), operation))
        if not running:
            return order

        now = running[0][0]
        while running and running[0][0] == now:
            _, operation = heapq.heappop(running)
            free_machines[stations[operation]] += 1
            busy_lots.remove(lots[operation])
            is_last = operation == workload.routes[lots[operation]][-1]
            if not workload.is_open and not is_last:
                insort(queues[stations[operation + 1]], ranks[operation + 1])


def _take_next(queue: list[tuple[float, int]], lots: list[int], busy_lots: set[int]) -> int:
    """Take the most urgent operation whose lot is free out of a queue, or return NONE."""
    for place, (_, operation) in enumerate(queue):
        if lots[operation] not in busy_lots:
            del queue[place]
            return operation
    return NONE


def with_machines(workload: Workload, amounts: Vector, sequence: Indices) -> Configuration:
    """Return the configuration in which each listed operation takes the machine where it starts first."""
    choices = workload.layout.choices(amounts)
    if not workload.has_stations:
        return Configuration(sequence, choices, None, workload.visits)
    firsts = workload.first_machines
    ends = firsts + workload.shop.counts[workload.station_of]
    machines = firsts.tolist()
    time_operations(
        sequence.tolist(),
        workload.lot_numbers,
        machines,
        workload.lengths(workload.layout.values(amounts)),
        machine_choices=list(map(range, firsts.tolist(), ends.tolist())),
    )
    return Configuration(sequence, choices, np.array(machines, dtype=np.intp) - firsts, workload.visits)
