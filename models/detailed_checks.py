"""The check of every plan of a detailed plant against its tables, before anyone sees it.

It reads the tables' own rows and the finished schedule, and shares no arithmetic with the timing function.
"""

import math
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import islice, pairwise

from models.checks import check_one_sequence, discarded
from models.detailed.earlier_runs import is_as_ordered
from models.detailed.plant import DetailedPlant
from models.plan import ScheduledOperation
from models.plant.orders import ANY, Mode
from models.tolerances import CHECK_TOLERANCE

Runs = Sequence[ScheduledOperation]
# Of a lot that is passed on in batches for years, only the first so many open periods are checked.
MOST_PERIODS_CHECKED = 1000


def check_detailed(plant: DetailedPlant, quantities: Mapping[str, float], schedule: Runs) -> None:
    """Raise SolverError unless the plan keeps every rule and every limit.

    What has been settled on the floor is a fact, so only the work after it is held to the rules about time.
    """
    if not all(math.isfinite(run.end) and run.start >= 0 for run in schedule):
        raise discarded("its schedule has a lot that starts at no real time")
    slack = CHECK_TOLERANCE * max((run.end for run in schedule), default=0)
    settled = set(plant.underway.settled)
    if not settled <= set(schedule):
        raise discarded("its schedule changes what has begun")
    if any(run.start < plant.underway.now - slack for run in schedule if run not in settled):
        raise discarded("its schedule starts new work in the past")
    by_lot = defaultdict(list)
    by_machine = defaultdict(list)
    for run in schedule:
        by_lot[run.lot].append(run)
        if run not in settled:
            by_machine[run.machine, run.unit].append(run)
    # Of two settled operations that end together, the later one counts.
    last_settled = {
        (run.machine, run.unit): run for run in sorted(plant.underway.settled, key=lambda run: run.end)
    }

    for runs in by_lot.values():
        _check_lot(plant, runs, settled, slack)
    rows = {(row.machine, row.from_family, row.to_family): row.time for row in plant.shop.changeovers}
    for machine, runs in by_machine.items():
        _check_machine(plant, last_settled.get(machine), runs, rows, slack)
    if plant.keeps_one_sequence:
        check_one_sequence(list(by_machine.values()), slack)
    _check_amounts(plant, quantities, {name: runs[0] for name, runs in by_lot.items()})
    _check_limits(plant, quantities, schedule)


def _mode_of(plant: DetailedPlant, run: ScheduledOperation) -> Mode:
    for mode in plant.routings[plant.shop.product_numbers[run.product]][run.step - 1]:
        machine = plant.shop.machines[mode.station]
        if machine.name == run.machine and 1 <= run.unit <= machine.count:
            return mode
    raise discarded(f"its schedule runs {run.lot} on a machine that cannot take it")


def _rested(plant: DetailedPlant, run: ScheduledOperation) -> float:
    return plant.shop.hours.rested(run.start, run.end, _mode_of(plant, run).wait)


def _check_lot(
    plant: DetailedPlant, runs: Runs, settled: Container[ScheduledOperation], slack: float
) -> None:
    shop = plant.shop
    name, amount = runs[0].lot, runs[0].amount
    number = shop.product_numbers[runs[0].product]
    if sorted(run.step for run in runs) != list(range(1, len(plant.routings[number]) + 1)):
        raise discarded(f"its schedule does not take {name} through each step once")
    order = shop.orders_by_name.get(name)
    if order and any(run.start < order.release - slack for run in runs if run not in settled):
        raise discarded(f"its schedule works on {name} before its release")

    def turn(run: ScheduledOperation) -> tuple[float, ...]:
        if not plant.is_open:
            return (run.step,)
        if run in settled:
            return (-math.inf, _rested(plant, run))
        return (run.start, _rested(plant, run))

    transfer = 0.0 if plant.is_open else shop.products[number].transfer
    for run, next_run in pairwise(sorted(runs, key=turn)):
        if next_run in settled:
            continue
        if 0 < transfer < amount and _mode_of(plant, next_run).time_per_unit > 0:
            has_arrived = _stays_behind(plant, run, next_run, transfer, slack)
        else:
            has_arrived = next_run.start >= shop.hours.plant.worked_by(_rested(plant, run)) - slack
        if not has_arrived:
            raise discarded(f"its schedule works on {name} before it has arrived")


def _stays_behind(
    plant: DetailedPlant, run: ScheduledOperation, next_run: ScheduledOperation, batch: float, slack: float
) -> bool:
    """Return whether a step starts after the first batch of the one before, and stays a batch behind it."""
    timetable = plant.shop.hours
    mode, next_mode = _mode_of(plant, run), _mode_of(plant, next_run)
    source = timetable.machines[mode.station][run.unit - 1]
    target = timetable.machines[next_mode.station][next_run.unit - 1]
    # These totals are of each machine's own open time.
    started = timetable.working[next_mode.station][next_run.unit - 1].worked_by(next_run.start)
    last_sent = _rested(plant, run) - mode.wait
    all_made = source.worked_by(last_sent)
    if mode.time_per_unit == 0:
        return started >= target.worked_by(last_sent + mode.wait) - slack
    first_made = max(0.0, all_made - mode.time_per_unit * (run.amount - batch))
    first_sent = source.moment_of(first_made)
    if started < target.worked_by(first_sent + mode.wait) - slack:
        return False

    # Between the moments at which either machine opens or closes, both go at a steady pace.
    periods = islice(source.open_between(first_sent, last_sent), MOST_PERIODS_CHECKED)
    moments = [moment for period in periods for moment in period]
    periods = islice(target.open_between(first_sent + mode.wait, last_sent + mode.wait), MOST_PERIODS_CHECKED)
    moments += [moment - mode.wait for period in periods for moment in period]
    for moment in (*moments, last_sent):
        units_free = (source.worked_by(moment) - first_made) / mode.time_per_unit
        work_done = target.worked_by(moment + mode.wait) - started - next_run.setup
        if work_done > next_mode.time_per_unit * units_free + slack * (
            1 + next_mode.time_per_unit / mode.time_per_unit
        ):
            return False
    return True


def _check_machine(
    plant: DetailedPlant,
    last_settled: ScheduledOperation | None,
    runs: Runs,
    rows: Mapping[tuple[str, str, str], float],
    slack: float,
) -> None:
    station = _mode_of(plant, runs[0]).station
    machine = plant.shop.machines[station]
    hours = plant.shop.hours.working[station][runs[0].unit - 1]

    def family_of(run: ScheduledOperation) -> str:
        return plant.families[plant.shop.product_numbers[run.product]]

    for before, run in zip([last_settled, *runs], runs, strict=False):
        mode = _mode_of(plant, run)
        family = family_of(before) if before else machine.set_for
        is_same_product = before is not None and before.product == run.product
        changeover = (
            0.0 if is_same_product or not family else _changeover(rows, machine.name, family, family_of(run))
        )
        setup = 0.0 if before and is_same_product and before.step == run.step else mode.setup
        duration = setup + mode.time_per_unit * run.amount
        open_time = hours.worked_by(run.end) - hours.worked_by(run.start)
        if (run.changeover, run.setup) != (changeover, setup) or abs(open_time - duration) > slack:
            raise discarded(f"its schedule gives {run.lot} the wrong time on {run.machine}")
        if hours.opening(run.start) > run.start + slack and duration > slack:
            raise discarded(f"its schedule starts {run.lot} while {run.machine} is closed")
        free = before.end if before else 0.0
        if (
            run.start < free - slack
            or hours.worked_by(run.start) < hours.worked_by(free) + changeover - slack
        ):
            raise discarded("its schedule has overlapping lots")


def _changeover(rows: Mapping[tuple[str, str, str], float], machine: str, old: str, new: str) -> float:
    pairs = [(old, new)] if old == new else [(old, new), (old, ANY), (ANY, new), (ANY, ANY)]
    keys = [(name, *pair) for name in (machine, ANY) for pair in pairs]
    return next((rows[key] for key in keys if key in rows), 0.0)


def _check_amounts(
    plant: DetailedPlant, quantities: Mapping[str, float], lots: dict[str, ScheduledOperation]
) -> None:
    shop = plant.shop
    # What is made of each product beside its free lots.
    ordered: dict[str, float] = defaultdict(float)
    for order in shop.orders:
        run = lots.pop(order.name, None)
        has_steps = bool(plant.routings[shop.product_numbers[order.product]])
        if has_steps and (not is_as_ordered(order, run.product, run.amount) if run else order.is_firm):
            raise discarded(f"its plan does not make {order.name} as ordered")
        ordered[order.product] += run.amount if run else 0.0
    free_lots = defaultdict(list)
    for name, run in lots.items():
        if name in plant.underway.lots:
            ordered[run.product] += run.amount
        else:
            free_lots[run.product].append(run.amount)

    for product, routing, step in zip(plant.products, plant.routings, plant.steps.tolist(), strict=True):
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


def _check_limits(plant: DetailedPlant, quantities: Mapping[str, float], schedule: Runs) -> None:
    shop = plant.shop
    work = defaultdict(list)
    for run in schedule:
        work[run.machine].append(run.changeover + run.setup + _mode_of(plant, run).time_per_unit * run.amount)
    parts = [work[machine.name] for machine in shop.machines]
    for resource in range(len(shop.resources)):
        parts.append([product.uses[resource] * quantities[product.name] for product in shop.products])
    for limit, own in zip(shop.limits, parts, strict=True):
        slack = CHECK_TOLERANCE * sum(map(abs, own))
        if not limit.required - slack <= sum(own) <= limit.available + slack:
            raise discarded(f"its plan breaks the limit on {limit.name}")
