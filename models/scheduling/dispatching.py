"""A first schedule for fixed amounts: no machine stands idle while a lot could run on it."""

import heapq
from bisect import insort

import numpy as np

from models.plant.configuration import Configuration, Sequence
from models.plant.operations import Operations
from models.plant.shop import Vector


def dispatched(operations: Operations, durations: Vector, urgency: Vector) -> list[int]:
    """The routes' operations in order of starting. A free machine takes the most urgent lot that is free."""
    (machines, products), routes, is_open = durations.shape, operations.routes, operations.is_open
    lengths, ranks = durations.tolist(), (-urgency).tolist()
    queues: list[list[tuple[float, int]]] = [[] for _ in range(machines)]
    for product, route in enumerate(routes):
        for machine in route if is_open else route[:1]:
            insort(queues[machine], (ranks[machine][product], product))
    busiest_first = (-durations.sum(axis=1)).argsort(kind="stable").tolist()
    running: list[tuple[float, int, int]] = []
    order, now, free = [], 0.0, operations.shop.counts.tolist()
    while True:
        busy_products = {it[2] for it in running}
        for machine in [it for it in busiest_first for _ in range(free[it])]:
            for place, (_, product) in enumerate(queues[machine]):
                if product not in busy_products:
                    del queues[machine][place]
                    busy_products.add(product)
                    free[machine] -= 1
                    order.append(machine * products + product)
                    heapq.heappush(running, (now + lengths[machine][product], machine, product))
                    break
        if not running:
            return order
        now = running[0][0]
        while running and running[0][0] == now:
            _, machine, product = heapq.heappop(running)
            free[machine] += 1
            place = routes[product].index(machine)
            for following in [] if is_open else routes[product][place + 1 : place + 2]:
                insort(queues[following], (ranks[following][product], product))


def assigned(operations: Operations, amounts: Vector, sequence: Sequence) -> Configuration:
    """Each operation in turn takes the machine where it starts first, and of several the one freed last."""
    if not operations.has_stations:
        return Configuration(sequence, operations.choices(amounts))
    (durations, delays), count = operations.lengths(operations.values(amounts)), operations.product_count
    free, ready = [[0.0] * machines for machines in operations.shop.counts], [0.0] * count
    units = np.zeros(operations.per_unit.size, np.intp)
    for operation in sequence.tolist():
        station, arrival = free[operation // count], ready[operation % count]
        start, _, unit = min((max(arrival, time), -time, unit) for unit, time in enumerate(station))
        units[operation], station[unit] = unit, start + durations[operation]
        ready[operation % count] = station[unit] + delays[operation]
    return Configuration(sequence, operations.choices(amounts), units)
