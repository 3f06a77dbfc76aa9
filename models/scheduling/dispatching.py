"""A first schedule for fixed amounts: no machine stands idle while a lot could run on it."""

import heapq
from bisect import insort

from models.plant.shop import Vector


def dispatched(durations: Vector, urgency: Vector, routes: list[list[int]], is_open: bool) -> list[int]:
    """The routes' operations in order of starting. A free machine takes the most urgent lot that is free."""
    machines, products = durations.shape
    lengths, ranks = durations.tolist(), (-urgency).tolist()
    queues: list[list[tuple[float, int]]] = [[] for _ in range(machines)]
    for product, route in enumerate(routes):
        for machine in route if is_open else route[:1]:
            insort(queues[machine], (ranks[machine][product], product))
    busiest_first = (-durations.sum(axis=1)).argsort(kind="stable").tolist()
    running: list[tuple[float, int, int]] = []
    order, now = [], 0.0
    while True:
        busy_machines, busy_products = {it[1] for it in running}, {it[2] for it in running}
        for machine in (it for it in busiest_first if it not in busy_machines):
            for place, (_, product) in enumerate(queues[machine]):
                if product not in busy_products:
                    del queues[machine][place]
                    busy_products.add(product)
                    order.append(machine * products + product)
                    heapq.heappush(running, (now + lengths[machine][product], machine, product))
                    break
        if not running:
            return order
        now = running[0][0]
        while running and running[0][0] == now:
            _, machine, product = heapq.heappop(running)
            place = routes[product].index(machine)
            for following in [] if is_open else routes[product][place + 1 : place + 2]:
                insort(queues[following], (ranks[following][product], product))
