"""Firm orders in PyJobShop with CP-SAT. It runs in a process of its own, since it clashes with highspy."""

import itertools
import sys

import pyjobshop

import goalprog
from models.shop_types import run_as


def shortest(shop: goalprog.Shop, shop_type: str, seconds: float, cores: int) -> float:
    model, operations = pyjobshop.Model(), run_as(shop, shop_type).operations
    durations = operations.durations(shop.minimums).round().astype(int).tolist()
    stations = [[model.add_machine() for _ in range(count)] for count in shop.counts]
    for j, route in enumerate(operations.routes):
        job, lot = model.add_job(), [model.add_machine()] if shop_type == "open" else []
        tasks = [model.add_task(job) for _ in route]
        for task, station in zip(tasks, route, strict=True):
            for machine in stations[station]:
                model.add_mode(task, [machine, *lot], durations[station][j])
        for first, second in itertools.pairwise([] if lot else tasks):
            model.add_end_before_start(first, second)
    for (first,), (second,) in itertools.pairwise(stations if shop_type == "flow" else []):
        model.add_same_sequence(first, second)
    return float(model.solve(time_limit=seconds, display=False, num_workers=cores).objective)


if __name__ == "__main__":
    print(shortest(goalprog.read_shop(sys.argv[1]), sys.argv[2], float(sys.argv[3]), int(sys.argv[4])))
