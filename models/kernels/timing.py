"""The compiled timing function, the twin of `models/scheduling/timing.py`.

`earliest_end` is its one rule. The loops here apply it to a list of operations and to a sequence of lots, and
`disjunctive_graph.py` applies it to linked lists.
"""

from typing import NamedTuple

import numpy as np

from models.kernels.kernel import Floats, Numbers, Record, Records, copy, kernel, record_type
from models.plant.shop import Vector
from models.plant.workload import Workload

LOT = record_type(floats="amount batch ready", integers="operation_count", numbers="first_operation")
OPERATION = record_type(
    floats="duration delay start per_unit setup wait own_per_unit next_per_unit next_setup",
    integers="machine_count",
    numbers="lot first_machine",
)
# The fields that a search's state needs for `refresh`: how many rows of the heads and the tails are up to
# date.
FRESHNESS = "fresh_heads fresh_tails"


class Schedule(NamedTuple):
    """A workload's lots and operations as records, and the order in which they run."""

    lots: Records
    operations: Records
    # The lots that are made if all machines keep one sequence, and otherwise their operations.
    order: Numbers
    # Room to work in: when each machine is free. One more entry says when all lots so far are done.
    free: Floats
    # For one sequence only. Row k of the heads is `free` after the first k lots. Row k of the tails is the
    # time from each machine's first start among the last k lots until all of those are done.
    heads: Floats
    tails: Floats


def schedule_arrays(workload: Workload, amounts: Vector) -> Schedule:
    """Return the records of a workload with these amounts, and an order that is yet to be filled."""
    lots = np.zeros(workload.lot_count, LOT)
    lots["amount"] = amounts
    lots["batch"] = workload.layout.batches
    lots["operation_count"] = [len(route) for route in workload.routes]
    lots["first_operation"] = lots["operation_count"].cumsum() - lots["operation_count"]

    operations = np.zeros(workload.operation_count, OPERATION)
    operations["duration"], operations["delay"] = workload.durations_and_delays(
        workload.layout.values(amounts)
    )
    operations["per_unit"] = workload.per_unit
    operations["setup"] = workload.setups
    operations["wait"] = workload.waits
    for name, times in workload.overlaps._asdict().items():
        operations[name] = times
    operations["lot"] = workload.lot_of
    operations["first_machine"] = workload.first_machines
    operations["machine_count"] = workload.shop.counts[workload.station_of]

    order = np.zeros(max(workload.lot_count, workload.operation_count), np.uint32)
    free = np.zeros(workload.shop.counts.sum() + 1)
    heads = np.zeros((workload.lot_count + 1, len(free)))
    return Schedule(lots, operations, order, free, heads, heads.copy())


@kernel
def earliest_end(machine_free: float, lot_ready: float, duration: float) -> float:
    """Return when an operation ends. With time running backwards, this is its tail."""
    return max(machine_free, lot_ready) + duration


@kernel
def operations_of(lot: Record) -> range:
    """Return the numbers of a lot's operations."""
    return range(lot.first_operation, lot.first_operation + lot.operation_count)


@kernel
def set_amount(schedule: Schedule, lot: Record, amount: float) -> None:
    """Give a lot that is made another amount, with the durations and delays that follow from it."""
    lot.amount = amount
    rest = max(amount - lot.batch, 0.0)
    for number in operations_of(lot):
        operation = schedule.operations[number]
        operation.duration = operation.setup + operation.per_unit * amount
        if lot.batch > 0:
            overlap = min(
                operation.own_per_unit * rest, operation.next_per_unit * rest + operation.next_setup
            )
            operation.delay = operation.wait - overlap
        else:
            operation.delay = operation.wait


@kernel
def time_operations(schedule: Schedule, count: int) -> float:
    """Put the first operations of the order in turn on their machines, and return the makespan.

    At a station each takes the machine where it starts first, and of several the one freed last.
    """
    free = schedule.free
    free[:] = 0
    for lot in schedule.lots:
        lot.ready = 0
    makespan = 0.0
    for place in range(count):
        operation = schedule.operations[schedule.order[place]]
        lot = schedule.lots[operation.lot]
        machine = _best_machine(free, operation, lot.ready)
        end = earliest_end(free[machine], lot.ready, operation.duration)
        operation.start = end - operation.duration
        free[machine] = end
        lot.ready = end + operation.delay
        makespan = max(makespan, lot.ready)
    return makespan


@kernel
def _best_machine(free: Floats, operation: Record, arrival: float) -> np.uint32:
    best = operation.first_machine
    best_free = free[best]
    for unit in range(1, operation.machine_count):
        other = np.uint32(operation.first_machine + unit)
        other_free = free[other]
        wastes_less = (best_free < other_free) & (other_free <= arrival)
        starts_sooner = (arrival < best_free) & (other_free < best_free)
        if wastes_less | starts_sooner:
            best = other
            best_free = other_free
    return best


@kernel
def time_lot(schedule: Schedule, lot: Record, free: Floats) -> None:
    """Run one more lot of a common sequence after those that left the machines at the times in `free`."""
    ready = 0.0
    for number in operations_of(lot):
        operation = schedule.operations[number]
        end = earliest_end(free[operation.first_machine], ready, operation.duration)
        free[operation.first_machine] = end
        ready = end + operation.delay
    free[-1] = max(free[-1], ready)


@kernel
def _time_lot_backwards(schedule: Schedule, lot: Record, needed: Floats) -> None:
    tail = 0.0
    for step in range(lot.operation_count - 1, -1, -1):
        operation = schedule.operations[lot.first_operation + step]
        tail = earliest_end(needed[operation.first_machine], tail + operation.delay, operation.duration)
        needed[operation.first_machine] = tail


@kernel
def refresh(schedule: Schedule, count: int, same_at_front: int, same_at_back: int, state: Record) -> None:
    """Bring the heads of the first lots, and the tails of the last, of a sequence of `count` up to date."""
    width = len(schedule.free)
    while state.fresh_heads < same_at_front:
        lot = schedule.lots[schedule.order[state.fresh_heads]]
        state.fresh_heads += 1
        copy(schedule.heads[state.fresh_heads - 1], schedule.heads[state.fresh_heads], width)
        time_lot(schedule, lot, schedule.heads[state.fresh_heads])
        state.work -= width
    while state.fresh_tails < same_at_back:
        lot = schedule.lots[schedule.order[count - 1 - state.fresh_tails]]
        state.fresh_tails += 1
        copy(schedule.tails[state.fresh_tails - 1], schedule.tails[state.fresh_tails], width)
        _time_lot_backwards(schedule, lot, schedule.tails[state.fresh_tails])
        state.work -= width


@kernel
def time_middle(
    schedule: Schedule, count: int, same_at_front: int, same_at_back: int, state: Record
) -> float:
    """Return the makespan of a common sequence in which so many lots at each end have not changed."""
    refresh(schedule, count, same_at_front, same_at_back, state)
    free = schedule.free
    copy(schedule.heads[same_at_front], free, len(free))
    for place in range(same_at_front, count - same_at_back):
        time_lot(schedule, schedule.lots[schedule.order[place]], free)
    makespan = 0.0
    for machine in range(len(free)):
        makespan = max(makespan, free[machine] + schedule.tails[same_at_back, machine])
    state.work -= len(free) * (1 + count - same_at_front - same_at_back)
    return makespan
