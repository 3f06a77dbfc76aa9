"""What each machine has to do, in order."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import OperationTimes, modes_used, operation_times
from goalprog.presentation.accounts import lot_labels, machine_labels
from goalprog.presentation.orders import PlannedOrder, planned_orders
from goalprog.tables.draft import free_name
from models.plan import ScheduledOperation
from models.plant.orders import Mode
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE


class Handover(NamedTuple):
    """How a lot goes from one machine to the next, which starts on it before all of it has arrived."""

    batch: float
    sender: str
    receiver: str
    # The working time at which the first batch comes off the sender. Any wait follows.
    first_done: float


@dataclass(frozen=True)
class Job:
    """One operation, with what the machine's operator needs to know about its lot."""

    operation: ScheduledOperation
    times: OperationTimes
    mode: Mode
    # The lot's order, or None for a lot that is made beside the orders.
    planned: PlannedOrder | None
    # What is written beside the product to say which lot this is, if anything.
    lot_label: str
    # This is empty if the lot is finished here.
    next_machine: str
    # The end of the machine's job before this one.
    machine_free: float
    # A changeover starts as soon as it can, without waiting for the lot. Without one, this is `machine_free`.
    changeover_starts: float
    # The family that the machine was last ready for, and this lot's.
    families: tuple[str, str]
    # These are given only where the schedule relies on batches. Elsewhere the lot may as well move whole.
    batches_in: Handover | None = None
    batches_out: Handover | None = None

    @property
    def wait(self) -> float:
        """How long the lot rests before it goes on."""
        return self.mode.wait

    @property
    def changeover_ends(self) -> float:
        """The time from which the machine is ready for this lot's family."""
        return self.times.hours.after(self.changeover_starts, self.operation.changeover)

    @property
    def changeover_title(self) -> str:
        """The changeover in words, such as "Changeover from White to Black"."""
        before, after = self.families
        if before == after:
            return f"Changeover within {after}"
        return f"Changeover from {before} to {after}"

    @property
    def setup_ends(self) -> float:
        """The time at which the set-up is over."""
        return self.times.work_start

    @property
    def work_starts(self) -> float:
        """The time at which the work begins. The machine may be closed between the set-up and then."""
        return min(self.operation.end, self.times.hours.opening(self.setup_ends))

    @property
    def has_work(self) -> bool:
        """Whether there is more to the job than its set-up. An oven, for one, has only a set-up."""
        if not self.operation.setup:
            return True
        return self.operation.end - self.setup_ends > CHECK_TOLERANCE * self.operation.end


class _Visit(NamedTuple):
    """A lot's stay on one machine."""

    operation: ScheduledOperation
    times: OperationTimes
    mode: Mode
    machine: str


def machine_names(shop: Shop) -> dict[tuple[str, int], str]:
    """Return a name for each single machine, such as "Bench #2", by its station's name and its number."""
    names = {}
    labels = machine_labels(shop)
    taken = list(labels.values())
    for station, count in zip(shop.machines, shop.counts.tolist(), strict=True):
        for number in range(1, count + 1):
            label = labels[station.name]
            name = label if count == 1 else free_name(f"{label} #{number}", taken)
            taken.append(name)
            names[station.name, number] = name
    return names


def jobs_of(shop: Shop, plan: Plan) -> dict[str, list[Job]]:
    """Return each machine's jobs from first to last, by the machine's name."""
    names = machine_names(shop)
    labels = lot_labels(shop, plan)
    orders = {planned.order.name: planned for planned in planned_orders(shop, plan)}
    family_of = {product.name: product.family or product.name for product in shop.products}
    first_families = {station.name: station.set_for for station in shop.machines}
    machines = [names[operation.machine, operation.unit] for operation in plan.schedule]
    visits = list(map(_Visit, plan.schedule, operation_times(shop, plan), modes_used(shop, plan), machines))
    visits.sort(key=lambda visit: (visit.operation.start, visit.operation.end, visit.operation.step))

    next_machines: dict[ScheduledOperation, str] = {}
    batches_in: dict[ScheduledOperation, Handover | None] = {}
    batches_out: dict[ScheduledOperation, Handover | None] = {}
    for visit, next_visit in _successive(visits):
        next_machines[visit.operation] = next_visit.machine
        batches_out[visit.operation] = batches_in[next_visit.operation] = _handover(shop, visit, next_visit)

    jobs: dict[str, list[Job]] = {name: [] for name in names.values()}
    # When each machine is free, and the family that it is then set for.
    left_as: dict[str, tuple[float, str]] = {}
    for operation, times, mode, machine in visits:
        machine_free, last_family = left_as.get(machine, (0.0, first_families[operation.machine]))
        # A job that is reported as done ahead of its plan does not end one that is still running.
        if operation.end >= machine_free:
            left_as[machine] = operation.end, family_of[operation.product]
        job = Job(
            operation,
            times,
            mode,
            planned=orders.get(operation.lot),
            lot_label=labels[operation.lot],
            next_machine=next_machines.get(operation, ""),
            machine_free=machine_free,
            changeover_starts=_changeover_start(shop, operation, times, machine_free, family_of),
            families=(last_family, family_of[operation.product]),
            batches_in=batches_in.get(operation),
            batches_out=batches_out.get(operation),
        )
        jobs[machine].append(job)
    return jobs


def _successive(visits: list[_Visit]) -> list[tuple[_Visit, _Visit]]:
    """Return each visit together with its lot's next one. The visits must be in the order of time."""
    by_lot: dict[str, list[_Visit]] = {}
    for visit in visits:
        by_lot.setdefault(visit.operation.lot, []).append(visit)
    return [pair for route in by_lot.values() for pair in pairwise(route)]


def _handover(shop: Shop, visit: _Visit, next_visit: _Visit) -> Handover | None:
    """Return the batches between two visits, or None if the whole lot is there when the second starts."""
    operation, hours = visit.operation, visit.times.hours
    batch = shop.products[shop.product_numbers[operation.product]].transfer
    overlap = visit.times.ready - next_visit.operation.start
    if not 0 < batch < operation.amount or overlap <= CHECK_TOLERANCE * visit.times.ready:
        return None
    # Counting back from the end also holds for a job that was reported to be behind or ahead.
    worked = hours.worked_by(operation.end) - visit.mode.time_per_unit * (operation.amount - batch)
    first_done = max(visit.times.work_start, hours.moment_of(max(0.0, worked)))
    return Handover(batch, visit.machine, next_visit.machine, first_done)


def _changeover_start(
    shop: Shop,
    operation: ScheduledOperation,
    times: OperationTimes,
    machine_free: float,
    family_of: dict[str, str],
) -> float:
    if not operation.changeover:
        return machine_free
    soonest = times.hours.opening(machine_free)
    earlier = shop.earlier
    if not (earlier and soonest < earlier.now <= operation.start):
        return soonest
    # The machine has been standing idle. It has changed over only for the family that was to come next.
    was_to_come = [
        was
        for was in earlier.operations
        if (was.machine, was.unit) == (operation.machine, operation.unit)
        and was.start >= machine_free - earlier.precision
    ]
    was_next = min(was_to_come, key=lambda was: was.start, default=None)
    if was_next and family_of.get(was_next.product) == family_of[operation.product]:
        return soonest
    return min(times.hours.opening(earlier.now), times.changeover_start)
