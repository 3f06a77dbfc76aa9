"""A schedule as a replay takes it: each operation's planned lengths, and what it waits for."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from goalprog.engine.plan_times import mode_of
from goalprog.engine.risk.open_time import OpenTime, open_time_of
from models.plant.lots import NONE
from models.plant.orders import Mode
from models.plant.scheduled import ScheduledOperation
from models.plant.shop import Shop


class Machine(NamedTuple):
    """One machine's hours on the two scales of a timetable."""

    working: OpenTime
    resting: OpenTime


class Step(NamedTuple):
    """One operation of a replay. Steps are listed so that each comes after all that it waits for."""

    operation: ScheduledOperation
    mode: Mode
    machine: Machine
    # The places in the list of the step before it on its machine, and of the one before it in its lot.
    after_machine: int
    after_lot: int
    # Its set-up and work together, as far as they are still to be done.
    work: float
    # The time before which that work cannot begin, however soon its machine and its lot are ready.
    earliest: float
    # The amount that follows its first transfer batch, or 0 if the lot moves whole.
    rest: float
    # An operation that the floor has begun waits for nothing, and one that it has finished does not vary.
    is_begun: bool
    is_finished: bool


def steps_of(shop: Shop, shop_type: str, schedule: Sequence[ScheduledOperation]) -> list[Step]:
    """Return the steps of a schedule of a shop that is run as the named type."""
    stations = {machine.name: station for station, machine in enumerate(shop.machines)}
    now = shop.earlier.now if shop.earlier else 0.0
    reported = shop.earlier.reported_as_begun() if shop.earlier else set()
    machines: dict[tuple[int, int], Machine] = {}
    last_on_machine: dict[tuple[int, int], int] = {}
    last_of_lot: dict[str, int] = {}
    steps: list[Step] = []
    for place, operation in enumerate(sorted(schedule, key=attrgetter("start"))):
        lane = stations[operation.machine], operation.unit - 1
        if lane not in machines:
            machines[lane] = _machine_of(shop, *lane)
        machine = machines[lane]
        mode = mode_of(shop, operation, lane[0])
        batch = (
            0.0 if shop_type == "open" else shop.products[shop.product_numbers[operation.product]].transfer
        )
        is_begun = operation.start < now or (operation.lot, operation.step) in reported
        if is_begun:
            hours = machine.working.hours
            earliest = max(now, operation.start)
            work = max(0.0, hours.worked_by(operation.end) - hours.worked_by(earliest))
        else:
            earliest = _earliest_start(shop, operation, machine, now)
            work = operation.setup + mode.time_per_unit * operation.amount
        steps.append(
            Step(
                operation,
                mode,
                machine,
                last_on_machine.get(lane, NONE),
                last_of_lot.get(operation.lot, NONE),
                work,
                earliest,
                max(0.0, operation.amount - batch) if batch else 0.0,
                is_begun,
                is_finished=is_begun and work == 0,
            )
        )
        before = last_on_machine.get(lane)
        # What is done ahead of the plan does not end the work that is still going on.
        if before is None or operation.end >= steps[before].operation.end:
            last_on_machine[lane] = place
        before = last_of_lot.get(operation.lot)
        if (
            before is None
            or shop_type != "open"
            or not is_begun
            or _rests_longer(steps[place], steps[before])
        ):
            last_of_lot[operation.lot] = place
    return steps


def _rests_longer(step: Step, other: Step) -> bool:
    return step.operation.end + step.mode.wait >= other.operation.end + other.mode.wait


def _machine_of(shop: Shop, station: int, unit: int) -> Machine:
    timetable = shop.hours
    return Machine(
        open_time_of(timetable.working[station][unit]), open_time_of(timetable.machines[station][unit])
    )


def _earliest_start(shop: Shop, operation: ScheduledOperation, machine: Machine, now: float) -> float:
    """Return the start that an operation's release allows, and a changeover that begins now."""
    order = shop.orders_by_name.get(operation.lot)
    release = order.release if order else 0.0
    if operation.changeover == 0:
        return max(now, release)
    # A plan that starts it sooner than that has its changeover under way already.
    changed_over = min(operation.start, machine.working.hours.after(now, operation.changeover))
    return max(changed_over, release)
