"""The check of every plan of a detailed plant against its tables, before anyone sees it.

It reads the tables' own rows and the finished schedule, and shares no arithmetic with the timing function.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from models.checks import check_one_sequence, discarded
from models.detailed.plant import DetailedPlant
from models.plan import ScheduledOperation
from models.plant.orders import ANY, Mode
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE

Runs = Sequence[ScheduledOperation]


def check_detailed(plant: DetailedPlant, quantities: Mapping[str, float], schedule: Runs) -> None:
    """Raise SolverError unless the plan keeps every rule and every limit."""
    if not all(math.isfinite(run.end) and run.start >= 0 for run in schedule):
        raise discarded("its schedule has a lot that starts at no real time")
    slack = CHECK_TOLERANCE * max((run.end for run in schedule), default=0)
    by_lot = defaultdict(list)
    by_machine = defaultdict(list)
    for run in schedule:
        by_lot[run.lot].append(run)
        by_machine[run.machine, run.unit].append(run)

    releases = {order.name: order.release for order in plant.shop.orders}
    for name, runs in by_lot.items():
        _check_lot(plant, runs, releases.get(name, 0.0), slack)
    rows = {(row.machine, row.from_family, row.to_family): row.time for row in plant.shop.changeovers}
    for runs in by_machine.values():
        _check_machine(plant, runs, rows, slack)
    if plant.keeps_one_sequence:
        check_one_sequence(list(by_machine.values()), slack)
    _check_amounts(plant, quantities, {name: runs[0] for name, runs in by_lot.items()})
    _check_limits(plant.shop, quantities, schedule)


def _mode_of(plant: DetailedPlant, run: ScheduledOperation) -> Mode:
    for mode in plant.routings[plant.shop.product_numbers[run.product]][run.step - 1]:
        machine = plant.shop.machines[mode.station]
        if machine.name == run.machine and 1 <= run.unit <= machine.count:
            return mode
    raise discarded(f"its schedule runs {run.lot} on a machine that cannot take it")


def _check_lot(plant: DetailedPlant, runs: Runs, release: float, slack: float) -> None:
    name, amount = runs[0].lot, runs[0].amount
    number = plant.shop.product_numbers[runs[0].product]
    if sorted(run.step for run in runs) != list(range(1, len(plant.routings[number]) + 1)):
        raise discarded(f"its schedule does not take {name} through each step once")
    runs = sorted(
        runs,
        key=lambda run: (run.start, run.end + _mode_of(plant, run).wait) if plant.is_open else (run.step,),
    )
    if runs[0].start < release - slack:
        raise discarded(f"its schedule works on {name} before its release")
    transfer = 0.0 if plant.is_open else plant.shop.products[number].transfer
    for run, next_run in pairwise(runs):
        mode, next_mode = _mode_of(plant, run), _mode_of(plant, next_run)
        batch = min(amount, transfer) if transfer > 0 and next_mode.time_per_unit > 0 else amount
        first_batch_arrives = run.start + run.setup + mode.time_per_unit * batch + mode.wait
        earliest_end = run.end + mode.wait + next_mode.time_per_unit * batch
        if next_run.start < first_batch_arrives - slack or next_run.end < earliest_end - slack:
            raise discarded(f"its schedule works on {name} before it has arrived")


def _check_machine(
    plant: DetailedPlant, runs: Runs, rows: Mapping[tuple[str, str, str], float], slack: float
) -> None:
    machine = plant.shop.machines[_mode_of(plant, runs[0]).station]
    free, family, product, step = 0.0, machine.set_for, None, 0
    for run in runs:
        mode = _mode_of(plant, run)
        new_family = plant.families[plant.shop.product_numbers[run.product]]
        changeover = (
            _changeover(rows, machine.name, family, new_family) if family and product != run.product else 0
        )
        setup = 0.0 if (product, step) == (run.product, run.step) else mode.setup
        duration = setup + mode.time_per_unit * run.amount
        if (run.changeover, run.setup) != (changeover, setup) or abs(run.end - run.start - duration) > slack:
            raise discarded(f"its schedule gives {run.lot} the wrong time on {run.machine}")
        if run.start < free + changeover - slack:
            raise discarded("its schedule has overlapping lots")
        free, family, product, step = run.end, new_family, run.product, run.step


def _changeover(rows: Mapping[tuple[str, str, str], float], machine: str, old: str, new: str) -> float:
    pairs = [(old, new)] if old == new else [(old, new), (old, ANY), (ANY, new), (ANY, ANY)]
    keys = [(name, *pair) for name in (machine, ANY) for pair in pairs]
    return next((rows[key] for key in keys if key in rows), 0.0)


def _check_amounts(
    plant: DetailedPlant, quantities: Mapping[str, float], lots: dict[str, ScheduledOperation]
) -> None:
    shop = plant.shop
    ordered: dict[str, float] = defaultdict(float)
    for order in shop.orders:
        run = lots.pop(order.name, None)
        has_steps = bool(plant.routings[shop.product_numbers[order.product]])
        if has_steps and (run.amount != order.quantity if run else order.is_firm):
            raise discarded(f"its plan does not make {order.name} as ordered")
        ordered[order.product] += run.amount if run else 0.0
    free_lots = defaultdict(list)
    for run in lots.values():
        free_lots[run.product].append(run.amount)

    for product, routing, step in zip(shop.products, plant.routings, plant.steps.tolist(), strict=True):
        if not routing:
            # It has no schedule to be held against.
            continue
        amounts = free_lots[product.name]
        total = sum(amounts)
        slack = CHECK_TOLERANCE * max(quantities[product.name], product.minimum)
        is_allowed = (
            len(amounts) <= product.lots and product.minimum - slack <= total <= product.maximum + slack
        )
        is_allowed &= abs(ordered[product.name] + total - quantities[product.name]) <= slack
        for amount in amounts:
            is_off_step = step > 0 and abs(amount - step * round(amount / step)) > slack
            is_allowed &= amount >= product.min_lot - slack and not is_off_step
        if not is_allowed:
            raise discarded(f"its plan breaks the limit on {product.name}")


def _check_limits(shop: Shop, quantities: Mapping[str, float], schedule: Runs) -> None:
    work = defaultdict(list)
    for run in schedule:
        work[run.machine].append(run.changeover + run.end - run.start)
    parts = [work[machine.name] for machine in shop.machines]
    for resource in range(len(shop.resources)):
        parts.append([product.uses[resource] * quantities[product.name] for product in shop.products])
    for limit, own in zip(shop.limits, parts, strict=True):
        slack = CHECK_TOLERANCE * sum(map(abs, own))
        if not limit.required - slack <= sum(own) <= limit.available + slack:
            raise discarded(f"its plan breaks the limit on {limit.name}")
