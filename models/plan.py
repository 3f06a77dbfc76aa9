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
    if outside.any():
        return shop.names[outside.argmax()]
    totals = Operations(shop).totals(amounts)
    excess = np.maximum(totals - shop.available, shop.required - totals)
    if (excess > 0).any():
        broken = excess > ROUNDING * (np.abs(shop.usage) @ amounts)
        if broken.any():
            return shop.limits[broken.argmax()].name
    return None


def check_amounts(shop: Shop, amounts: Vector, whole_units: bool = False) -> None:
    if name := broken_limit(shop, amounts):
        raise _discarded(f"its plan breaks the limit on {name}", widest_spread(shop))
    if whole_units and (fractional := np.flatnonzero(amounts != amounts.round())).size:
        raise _discarded(f"its plan makes a fraction of {shop.names[fractional[0]]}")


def check_schedule(shop_type: ShopType, starts: Vector, ends: Vector) -> None:
    """Both have a row for each machine and a column for each product."""
    shop, operations, is_run = shop_type.shop, shop_type.operations, ends > starts
    slack = ROUNDING * ends[is_run].max(initial=0)
    if not np.isfinite(ends).all() or (starts[is_run] < -slack).any():
        raise _discarded("its schedule has a lot that starts at no real time")
    if _overlaps(starts, ends, slack) or _overlaps(starts.T, ends.T, slack):
        raise _discarded("its schedule has overlapping lots")
    for j, route in enumerate([] if operations.is_open else operations.routes):
        stops = [m for m in route if is_run[m, j]]
        if any(starts[later, j] < ends[earlier, j] - slack for earlier, later in pairwise(stops)):
            raise _discarded(f"its schedule takes {shop.names[j]} through the machines in the wrong order")
    if shop_type.keeps_one_sequence and not _is_one_sequence(starts, ends - starts > slack):
        raise _discarded("in its schedule one lot overtakes another")


def build_plan(shop_type: ShopType, amounts: Vector, configuration: Configuration | None = None) -> Plan:
    shop = shop_type.shop
    check_amounts(shop, amounts, shop_type.whole_units)
    durations = shop_type.operations.durations(amounts)
    starts = shop_type.scheduler.start_times(amounts, configuration)
    ends = starts + durations
    check_schedule(shop_type, starts, ends)
    schedule = tuple(
        Operation(shop.names[j], machine.name, float(starts[m, j]), float(ends[m, j]))
        for m, machine in enumerate(shop.machines)
        for j in np.argsort(starts[m])
        if durations[m, j] > 0
    )
    quantities = dict(zip(shop.names, amounts.tolist(), strict=True))
    return Plan(
        float(shop.incomes @ amounts), float(ends[durations > 0].max(initial=0)), quantities, schedule
    )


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
