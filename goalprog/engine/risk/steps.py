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
from models.tolerances import CHECK_TOLERANCE

# A station's name, and the number of one of its machines from 1.
Lane = tuple[str, int]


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
    # An operation that the floor has begun waits for nothing.
    is_begun: bool

    @property
    def is_finished(self) -> bool:
        """Whether the floor has finished it, so that it does not vary."""
        return self.is_begun and self.work == 0


def steps_of(shop: Shop, shop_type: str, schedule: Sequence[ScheduledOperation]) -> list[Step]:
    """Return the steps of a schedule of a shop that is run as the named type."""
    maker = _StepMaker(shop, shop_type, schedule)
    for operation in sorted(schedule, key=attrgetter("start")):
        maker.add(operation)
    return maker.steps


class _StepMaker:
    """Takes a schedule's operations by their starts."""

    def __init__(self, shop: Shop, shop_type: str, schedule: Sequence[ScheduledOperation]) -> None:
        self._shop = shop
        self._is_open = shop_type == "open"
        self._stations = {machine.name: station for station, machine in enumerate(shop.machines)}
        self._machines: dict[Lane, Machine] = {}
        self._last_on_machine: dict[Lane, int] = {}
        self._last_of_lot: dict[str, int] = {}
        self.steps: list[Step] = []

        self._now = 0.0
        self._begun: set[tuple[str, int]] = set()
        # The product that the earlier plan had next on each machine.
        self._expected: dict[Lane, str] = {}
        if shop.earlier:
            self._now = shop.earlier.now
            started = (run for run in schedule if run.start < self._now * (1 - CHECK_TOLERANCE))
            self._begun = shop.earlier.reported_as_begun() | {(run.lot, run.step) for run in started}
            for run in sorted(shop.earlier.operations, key=attrgetter("start")):
                if (run.lot, run.step) not in self._begun:
                    self._expected.setdefault((run.machine, run.unit), run.product)

    def add(self, operation: ScheduledOperation) -> None:
        """Append an operation's step."""
        shop, steps = self._shop, self.steps
        lane = operation.machine, operation.unit
        machine = self._machine_of(lane)
        mode = mode_of(shop, operation, self._stations[operation.machine])
        batch = 0.0 if self._is_open else shop.products[shop.product_numbers[operation.product]].transfer
        is_begun = (operation.lot, operation.step) in self._begun
        if is_begun:
            hours = machine.working.hours
            earliest = max(self._now, operation.start)
            work = max(0.0, hours.worked_by(operation.end) - hours.worked_by(earliest))
        else:
            earliest = self._earliest_start(operation, machine)
            work = operation.setup + mode.time_per_unit * operation.amount
        after_machine = self._last_on_machine.get(lane, NONE)
        after_lot = self._last_of_lot.get(operation.lot, NONE)
        rest = max(0.0, operation.amount - batch) if batch else 0.0
        step = Step(operation, mode, machine, after_machine, after_lot, work, earliest, rest, is_begun)

        # What the floor has done ahead of the plan does not end the work or the wait that is still going on.
        if not (is_begun and after_machine != NONE and operation.end < steps[after_machine].operation.end):
            self._last_on_machine[lane] = len(steps)
        if not (is_begun and after_lot != NONE and self._comes_before(step, steps[after_lot])):
            self._last_of_lot[operation.lot] = len(steps)
        steps.append(step)

    def _comes_before(self, step: Step, other: Step) -> bool:
        """Return whether a lot goes on from the other of two begun steps."""
        if self._is_open:
            return step.operation.end + step.mode.wait < other.operation.end + other.mode.wait
        return step.operation.step < other.operation.step

    def _machine_of(self, lane: Lane) -> Machine:
        if lane not in self._machines:
            timetable = self._shop.hours
            station, unit = self._stations[lane[0]], lane[1] - 1
            working, resting = timetable.working[station][unit], timetable.machines[station][unit]
            self._machines[lane] = Machine(open_time_of(working), open_time_of(resting))
        return self._machines[lane]

    def _earliest_start(self, operation: ScheduledOperation, machine: Machine) -> float:
        """Return the start that an operation's release, the time now and its changeover allow."""
        order = self._shop.orders_by_name.get(operation.lot)
        earliest = max(self._now, order.release if order else 0.0)
        if operation.changeover == 0:
            return earliest
        # Only a changeover to the family that the earlier plan had next can be under way already.
        expected = self._expected.get((operation.machine, operation.unit), "")
        is_under_way = self._family_of(expected) == self._family_of(operation.product)
        changed_over = machine.working.hours.after(0.0 if is_under_way else self._now, operation.changeover)
        return max(earliest, min(changed_over, operation.start))

    def _family_of(self, product: str) -> str:
        number = self._shop.product_numbers.get(product)
        return product if number is None else self._shop.products[number].family or product
