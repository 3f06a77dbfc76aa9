"""What each machine has to do, in order."""

from dataclasses import dataclass

from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import modes_used
from goalprog.presentation.accounts import lot_labels, machine_labels
from goalprog.presentation.orders import PlannedOrder, planned_orders
from goalprog.tables.draft import free_name
from models.plan import ScheduledOperation
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE


@dataclass(frozen=True)
class Job:
    """One operation, with what the machine's operator needs to know about its lot."""

    operation: ScheduledOperation
    # The lot's order, or None for a lot that is made beside the orders.
    planned: PlannedOrder | None
    # What is written beside the product to say which lot this is, if anything.
    lot_label: str
    # This is empty if the lot is finished here.
    next_machine: str
    # How long the lot rests before it goes on.
    wait: float
    # The end of the machine's job before this one. A changeover starts then, without waiting for the lot.
    machine_free: float
    # The family that the machine was last ready for, and this lot's.
    families: tuple[str, str]

    @property
    def changeover_ends(self) -> float:
        """The time from which the machine is ready for this lot's family."""
        return self.machine_free + self.operation.changeover

    @property
    def changeover_title(self) -> str:
        """The changeover in words, such as "Changeover from White to Black"."""
        before, after = self.families
        if before == after:
            return f"Changeover within {after}"
        return f"Changeover from {before} to {after}"

    @property
    def work_starts(self) -> float:
        """The time at which the set-up ends and the work begins."""
        return self.operation.start + self.operation.setup

    @property
    def has_work(self) -> bool:
        """Whether there is more to the job than its set-up. An oven, for one, has only a set-up."""
        if not self.operation.setup:
            return True
        return self.operation.end - self.work_starts > CHECK_TOLERANCE * self.operation.end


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
    waits = [mode.wait for mode in modes_used(shop, plan)]
    in_order = sorted(zip(plan.schedule, waits, strict=True), key=lambda pair: (pair[0].start, pair[0].end))

    # Going backwards in time, the machine on which a lot was last seen is the one that it goes to next.
    next_machines = []
    last_seen_on: dict[str, str] = {}
    for operation, _ in reversed(in_order):
        next_machines.append(last_seen_on.get(operation.lot, ""))
        last_seen_on[operation.lot] = names[operation.machine, operation.unit]

    jobs: dict[str, list[Job]] = {name: [] for name in names.values()}
    for (operation, wait), next_machine in zip(in_order, reversed(next_machines), strict=True):
        queue = jobs[names[operation.machine, operation.unit]]
        machine_free, last_family = 0.0, first_families[operation.machine]
        if queue:
            machine_free, last_family = queue[-1].operation.end, family_of[queue[-1].operation.product]
        job = Job(
            operation,
            planned=orders.get(operation.lot),
            lot_label=labels[operation.lot],
            next_machine=next_machine,
            wait=wait,
            machine_free=machine_free,
            families=(last_family, family_of[operation.product]),
        )
        queue.append(job)
    return jobs
