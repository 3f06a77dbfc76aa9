"""What each machine has to do, in order."""

from dataclasses import dataclass

from goalprog.engine.plan import Plan
from goalprog.presentation.accounts import machine_labels, waits_after
from goalprog.tables.draft import free_name
from models.plan import ScheduledOperation
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE


@dataclass(frozen=True)
class Job:
    """One operation, with what the machine's operator needs to know about its lot."""

    operation: ScheduledOperation
    amount: float
    # This is empty if the lot is finished here.
    next_machine: str
    # How long the lot rests before it goes on.
    wait: float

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
    waits = dict(zip(plan.schedule, waits_after(shop, plan), strict=True))
    jobs: dict[str, list[Job]] = {name: [] for name in names.values()}

    # Going backwards in time, the machine on which a lot was last seen is the one that it goes to next.
    latest_first = sorted(plan.schedule, key=lambda operation: (operation.start, operation.end), reverse=True)
    next_machines: dict[str, str] = {}
    for operation in latest_first:
        machine = names[operation.machine, operation.unit]
        job = Job(
            operation,
            amount=plan.quantities[operation.product],
            next_machine=next_machines.get(operation.product, ""),
            wait=waits[operation],
        )
        jobs[machine].append(job)
        next_machines[operation.product] = machine

    for machine_jobs in jobs.values():
        machine_jobs.reverse()
    return jobs
