"""The inner form of a plan, and the entries of its schedule.

The public form is `goalprog.engine.plan.Plan`.
"""

from dataclasses import dataclass

import numpy as np

from models.plant.configuration import Configuration
from models.plant.scheduled import ScheduledOperation
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.shop_types import ShopType


@dataclass(frozen=True, eq=False)
class Detail:
    """What a plan of a detailed plant has beside each product's amount."""

    # In the order of the configuration's `lot_names`. A lot that is not made has 0.
    lot_amounts: Vector
    # The total lateness of the promises.
    lateness: float
    # What further goals can be about: each product's amount, each machine's work, each resource's use, and
    # each order's lateness. It is empty in a plan that has only been stored.
    totals: Vector


@dataclass(frozen=True, eq=False, slots=True)
class Candidate:
    """A plan as the engine handles it: amounts and their configuration, with where they lie on the chart."""

    makespan: float
    income: float
    amounts: Vector
    # None where a rule gives the best one.
    configuration: Configuration | None = None
    detail: Detail | None = None

    @property
    def lateness(self) -> float:
        """The total lateness of the promises."""
        return self.detail.lateness if self.detail else 0.0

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
            lot = workload.lot_numbers[operation]
            product = shop.names[workload.lots[lot].product]
            run = ScheduledOperation(
                product=product,
                machine=shop.machines[station].name,
                start=starts.item(operation),
                end=starts.item(operation) + durations.item(operation),
                setup=workload.setups.item(operation),
                unit=numbers.setdefault(machines[operation], len(numbers) + 1),
                lot=product,
                amount=amounts.item(lot),
                step=workload.steps_along_route.item(operation) + 1,
            )
            schedule.append(run)
    return tuple(schedule)
