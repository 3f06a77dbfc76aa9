"""What makes an order late, as its plan's schedule shows it, and how two plans differ in lateness."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from goalprog.engine.closed_time import begun_in, machine_hours
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import OperationTimes, modes_used, operation_times
from goalprog.whatif.order_needs import OrderNeeds
from models.plan import ScheduledOperation
from models.plant.orders import Mode, Order
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE, OPTIMAL_GAP

# Between plans that are not both proven, a difference under this share of the lateness may be the search's
# noise. Their gaps cannot tell, since a gap compares only plans that are no later.
LATENESS_NOISE = 0.01


@dataclass
class Queue:
    """The time that an order spends waiting for one station while that is open, over all its visits."""

    machine: str
    length: float = 0.0
    # The operations that go first while it waits, in the order in which they run.
    ahead: list[ScheduledOperation] = field(default_factory=list)
    # The part of the wait for which the machine is being changed over.
    changeovers: float = 0.0
    # The lots among those ahead that had begun before the plan was updated, and so could not give way.
    begun: set[str] = field(default_factory=set)


class Standstill(NamedTuple):
    """The time that an order spends at one station while that is down, or while it has no shift."""

    machine: str
    is_downtime: bool
    length: float


class Past(NamedTuple):
    """What an updated plan could no longer change about an order."""

    now: float
    # For how long it has lain between its steps by now.
    waited: float
    # Its steps that had begun, in order.
    begun: list[ScheduledOperation]
    has_begun_all: bool


@dataclass(frozen=True)
class LateOrder:
    """A late order, with what its time goes on between its release and being ready."""

    order: Order
    ready: float
    late: float
    # No plan does the order's own work in less time.
    least_work: float
    # No plan has it ready before this.
    soonest_ready: float
    # In both, the longest comes first.
    queues: list[Queue]
    standstills: list[Standstill]
    # None unless the plan is an update.
    past: Past | None
    # Those of the step after which it is ready, if it has any step.
    last_times: OperationTimes | None

    @property
    def time_allowed(self) -> float:
        """The time from its release to its due date."""
        return self.order.due - self.order.release

    @property
    def is_hopeless(self) -> bool:
        """Whether its own work makes it late in every plan."""
        return self.least_work > self.time_allowed + CHECK_TOLERANCE * self.ready

    @property
    def is_out_of_reach(self) -> bool:
        """Whether it is late in every plan, counting the machines' hours and the time that has passed."""
        return self.soonest_ready > self.order.due + CHECK_TOLERANCE * self.ready

    @property
    def time_lost(self) -> float:
        """The time for which it waits, for whatever reason."""
        waited = self.past.waited if self.past else 0.0
        at_closed_machines = sum(standstill.length for standstill in self.standstills)
        return waited + at_closed_machines + sum(queue.length for queue in self.queues)

    @property
    def own_work(self) -> float:
        """The time that it takes in this plan, apart from waiting for machines."""
        return max(0.0, self.ready - self.order.release - self.time_lost)


def late_orders(shop: Shop, plan: Plan) -> list[LateOrder]:
    """Return the plan's late orders. Promises come before orders with a late cost, and the latest first."""
    if not any(result.late for result in plan.orders):
        return []
    needs = OrderNeeds(shop)
    schedule = _Schedule(shop, plan)
    found = []
    for order, result in zip(shop.orders, plan.orders, strict=True):
        if result.late and result.ready is not None:
            late = LateOrder(
                order,
                result.ready,
                result.late,
                needs.least_work(order),
                needs.soonest_ready(order),
                schedule.queues_of(order),
                schedule.standstills_of(order),
                schedule.past_of(order),
                schedule.last_times_of(order),
            )
            found.append(late)
    return sorted(found, key=lambda late: (not late.order.is_promise, -late.late))


def longest_queues(late: list[LateOrder]) -> list[str]:
    """Return the machines that these orders wait for, starting with the one where they wait longest."""
    lengths: dict[str, float] = defaultdict(float)
    for order in late:
        for queue in order.queues:
            lengths[queue.machine] += queue.length
        for standstill in order.standstills:
            lengths[standstill.machine] += standstill.length
    return sorted(lengths, key=lambda machine: -lengths[machine])


class _Schedule:
    """A plan's operations by lot and by machine, each in the order in which they run."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop = shop
        self._rounding = CHECK_TOLERANCE * plan.makespan
        self._now = shop.earlier.now if shop.earlier else 0.0
        self._begun = begun_in(shop, plan.schedule)
        self._machines = machine_hours(shop)
        self._times = dict(zip(plan.schedule, operation_times(shop, plan), strict=True))
        self._of_lot: dict[str, list[tuple[ScheduledOperation, Mode]]] = defaultdict(list)
        self._on_machine: dict[tuple[str, int], list[ScheduledOperation]] = defaultdict(list)
        with_modes = zip(plan.schedule, modes_used(shop, plan), strict=True)
        for operation, mode in sorted(with_modes, key=lambda pair: (pair[0].start, pair[0].end)):
            self._of_lot[operation.lot].append((operation, mode))
            self._on_machine[operation.machine, operation.unit].append(operation)

    def queues_of(self, order: Order) -> list[Queue]:
        """Return where the order waits for a machine from now on, with the longest wait first."""
        queues: dict[str, Queue] = {}
        for operation, arrival in self._arrivals(order):
            queue = queues.setdefault(operation.machine, Queue(operation.machine))
            self._add_wait(queue, operation, max(arrival, self._now))
        real_queues = [queue for queue in queues.values() if queue.length > self._rounding]
        return sorted(real_queues, key=lambda queue: -queue.length)

    def standstills_of(self, order: Order) -> list[Standstill]:
        """Return where a closed machine keeps a step from starting, or makes it pause."""
        lengths: dict[tuple[str, bool], float] = defaultdict(float)
        # Steps that overlap may stand still at the same time, which the order loses only once.
        counted_until = 0.0
        for operation, arrival in self._arrivals(order):
            machine = self._machines[operation.machine, operation.unit]
            begin = max(arrival, counted_until, min(self._now, operation.start))
            counted_until = end = max(begin, operation.end)
            down = machine.down_time(begin, end)
            lengths[operation.machine, True] += down
            lengths[operation.machine, False] += end - begin - machine.open_time(begin, end) - down
        found = [Standstill(*cause, length) for cause, length in lengths.items() if length > self._rounding]
        return sorted(found, key=lambda standstill: -standstill.length)

    def past_of(self, order: Order) -> Past | None:
        """Return what had become of the order by now, if the plan is an update."""
        if not self._shop.earlier:
            return None
        arrivals = self._arrivals(order)
        waited = sum(max(0.0, min(self._now, operation.start) - arrival) for operation, arrival in arrivals)
        begun = [operation for operation, _ in arrivals if operation in self._begun]
        if waited <= self._rounding:
            waited = 0.0
        return Past(self._now, waited, begun, has_begun_all=len(begun) == len(arrivals) > 0)

    def last_times_of(self, order: Order) -> OperationTimes | None:
        """Return the times around the order's last step."""
        steps = self._of_lot[order.name]
        return self._times[steps[-1][0]] if steps else None

    def _arrivals(self, order: Order) -> list[tuple[ScheduledOperation, float]]:
        """Return each of the order's operations, with the time at which its first batch is there."""
        timetable = self._shop.hours
        batch = self._shop.products[self._shop.product_numbers[order.product]].transfer
        arrivals = []
        arrival = order.release
        for operation, mode in self._of_lot[order.name]:
            arrivals.append((operation, arrival))
            times = self._times[operation]
            arrival = times.ready
            if 0 < batch < order.quantity:
                first_done = min(
                    operation.end, times.hours.after(times.work_start, mode.time_per_unit * batch)
                )
                arrival = timetable.plant.worked_by(timetable.rested(operation.start, first_done, mode.wait))
        return arrivals

    def _add_wait(self, queue: Queue, operation: ScheduledOperation, arrival: float) -> None:
        """Add the machine's open time from a lot's arrival until the machine is ready for it."""
        machine = self._machines[operation.machine, operation.unit]
        lane = self._on_machine[operation.machine, operation.unit]
        earlier = lane[: lane.index(operation)]
        free_at = self._changeover_from(operation, max((other.end for other in earlier), default=0.0))
        # A lot that moves in batches may come back to a machine that is still working on it.
        arrival = max([arrival, *(other.end for other in earlier if other.lot == operation.lot)])
        ready_at = min(operation.start, machine.hours.after(free_at, operation.changeover))
        if ready_at <= arrival + self._rounding:
            return
        queue.length += machine.open_time(arrival, ready_at)
        ahead = [other for other in earlier if other.end > arrival + self._rounding]
        queue.ahead += ahead
        queue.begun.update(other.lot for other in ahead if other in self._begun)
        free_at = 0.0
        for other in (*earlier, operation):
            if other.changeover and other.start > arrival:
                begins = self._changeover_from(other, free_at)
                done_by_arrival = machine.open_time(begins, max(begins, arrival))
                queue.changeovers += max(0.0, other.changeover - done_by_arrival)
            free_at = other.end

    def _changeover_from(self, operation: ScheduledOperation, free_at: float) -> float:
        """Return when a changeover can begin: once its machine is free, and only if need be before now."""
        return max(free_at, min(self._now, self._times[operation].changeover_start))


def lateness_change(old: Plan, new: Plan) -> float:
    """Return by how much the new plan's promises are later, or 0 if the search cannot tell the difference."""
    change = new.lateness - old.lateness
    noise = CHECK_TOLERANCE * max(old.makespan, new.makespan)
    if max(old.gap, new.gap) > OPTIMAL_GAP:
        noise = max(noise, LATENESS_NOISE * min(old.lateness, new.lateness))
    return change if abs(change) > noise else 0.0


def names_of_late(plan: Plan) -> list[str]:
    """Return the names of the late orders, with or without a late cost. The latest comes first."""
    late = {result.order: result.late for result in plan.orders if result.late}
    return sorted(late, key=lambda name: -late[name])
