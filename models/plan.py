"""A plan: amounts, rebuilt into a schedule and checked against the table."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from models.errors import SolverError
from models.plant.configuration import Configuration
from models.plant.operations import Operations
from models.plant.precision import widest_spread
from models.plant.shop import Shop, Vector
from models.shop_types import ShopType

# The share by which a checked number may be off through rounding.
ROUNDING = 1e-7


@dataclass(frozen=True)
class Operation:
    """One product's whole lot on one machine. It starts with its set-up."""

    product: str
    machine: str
    start: float
    end: float
    setup: float = 0.0
    # Which of the station's machines.
    unit: int = 1


@dataclass(frozen=True)
class Plan:
    income: float
    makespan: float
    quantities: dict[str, float]
    schedule: tuple[Operation, ...]

    @property
    def amounts(self) -> Vector:
        """Internal: the quantities in the shop's order."""
        return np.array(list(self.quantities.values()))


def broken_limit(shop: Shop, amounts: Vector) -> str | None:
    """The name of a product, machine or resource whose limit these amounts break."""
    outside = ~((amounts >= shop.minimums) & (amounts <= shop.maximums))
    outside |= (amounts > 0) & (amounts < (1 - 1e-12) * shop.column("min_lot"))
    if outside.any():
        return shop.names[outside.argmax()]
    totals = Operations(shop).totals(amounts)
    excess = np.maximum(totals - shop.available, shop.required - totals)
    if (excess > 0).any():
        broken = excess > ROUNDING * np.maximum(np.abs(shop.usage) @ amounts, totals)
        if broken.any():
            return shop.limits[broken.argmax()].name
    return None


def check_amounts(shop_type: ShopType, amounts: Vector) -> None:
    shop, steps = shop_type.shop, shop_type.steps
    if name := broken_limit(shop, amounts):
        raise _discarded(f"its plan breaks the limit on {name}", widest_spread(shop))
    packs = np.divide(amounts, steps, out=np.zeros(len(steps)), where=steps > 0)
    for j in np.flatnonzero(np.abs(packs - packs.round()) > 1e-13 * packs * (steps != 1)):
        raise _discarded(
            f"its plan makes a fraction of {'a step of ' if steps[j] != 1 else ''}{shop.names[j]}"
        )


def check_schedule(shop_type: ShopType, amounts: Vector, starts: Vector, units: NDArray[np.intp]) -> None:
    """`starts` and `units` have a row for each station and a column for each product."""
    shop, operations = shop_type.shop, shop_type.operations
    durations = operations.durations(amounts)
    ends, is_run = starts + durations, durations > 0
    rested = ends + shop.waits * is_run
    slack = ROUNDING * rested[is_run].max(initial=0)
    if not np.isfinite(ends).all() or (starts[is_run] < -slack).any():
        raise _discarded("its schedule has a lot that starts at no real time")
    if ((units < 0) | (units >= shop.counts[:, None])).any():
        raise _discarded("its schedule uses a machine that is not there")
    lanes = [(starts, np.where(units == unit, ends, starts)) for unit in np.unique(units)]
    if any(
        _overlaps(*spans, slack)
        for spans in ([*lanes, (starts.T, rested.T)] if operations.is_open else lanes)
    ):
        raise _discarded("its schedule has overlapping lots")
    for j, route in enumerate([] if operations.is_open else operations.routes):
        for a, b in pairwise(m for m in route if is_run[m, j]):
            # Spelled out from the table, so that it does not share a slip with the schedulers.
            product, amount = shop.products[j], amounts[j]
            batch = min(amount, product.transfer) if product.transfer and product.times[b] else amount
            arrives = rested[a, j] - product.times[a] * (amount - batch)
            if starts[b, j] < arrives - slack or ends[b, j] < rested[a, j] + product.times[b] * batch - slack:
                raise _discarded(f"its schedule works on {product.name} before it has arrived")
    if shop_type.keeps_one_sequence and not _is_one_sequence(starts, durations > slack):
        raise _discarded("in its schedule one lot overtakes another")


def build_plan(shop_type: ShopType, amounts: Vector, configuration: Configuration | None = None) -> Plan:
    shop, configuration = shop_type.shop, shop_type.scheduler.fitted(configuration, amounts)
    check_amounts(shop_type, amounts)
    durations, starts = (
        shop_type.operations.durations(amounts),
        shop_type.scheduler.start_times(amounts, configuration),
    )
    units = (
        np.zeros(starts.shape, np.intp)
        if configuration.units is None
        else configuration.units.reshape(starts.shape)
    )
    check_schedule(shop_type, amounts, starts, units)
    ends, schedule = starts + durations, []
    for m, machine in enumerate(shop.machines):
        # A station's machines are alike, so they are numbered as they come into use.
        numbers: dict[int, int] = {}
        for j in (j for j in np.argsort(starts[m]).tolist() if durations[m, j] > 0):
            unit = numbers.setdefault(units.item(m, j), len(numbers) + 1)
            start, end, setup = (it.item(m, j) for it in (starts, ends, shop.setups))
            schedule.append(Operation(shop.names[j], machine.name, start, end, setup, unit))
    quantities = dict(zip(shop.names, amounts.tolist(), strict=True))
    makespan = float((ends + shop.waits)[durations > 0].max(initial=0))
    return Plan(shop.income_of(amounts), makespan, quantities, tuple(schedule))


def _discarded(fault: str, advice: str = "") -> SolverError:
    return SolverError(f"The solver failed: {fault}, so it was discarded. {advice}".strip())


def _overlaps(starts: Vector, ends: Vector, slack: float) -> bool:
    """Whether two spans in any one row share more than `slack` of time."""
    order = np.argsort(starts, axis=1)
    starts, ends = np.take_along_axis(starts, order, 1), np.take_along_axis(ends, order, 1)
    busy_until = np.maximum.accumulate(ends, axis=1)[:, :-1]
    return bool((np.minimum(busy_until, ends[:, 1:]) - starts[:, 1:] > slack).any())


def _is_one_sequence(starts: Vector, is_run: NDArray[np.bool_]) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for order, runs in zip(np.argsort(starts, axis=1), is_run, strict=True):
        for earlier, later in pairwise(order[runs[order]].tolist()):
            sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True
