"""What each machine has to do, in order."""

from dataclasses import dataclass

from goalprog.table.draft import free_name
from models.plan import ROUNDING, Operation, Plan
from models.plant.shop import Shop


@dataclass(frozen=True)
class Job:
    lot: Operation
    amount: float
    # The machine that the lot goes on to, if any, and how long it rests before.
    then: str
    wait: float

    @property
    def work_starts(self) -> float:
        return self.lot.start + self.lot.setup

    @property
    def has_work(self) -> bool:
        """An oven has only a set-up."""
        return not self.lot.setup or self.lot.end - self.work_starts > ROUNDING * self.lot.end


def machine_names(shop: Shop) -> dict[tuple[str, int], str]:
    """By station and unit."""
    names, taken = {}, [machine.name for machine in shop.machines]
    for machine, count in zip(shop.machines, shop.counts.tolist(), strict=True):
        for unit in range(1, count + 1):
            taken.append(machine.name if count == 1 else free_name(f"{machine.name} #{unit}", taken))
            names[machine.name, unit] = taken[-1]
    return names


def jobs_of(shop: Shop, plan: Plan) -> dict[str, list[Job]]:
    names = machine_names(shop)
    stations = {machine.name: m for m, machine in enumerate(shop.machines)}
    products = {name: j for j, name in enumerate(shop.names)}
    jobs: dict[str, list[Job]] = {name: [] for name in names.values()}
    onward: dict[str, str] = {}
    for lot in sorted(plan.schedule, key=lambda lot: (-lot.start, -lot.end)):
        name, wait = (
            names[lot.machine, lot.unit],
            shop.waits.item(stations[lot.machine], products[lot.product]),
        )
        jobs[name].append(Job(lot, plan.quantities[lot.product], onward.get(lot.product, ""), wait))
        onward[lot.product] = name
    return {name: its[::-1] for name, its in jobs.items()}
