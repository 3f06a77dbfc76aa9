"""The order of an earlier plan's lots, in a shop where all machines keep one sequence."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Container

from models.detailed.earlier_runs import EarlierRun, is_as_ordered
from models.detailed.plant import DetailedPlant
from models.detailed.underway import is_name_of_free_lot
from models.plant.shop import Shop


def in_common_order(plant: DetailedPlant, runs: list[EarlierRun]) -> list[EarlierRun]:
    """Return some runs, which go by their starts, lot after lot in an order that each machine kept.

    If the earlier plan had no such order, the lots that break it go by their first starts.
    """
    by_lot = defaultdict(list)
    last_on_machine: dict[int, int] = {}
    followers = defaultdict(list)
    waiting_for: Counter[int] = Counter()
    for run in runs:
        lot = plant.operations[run.operation].lot
        machine = plant.options[run.option].machine
        by_lot[lot].append(run)
        if machine in last_on_machine:
            followers[last_on_machine[machine]].append(lot)
            waiting_for[lot] += 1
        last_on_machine[machine] = lot

    # The lot that waits for the fewest others comes next, which is one that waits for none if there is any.
    turns = {lot: turn for turn, lot in enumerate(by_lot)}
    queue = sorted((waiting_for[lot], turns[lot], lot) for lot in by_lot)
    in_order: list[EarlierRun] = []
    while queue:
        *_, lot = heapq.heappop(queue)
        if lot in by_lot:
            in_order += by_lot.pop(lot)
            for follower in followers[lot]:
                waiting_for[follower] -= 1
                heapq.heappush(queue, (waiting_for[follower], turns[follower], follower))
    return in_order


def lots_under_way(
    shop: Shop, plant: DetailedPlant, runs: list[EarlierRun], begun: Container[int]
) -> list[int]:
    """Return the lots that keep their places at the head of the sequence, given the runs in common order.

    Beside the lots that have begun, those are the ones that were to go before them on some machine, unless
    they have been overtaken.
    """
    lots = []
    # The machines that later lots under way still need, and those on which they have begun.
    needed: set[int] = set()
    passed: set[int] = set()
    for lot in reversed(dict.fromkeys(plant.operations[run.operation].lot for run in runs)):
        machines = {
            operation: plant.options[plant.operations[operation].options[0]].machine
            for operation in plant.operations_of(lot)
        }
        begun_on = {machine for operation, machine in machines.items() if operation in begun}
        own = set(machines.values())
        if begun_on or (own & needed and not own & passed and _is_still_wanted(shop, plant, lot)):
            lots.append(lot)
            needed |= own - begun_on
            passed |= begun_on
    return lots[::-1]


def _is_still_wanted(shop: Shop, plant: DetailedPlant, number: int) -> bool:
    lot = plant.lots[number]
    product = shop.products[lot.product]
    if lot.name in shop.orders_by_name:
        return is_as_ordered(shop.orders_by_name[lot.name], product.name, lot.least)
    return (
        is_name_of_free_lot(lot.name, product.name)
        and product.minimum <= lot.least * product.lots
        and lot.least <= product.maximum
    )
