"""The check of every plan against the table, before anyone sees it.

It reads the table's own cells, and shares no arithmetic with the schedulers, so that a slip in one of them
cannot hide itself here.
"""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import isfinite

import numpy as np

from models.errors import SolverError
from models.plan import ScheduledOperation
from models.plant.precision import widest_spread
from models.plant.shop import Product, Shop, Vector
from models.shop_types import ShopType
from models.tolerances import CHECK_TOLERANCE, FLOAT_ERROR, STEP_ERROR


def broken_limit(shop: Shop, amounts: Vector) -> str | None:
    """Return the name of a product, machine or resource whose limit these amounts break, if there is one."""
    is_allowed = (amounts >= shop.minimums) & (amounts <= shop.maximums)
    is_allowed &= (amounts == 0) | (amounts >= (1 - FLOAT_ERROR) * shop.min_lots)
    if not is_allowed.all():
        return shop.names[is_allowed.argmin()]
    totals = shop.totals(amounts)
    excess = np.maximum(totals - shop.available, shop.required - totals)
    if (excess > 0).any():
        is_broken = excess > CHECK_TOLERANCE * np.maximum(np.abs(shop.usage) @ amounts, totals)
        if is_broken.any():
            return shop.limits[is_broken.argmax()].name
    return None


def product_off_its_step(shop_type: ShopType, amounts: Vector) -> int | None:
    """Return the number of a product whose amount is no multiple of its step, if there is one."""
    steps = shop_type.steps
    packs = np.divide(amounts, steps, out=np.zeros(len(steps)), where=steps > 0)
    # Whole units must be exact. Any other step leaves the error of a division.
    allowed_error = np.where(steps == 1, 0, STEP_ERROR * packs)
    is_off = np.abs(packs - packs.round()) > allowed_error
    return int(is_off.argmax()) if is_off.any() else None


def are_allowed(shop_type: ShopType, amounts: Vector) -> bool:
    """Return whether the amounts keep every limit and every step."""
    return product_off_its_step(shop_type, amounts) is None and broken_limit(shop_type.shop, amounts) is None


def check_amounts(shop_type: ShopType, amounts: Vector) -> None:
    """Raise SolverError unless the amounts keep every limit and every step."""
    shop = shop_type.shop
    name = broken_limit(shop, amounts)
    if name is not None:
        raise discarded(f"its plan breaks the limit on {name}", widest_spread(shop))
    product = product_off_its_step(shop_type, amounts)
    if product is not None:
        what = shop.names[product] if shop_type.steps[product] == 1 else f"a step of {shop.names[product]}"
        raise discarded(f"its plan makes a fraction of {what}")


def check_schedule(shop_type: ShopType, amounts: Vector, schedule: Sequence[ScheduledOperation]) -> None:
    """Raise SolverError unless the schedule keeps every rule of the shop type."""
    shop = shop_type.shop
    if not all(isfinite(run.start) and isfinite(run.end) for run in schedule):
        raise discarded("its schedule has a lot that starts at no real time")
    slack = CHECK_TOLERANCE * max((run.end for run in schedule), default=0)
    counts = {machine.name: machine.count for machine in shop.machines}
    by_machine = defaultdict(list)
    by_product: dict[str, dict[str, ScheduledOperation]] = defaultdict(dict)
    for run in schedule:
        if run.start < -slack:
            raise discarded("its schedule has a lot that starts at no real time")
        if not 1 <= run.unit <= counts[run.machine]:
            raise discarded("its schedule uses a machine that is not there")
        by_machine[run.machine, run.unit].append(run)
        by_product[run.product][run.machine] = run

    for runs in by_machine.values():
        _check_no_overlap([(run.start, run.end) for run in runs], slack)
    for lot in shop_type.workload.lots:
        if amounts[lot.number] > 0:
            product = shop.products[lot.product]
            stations = [shop_type.workload.station_of.item(operation.number) for operation in lot.operations]
            visits = [
                (station, by_product[product.name][shop.machines[station].name]) for station in stations
            ]
            if shop_type.workload.is_open:
                _check_no_overlap(
                    [(run.start, run.end + _wait(product, station)) for station, run in visits], slack
                )
            else:
                _check_route(product, amounts.item(lot.number), visits, slack)
    if shop_type.keeps_one_sequence:
        check_one_sequence(list(by_machine.values()), slack)


def _wait(product: Product, station: int) -> float:
    return product.waits[station] if product.waits else 0.0


def _check_no_overlap(stretches: list[tuple[float, float]], slack: float) -> None:
    busy_until = -np.inf
    for start, end in sorted(stretches):
        if min(busy_until, end) - start > slack:
            raise discarded("its schedule has overlapping lots")
        busy_until = max(busy_until, end)


def _check_route(
    product: Product, amount: float, visits: list[tuple[int, ScheduledOperation]], slack: float
) -> None:
    for (station, run), (next_station, next_run) in pairwise(visits):
        batch = amount
        if product.transfer > 0 and product.times[next_station] > 0:
            batch = min(amount, product.transfer)
        last_batch_arrives = run.end + _wait(product, station)
        first_batch_arrives = last_batch_arrives - product.times[station] * (amount - batch)
        earliest_end = last_batch_arrives + product.times[next_station] * batch
        if next_run.start < first_batch_arrives - slack or next_run.end < earliest_end - slack:
            raise discarded(f"its schedule works on {product.name} before it has arrived")


def check_one_sequence(machines: list[list[ScheduledOperation]], slack: float) -> None:
    """Raise SolverError unless one order of the lots fits the runs of every machine."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for runs in machines:
        # The order of an operation that is as short as a rounding error cannot be told.
        in_order = sorted((run for run in runs if run.end - run.start > slack), key=lambda run: run.start)
        for earlier, later in pairwise(in_order):
            sorter.add(later.lot or later.product, earlier.lot or earlier.product)
    try:
        sorter.prepare()
    except CycleError:
        raise discarded("in its schedule one lot overtakes another") from None


def discarded(fault: str, advice: str = "") -> SolverError:
    """Return the error for a plan that has this fault."""
    return SolverError(f"The solver failed: {fault}, so it was discarded. {advice}".strip())
