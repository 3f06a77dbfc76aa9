"""Where a plan's money and its machines' time go. A plant that has nothing to tell apart gets no rows."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from goalprog.engine.plan import Plan
from goalprog.presentation.text_table import rows_from_columns
from goalprog.project import Project
from goalprog.tables.columns import PRICE
from goalprog.tables.stated_units import machine_label
from models.plant.shop import Shop, Vector
from models.tolerances import CHECK_TOLERANCE

BUSY_HEADING = "Busy"


class Account(NamedTuple):
    """A table in which each row is a name followed by numbers.

    The rows are plain lists, since the command's text must not wait for pandas to load.
    """

    headings: list[str]
    rows: list[list[Any]]


class _Cost(NamedTuple):
    """One kind of cost. For each product it has a rate, and the number of units or lots that pay it."""

    name: str
    rates: Vector
    quantities: Vector


def has_prices(project: Project) -> bool:
    """Return whether the table gives each product's price in place of its income."""
    return PRICE in project.draft.columns


def has_costs(shop: Shop) -> bool:
    """Return whether there is any cost for a unit, a set-up, a machine's time or a resource."""
    return bool(shop.column("cost").any() or shop.column("setup_cost").any() or shop.rates.any())


def has_time_account(shop: Shop) -> bool:
    """Return whether machine time is worth an account: there are set-ups, or a station has many machines."""
    return bool(shop.setups.any()) or has_parallel_machines(shop)


def has_parallel_machines(shop: Shop) -> bool:
    """Return whether some station has more than one machine."""
    return bool((shop.counts > 1).any())


def machine_labels(shop: Shop) -> dict[str, str]:
    """Return each station's name as people should read it. Two that would read alike keep their names."""
    labels = {machine.name: machine_label(machine.name) for machine in shop.machines}
    counts = Counter(labels.values())
    return {name: label if counts[label] == 1 else name for name, label in labels.items()}


def lot_times(shop: Shop, plan: Plan) -> dict[str, list[float]]:
    """Return the schedule's columns of times by their headings, with a cell for each operation.

    A set-up lies between the start and the end, and a wait comes after the end.
    """
    columns = {
        "Start": [operation.start for operation in plan.schedule],
        "End": [operation.end for operation in plan.schedule],
    }
    if shop.setups.any():
        columns["Set-up"] = [operation.setup for operation in plan.schedule]
    if shop.waits.any():
        columns["Wait after"] = waits_after(shop, plan)
    return columns


def waits_after(shop: Shop, plan: Plan) -> list[float]:
    """Return how long the lot must wait after each operation, in the order of the schedule."""
    station_index = {machine.name: index for index, machine in enumerate(shop.machines)}
    product_index = {name: index for index, name in enumerate(shop.names)}
    return [
        shop.waits.item(station_index[operation.machine], product_index[operation.product])
        for operation in plan.schedule
    ]


def money_account(project: Project, plan: Plan) -> Account:
    """Return the way from sales to the income after costs.

    Costs are negative, so that the rows add up to the last.
    """
    shop = project.shop
    currency = project.units.currency
    headings = ["Item", f"Money ({currency})" if currency else "Money"]
    if not has_costs(shop):
        return Account(headings, [])

    first_item = "Sales" if has_prices(project) else "Income before costs"
    rows = [[first_item, float(shop.column("income") @ plan.amounts)]]
    for cost in _costs(shop, plan):
        if cost.rates.any():
            # Negating a total of nothing would show as "-0".
            rows.append([cost.name, 0.0 - float(cost.rates @ cost.quantities)])
    rows.append(["Income after costs", plan.income])
    return Account(headings, rows)


def _costs(shop: Shop, plan: Plan) -> list[_Cost]:
    """Return every kind of cost in the order of the account, including those that this plant lacks."""
    amounts = plan.amounts
    # A product that is made has one lot, and any other has none.
    lots = np.sign(amounts)
    station_count = len(shop.machines)
    machine_costs = []
    resource_costs = []
    for index, limit in enumerate(shop.limits):
        rates = limit.cost * shop.usage[index]
        if index < station_count:
            machine_costs.append(_Cost(f"{machine_label(limit.name)} time", rates, amounts))
        else:
            resource_costs.append(_Cost(limit.name, rates, amounts))
    return [
        _Cost("Unit costs", shop.column("cost"), amounts),
        *resource_costs,
        *machine_costs,
        _Cost("Set-up time", shop.rates[:station_count] @ shop.setups, lots),
        _Cost("Set-up costs", shop.column("setup_cost"), lots),
    ]


def time_account(project: Project, plan: Plan) -> Account:
    """Return each station's work, set-up time and idle time, and the share of the time that it is busy.

    Each of a station's machines is there for the whole makespan.
    """
    shop = project.shop
    work = shop.times @ plan.amounts
    setups = shop.setups @ (plan.amounts > 0)
    capacity = shop.counts * plan.makespan
    idle = capacity - work - setups

    columns: dict[str, list[Any]] = {
        "Machine": [
            label if count == 1 else f"{label} ({count} machines)"
            for label, count in zip(machine_labels(shop).values(), shop.counts, strict=True)
        ],
        f"Work ({project.units.times})": work.tolist(),
    }
    if shop.setups.any():
        columns["Set-up"] = setups.tolist()
    columns["Idle"] = np.where(idle > CHECK_TOLERANCE * plan.makespan, idle, 0.0).tolist()
    columns[BUSY_HEADING] = ((work + setups) / shop.counts / (plan.makespan or 1)).tolist()

    rows = rows_from_columns(columns) if has_time_account(shop) else []
    return Account(list(columns), rows)
