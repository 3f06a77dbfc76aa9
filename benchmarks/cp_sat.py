"""Firm orders in PyJobShop with CP-SAT. It runs in a process of its own, since it clashes with highspy."""

import itertools
import sys

import pyjobshop

import goalprog
from models.shop_types import run_as


def shortest(shop: goalprog.Shop, shop_type: str, seconds: float, cores: int) -> float:
    """Return the shortest makespan that CP-SAT finds for the shop's minimum amounts."""
    model = pyjobshop.Model()
    workload = run_as(shop, shop_type).workload
    durations = workload.station_durations(shop.minimums).round().astype(int).tolist()
    stations = [[model.add_machine() for _ in range(count)] for count in shop.counts]
    for product, operations in enumerate(workload.routes):
        route = workload.station_of[operations].tolist()
        job = model.add_job()
        # An open shop has no order of operations, so a machine of the lot's own keeps them apart.
        lot_machines = [model.add_machine()] if shop_type == "open" else []
        tasks = [model.add_task(job) for _ in route]
        for task, station in zip(tasks, route, strict=True):
            for machine in stations[station]:
                model.add_mode(task, [machine, *lot_machines], durations[station][product])
        if shop_type != "open":
            for first, second in itertools.pairwise(tasks):
                model.add_end_before_start(first, second)
    if shop_type == "flow":
        for (first,), (second,) in itertools.pairwise(stations):
            model.add_same_sequence(first, second)
    return float(model.solve(time_limit=seconds, display=False, num_workers=cores).objective)


if __name__ == "__main__":
    table, shop_type, seconds, cores = sys.argv[1:5]
    print(shortest(goalprog.read_shop(table), shop_type, float(seconds), int(cores)))
