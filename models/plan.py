"""The inner form of a plan, and the entries of its schedule.

The public form is `goalprog.engine.plan.Plan`.
"""

from dataclasses import dataclass

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.shop_types import ShopType


@dataclass(frozen=True, eq=False, slots=True)
class Candidate:
    """A plan as the engine handles it: amounts and their configuration, with where they lie on the chart."""

    makespan: float
    income: float
    amounts: Vector
    # None where a rule gives the best one.
    configuration: Configuration | None = None

    def net(self, price_of_time: float) -> float:
        """Return the income after paying for the makespan."""
        return self.income - price_of_time * self.makespan


def candidate_of(
    shop_type: ShopType, amounts: Vector, configuration: Configuration | None = None
) -> Candidate:
    """Return the plan that makes these amounts in this configuration, or else in the best that is found."""
    scheduler = shop_type.scheduler
    configuration = scheduler.fitted(configuration, amounts)
    makespan = scheduler.makespan(amounts, configuration)
    return Candidate(makespan, shop_type.shop.income_of(amounts), amounts, scheduler.kept(configuration))


@dataclass(frozen=True)
class ScheduledOperation:
    """One product's whole lot on one machine. It starts with its set-up."""

    product: str
    machine: str
    start: float
    end: float
    setup: float = 0.0
    # Which of the station's machines, from 1.
    unit: int = 1


def schedule_of(
    workload: Workload, amounts: Vector, configuration: Configuration, starts: Vector
) -> tuple[ScheduledOperation, ...]:
    """Return the operations that are run, by station and then by their start."""
    shop = workload.shop
    durations, _ = workload.durations_and_delays(workload.layout.values(amounts))
    machines = workload.machines_of(configuration.units)
    # A station's machines are alike, so they are numbered as they come into use.
    unit_numbers: list[dict[int, int]] = [{} for _ in shop.machines]
    schedule = []
    for operation in np.lexsort((starts, workload.station_of)).tolist():
        if durations[operation] > 0:
            station = workload.station_of.item(operation)
            numbers = unit_numbers[station]
            run = ScheduledOperation(
                product=shop.names[workload.lots[workload.lot_numbers[operation]].product],
                machine=shop.machines[station].name,
                start=starts.item(operation),
                end=starts.item(operation) + durations.item(operation),
                setup=workload.setups.item(operation),
                unit=numbers.setdefault(machines[operation], len(numbers) + 1),
            )
            schedule.append(run)
    return tuple(schedule)
