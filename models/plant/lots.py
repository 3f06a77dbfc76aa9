"""What a plant may run: lots, their operations, and the modes in which an operation can be done."""

from collections.abc import Sequence
from typing import NamedTuple

from models.plant.orders import Mode
from models.plant.shop import Product, Shop

# Stands for "no operation". Lists by operation have one more entry at their end, which this number finds.
NONE = -1


class Operation(NamedTuple):
    """One step of a lot. It runs without interruption, in one of its modes."""

    # Operations are numbered from 0, lot after lot, and within a lot along its route.
    number: int
    lot: int
    modes: tuple[Mode, ...]


class Lot(NamedTuple):
    """An amount of one product that goes through the plant together. The plan chooses the amount."""

    number: int
    # The product's place in the shop's table.
    product: int
    operations: tuple[Operation, ...]
    # The size of the batches in which it is passed to the next machine, or 0 if it moves whole.
    transfer: float = 0.0


def lots_of(shop: Shop, routes: Sequence[Sequence[int]] | None = None) -> list[Lot]:
    """Return one lot for each product of the shop table, with the same number as the product.

    A route lists stations. Without routes, a lot visits them in column order. Either way it passes by every
    station at which it has neither a time nor a set-up.
    """
    column_order = range(len(shop.machines))
    lots = []
    operation_count = 0
    for number, product in enumerate(shop.products):
        route = column_order if routes is None else routes[number]
        operations = []
        for station in route:
            mode = _mode_at(product, station)
            if mode.time_per_unit > 0 or mode.setup > 0:
                operations.append(Operation(operation_count, number, (mode,)))
                operation_count += 1
        lots.append(Lot(number, number, tuple(operations), product.transfer))
    return lots


def _mode_at(product: Product, station: int) -> Mode:
    setup = product.setups[station] if product.setups else 0.0
    wait = product.waits[station] if product.waits else 0.0
    return Mode(station, product.times[station], setup, wait)
