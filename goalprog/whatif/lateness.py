"""What makes an order late, as its plan's schedule shows it, and how two plans differ in lateness."""

from collections import defaultdict
from dataclasses import dataclass, field

from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import modes_used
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
    """The time that an order spends waiting for one station, over all its visits."""

    machine: str
    length: float = 0.0
    # The operations that go first while it waits, in the order in which they run.
    ahead: list[ScheduledOperation] = field(default_factory=list)
    # The part of the wait for which the machine is being changed over.
    changeovers: float = 0.0


@dataclass(frozen=True)
class LateOrder:
    """A late order, with what its time goes on between its release and being ready."""

    order: Order
    ready: float
    late: float
    # No plan does the order's own work in less time.
    least_work: float
    # The longest comes first.
    queues: list[Queue]

    @property
    def time_allowed(self) -> float:
        """The time from its release to its due date."""
        return self.order.due - self.order.release

    @property
    def is_hopeless(self) -> bool:
        """Whether its own work makes it late in every plan."""
        return self.least_work > self.time_allowed + CHECK_TOLERANCE * self.ready

    @property
    def own_work(self) -> float:
        """The time that it takes in this plan, apart from waiting for machines."""
        return self.ready - self.order.release - sum(queue.length for queue in self.queues)


def late_orders(shop: Shop, plan: Plan) -> list[LateOrder]:
    """Return the plan's late orders. Promises come before orders with a late cost, and the latest first."""
    if not any(result.late for result in plan.orders):
        return []
    needs = OrderNeeds(shop)
    schedule = _Schedule(shop, plan)
    found = []
    for order, result in zip(shop.orders, plan.orders, strict=True):
        if result.late and result.ready is not None:
            queues = schedule.queues_of(order)
            found.append(LateOrder(order, result.ready, result.late, needs.least_work(order), queues))
    return sorted(found, key=lambda late: (not late.order.is_promise, -late.late))


def longest_queues(late: list[LateOrder]) -> list[str]:
    """Return the machines that these orders wait for, starting with the one where they wait longest."""
    lengths: dict[str, float] = defaultdict(float)
    for order in late:
        for queue in order.queues:
            lengths[queue.machine] += queue.length
    return sorted(lengths, key=lambda machine: -lengths[machine])


class _Schedule:
    """A plan's operations by lot and by machine, each in the order in which they run."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop = shop
        self._rounding = CHECK_TOLERANCE * plan.makespan
        self._of_lot: dict[str, list[tuple[ScheduledOperation, Mode]]] = defaultdict(list)
        self._on_machine: dict[tuple[str, int], list[ScheduledOperation]] = defaultdict(list)
        with_modes = zip(plan.schedule, modes_used(shop, plan), strict=True)
        for operation, mode in sorted(with_modes, key=lambda pair: (pair[0].start, pair[0].end)):
            self._of_lot[operation.lot].append((operation, mode))
            self._on_machine[operation.machine, operation.unit].append(operation)

    def queues_of(self, order: Order) -> list[Queue]:
        """Return where the order waits for a machine, with the longest wait first."""
        transfer = self._shop.products[self._shop.product_numbers[order.product]].transfer
        first_batch = min(transfer or order.quantity, order.quantity)
        queues: dict[str, Queue] = {}
        arrival = order.release
        for operation, mode in self._of_lot[order.name]:
            self._add_wait(queues.setdefault(operation.machine, Queue(operation.machine)), operation, arrival)
            arrival = operation.start + operation.setup + mode.time_per_unit * first_batch + mode.wait
        real_queues = [queue for queue in queues.values() if queue.length > self._rounding]
        return sorted(real_queues, key=lambda queue: -queue.length)

    def _add_wait(self, queue: Queue, operation: ScheduledOperation, arrival: float) -> None:
        """Add the time from a lot's arrival until the machine is ready for it."""
        lane = self._on_machine[operation.machine, operation.unit]
        earlier = lane[: lane.index(operation)]
        free_at = earlier[-1].end if earlier else 0.0
        # A lot that moves in batches may come back to a machine that is still working on it.
        arrival = max([arrival, *(other.end for other in earlier if other.lot == operation.lot)])
        ready_at = min(operation.start, free_at + operation.changeover)
        if ready_at <= arrival + self._rounding:
            return
        queue.length += ready_at - arrival
        queue.ahead += [other for other in earlier if other.end > arrival + self._rounding]
        # A changeover begins as soon as the machine is free.
        free_at = 0.0
        for other in (*earlier, operation):
            queue.changeovers += max(0.0, free_at + other.changeover - max(free_at, arrival))
            free_at = other.end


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
