"""Where a plan's money and its machines' time go. A plant that has nothing to tell apart gets no rows."""

from typing import Any, NamedTuple

import numpy as np

from goalprog.project import Project
from goalprog.table.columns import PRICE
from models.plan import ROUNDING, Plan
from models.plant.shop import Shop

BUSY_HEADING = "Busy"


class Account(NamedTuple):
    """Plain rows, since the command's text must not wait for pandas to load."""

    headings: list[str]
    rows: list[list[Any]]


def has_prices(project: Project) -> bool:
    return PRICE in project.draft.columns


def has_costs(shop: Shop) -> bool:
    return bool(shop.column("cost").any() or shop.column("setup_cost").any() or shop.rates.any())


def has_time_account(shop: Shop) -> bool:
    return bool(shop.setups.any() or (shop.counts > 1).any())


def lot_times(shop: Shop, plan: Plan) -> dict[str, list[float]]:
    """Columns for the schedule. A set-up lies between its start and end, and a wait comes after them."""
    lots = plan.schedule
    columns = {"Start": [lot.start for lot in lots], "End": [lot.end for lot in lots]}
    if shop.setups.any():
        columns["Set-up"] = [lot.setup for lot in lots]
    if shop.waits.any():
        stations = {machine.name: m for m, machine in enumerate(shop.machines)}
        products = {name: j for j, name in enumerate(shop.names)}
        columns["Wait after"] = [
            shop.waits.item(stations[lot.machine], products[lot.product]) for lot in lots
        ]
    return columns


def money_account(project: Project, plan: Plan) -> Account:
    """Costs are negative, so that the rows add up to the last."""
    shop, currency = project.shop, project.units.currency
    headings = ["Item", f"Money ({currency})" if currency else "Money"]
    if not has_costs(shop):
        return Account(headings, [])
    amounts, made, count = plan.amounts, np.sign(plan.amounts), len(shop.machines)
    running = [
        (f"{limit.name} time" if i < count else limit.name, limit.cost * shop.usage[i], amounts)
        for i, limit in enumerate(shop.limits)
    ]
    costs = [
        ("Unit costs", shop.column("cost"), amounts),
        *running[count:],
        *running[:count],
        ("Set-up time", shop.rates[:count] @ shop.setups, made),
        ("Set-up costs", shop.column("setup_cost"), made),
    ]
    return Account(
        headings,
        [
            [
                "Sales" if has_prices(project) else "Income before costs",
                float(shop.column("income") @ amounts),
            ],
            *([name, 0.0 - float(each @ times)] for name, each, times in costs if each.any()),
            ["Income after costs", plan.income],
        ],
    )


def time_account(project: Project, plan: Plan) -> Account:
    """Each of a station's machines is there for the whole makespan."""
    shop, times = project.shop, project.units.times
    work, setups = shop.times @ plan.amounts, shop.setups @ (plan.amounts > 0)
    capacity = shop.counts * plan.makespan
    idle = capacity - work - setups
    columns = {
        "Machine": [
            machine.name if count == 1 else f"{machine.name} ({count} machines)"
            for machine, count in zip(shop.machines, shop.counts, strict=True)
        ],
        f"Work ({times})": work.tolist(),
        **({"Set-up": setups.tolist()} if shop.setups.any() else {}),
        "Idle": [time if time > ROUNDING * plan.makespan else 0.0 for time in idle.tolist()],
        BUSY_HEADING: ((work + setups) / shop.counts / (plan.makespan or 1)).tolist(),
    }
    rows = [*map(list, zip(*columns.values(), strict=True))]
    return Account([*columns], rows if has_time_account(shop) else [])
