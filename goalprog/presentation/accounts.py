"""Where a plan's money and its machines' time go. A plant that has nothing to tell apart gets no rows."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from goalprog.engine.closed_time import has_stops, open_times
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import PlanFigures, figures_of
from goalprog.engine.plan_times import modes_used
from goalprog.presentation.features import (
    has_costs,
    has_late_costs,
    has_named_lots,
    has_parallel_machines,
    has_returning_routes,
    has_setups,
    has_time_account,
    has_waits,
    routed_modes,
)
from goalprog.presentation.text_table import rows_from_columns
from goalprog.project import Project
from goalprog.tables.columns import PRICE
from goalprog.tables.stated_units import machine_label
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE

BUSY_HEADING = "Busy"
# This stands in place of an order's name for what is made beside the orders.
NO_ORDER = "No order"


class Account(NamedTuple):
    """A table in which each row is a name followed by numbers.

    The rows are plain lists, since the command's text must not wait for pandas to load.
    """

    headings: list[str]
    rows: list[list[Any]]


def has_prices(project: Project) -> bool:
    """Return whether the table gives each product's price in place of its income."""
    return PRICE in project.draft.columns


def machine_labels(shop: Shop) -> dict[str, str]:
    """Return each station's name as people should read it. Two that would read alike keep their names."""
    labels = {machine.name: machine_label(machine.name) for machine in shop.machines}
    counts = Counter(labels.values())
    return {name: label if counts[label] == 1 else name for name, label in labels.items()}


def lot_heading(shop: Shop) -> str:
    """Return the heading for `lot_labels`."""
    return "Order" if shop.orders else "Lot"


def lot_labels(shop: Shop, plan: Plan) -> dict[str, str]:
    """Return what to write beside each lot's product, by the lot's name. That is "" if nothing is needed."""
    order_names = {order.name for order in shop.orders}
    labels = {}
    for operation in plan.schedule:
        product = shop.products[shop.product_numbers[operation.product]]
        if operation.lot in order_names or product.lots > 1:
            labels[operation.lot] = operation.lot
        else:
            labels[operation.lot] = NO_ORDER if shop.orders else ""
    return labels


def operation_names(shop: Shop, plan: Plan) -> dict[str, list[str]]:
    """Return the schedule's columns of names by their headings, with a cell for each operation."""
    machines = machine_labels(shop)
    columns = {"Machine": [machines[operation.machine] for operation in plan.schedule]}
    if has_named_lots(shop):
        lots = lot_labels(shop, plan)
        columns[lot_heading(shop)] = [lots[operation.lot] for operation in plan.schedule]
    columns["Product"] = [operation.product for operation in plan.schedule]
    return columns


def operation_numbers(shop: Shop, plan: Plan) -> dict[str, list[int]]:
    """Return the schedule's columns of numbers that it takes to tell the operations apart, if any."""
    columns = {}
    if has_parallel_machines(shop):
        columns["Machine no."] = [operation.unit for operation in plan.schedule]
    if has_returning_routes(shop):
        columns["Step"] = [operation.step for operation in plan.schedule]
    return columns


def lot_times(shop: Shop, plan: Plan) -> dict[str, list[float]]:
    """Return the schedule's columns of times by their headings, with a cell for each operation.

    A changeover comes before the start, a set-up between the start and the end, and a wait after the end.
    """
    columns = {
        "Start": [operation.start for operation in plan.schedule],
        "End": [operation.end for operation in plan.schedule],
    }
    if shop.changeovers:
        columns["Changeover before"] = [operation.changeover for operation in plan.schedule]
    if has_setups(shop):
        columns["Set-up"] = [operation.setup for operation in plan.schedule]
    if has_waits(shop):
        columns["Wait after"] = [mode.wait for mode in modes_used(shop, plan)]
    return columns


def money_account(project: Project, plan: Plan) -> Account:
    """Return the way from sales to the income after costs.

    Costs are negative, so that the rows add up to the last.
    """
    shop = project.shop
    currency = project.units.currency
    headings = ["Item", f"Money ({currency})" if currency else "Money"]
    if not has_costs(shop) and not has_late_costs(shop):
        return Account(headings, [])

    first_item = "Sales" if has_prices(project) else "Income before costs"
    figures = figures_of(shop, plan)
    rows = [[first_item, float(figures.sales.sum())]]
    # Negating a total of nothing would show as "-0".
    rows += [[name, 0.0 - float(cost)] for name, cost in _costs(figures)]
    rows.append(["Income after costs", plan.income])
    return Account(headings, rows)


def _costs(figures: PlanFigures) -> list[tuple[str, float]]:
    """Return the name and the sum of each kind of cost that the plant has, even if this plan avoids it."""
    shop = figures.shop
    station_count = len(shop.machines)
    machine_rates = shop.rates[:station_count]
    can_work = shop.times.sum(axis=1) > 0
    needs_setups = shop.setups.sum(axis=1) > 0
    for mode in routed_modes(shop):
        can_work[mode.station] |= mode.time_per_unit > 0
        needs_setups[mode.station] |= mode.setup > 0

    costs = []
    if shop.column("cost").any():
        costs.append(("Unit costs", figures.unit_costs.sum()))
    for resource, per_unit, use in zip(
        shop.resources, shop.usage[station_count:], figures.resource_use, strict=True
    ):
        if resource.cost and per_unit.any():
            costs.append((resource.name, resource.cost * use.sum()))
    for station, machine in enumerate(shop.machines):
        if machine.cost and can_work[station]:
            costs.append((f"{machine_label(machine.name)} time", machine.cost * figures.work[station].sum()))
    if machine_rates[needs_setups].any():
        costs.append(("Set-up time", machine_rates @ figures.setups.sum(axis=1)))
    if shop.changeovers and machine_rates.any():
        costs.append(("Changeover time", machine_rates @ figures.changeovers.sum(axis=1)))
    if shop.column("setup_cost").any():
        costs.append(("Set-up costs", figures.setup_costs.sum()))
    if has_late_costs(shop):
        costs.append(("Late costs", figures.late_costs.sum()))
    return costs


def needs_time_account(shop: Shop) -> bool:
    """Return whether there is more to tell of the machines' time than the share in which they work."""
    return has_time_account(shop) or has_stops(shop)


def time_account(project: Project, plan: Plan) -> Account:
    """Return each station's work, set-up, changeover, idle and closed time, and how busy it is.

    The times of each of its machines add up to the makespan. It is busy for a share of its own open time.
    """
    shop = project.shop
    figures = figures_of(shop, plan)
    work = figures.work.sum(axis=1)
    setups = figures.setups.sum(axis=1)
    changeovers = figures.changeovers.sum(axis=1)
    busy = work + setups + changeovers
    open_time = np.array(open_times(shop, plan.makespan))
    idle = open_time - busy

    columns: dict[str, list[Any]] = {
        "Machine": [
            label if count == 1 else f"{label} ({count} machines)"
            for label, count in zip(machine_labels(shop).values(), shop.counts, strict=True)
        ],
        f"Work ({project.units.times})": work.tolist(),
    }
    if has_setups(shop):
        columns["Set-up"] = setups.tolist()
    if shop.changeovers:
        columns["Changeover"] = changeovers.tolist()
    columns["Idle"] = np.where(idle > CHECK_TOLERANCE * plan.makespan, idle, 0.0).tolist()
    if has_stops(shop):
        columns["Closed"] = np.maximum(0.0, shop.counts * plan.makespan - open_time).tolist()
    columns[BUSY_HEADING] = (busy / np.where(open_time > 0, open_time, 1)).tolist()

    rows = rows_from_columns(columns) if needs_time_account(shop) else []
    return Account(list(columns), rows)
