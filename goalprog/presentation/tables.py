"""Results as tables of numbers, under the headings that users see."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import SENSES, subject_label
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import column_decimals, money_decimals
from goalprog.presentation.accounts import (
    BUSY_HEADING,
    Account,
    lot_times,
    machine_labels,
    needs_time_account,
    operation_names,
    operation_numbers,
)
from goalprog.presentation.features import has_late_costs
from goalprog.presentation.orders import order_words, planned_orders
from goalprog.project import Project
from goalprog.tables.units import Units
from models.plant.shop import Shop, Vector

GOAL_HEADINGS = ("Goal", "Should be", "Target", "Weight", "Priority", "Reached", "Miss")
SHARE_HEADING = "Share used"
# The columns that are shown as percentages.
SHARE_HEADINGS = (SHARE_HEADING, BUSY_HEADING)
# The headings of sums of money begin with one of these.
MONEY_HEADINGS = ("Income", "Money", "Late cost")
WEIGHT_HEADINGS = ("Wins from weight", "Wins up to weight")
# A decimal that changes no time by more than this share is not worth showing.
NEGLIGIBLE_SHARE = 1e-9


# A table as its columns by their headings. A page shows short tables without the time that pandas takes.
Columns = Mapping[str, Any]


def amounts_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    """Return `amounts_columns` as a DataFrame."""
    return pd.DataFrame(amounts_columns(shop, plan, units))


def use_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    """Return `use_columns` as a DataFrame."""
    return pd.DataFrame(use_columns(shop, plan, units))


def amounts_columns(shop: Shop, plan: Plan, units: Units) -> Columns:
    """Return each product's amount and income, and its min and max if the plant has any.

    With orders, the min and max are of the extra amount, which is made beside them.
    """
    figures = figures_of(shop, plan)
    columns = {"Product": shop.names, "Amount": figures.amounts}
    incomes = {units.income_label: figures.incomes} if units.has_money else {}
    min_heading, max_heading = "Min", "Max"
    if shop.orders:
        if not shop.maximums.any():
            return columns | incomes
        columns |= {"For orders": figures.ordered, "Extra": figures.free}
        min_heading, max_heading = "Min extra", "Max extra"
    columns |= incomes
    if shop.minimums.any():
        columns[min_heading] = np.where(shop.minimums > 0, shop.minimums, np.nan)
    if np.isfinite(shop.maximums).any():
        columns[max_heading] = _blank_if_unlimited(shop.maximums)
    return columns


def use_columns(shop: Shop, plan: Plan, units: Units) -> Columns:
    """Return how much the plan uses of each resource and then of each machine, against what is available.

    Where the machines have a time account, only those with a limit are listed here.
    """
    # The shop lists its limits with the machines first.
    machine_rows = list(range(len(shop.machines)))
    resource_rows = list(range(len(shop.machines), len(shop.limits)))
    names = [f"{label} ({units.times})" for label in machine_labels(shop).values()]
    names += [resource.name for resource in shop.resources]
    used = figures_of(shop, plan).totals
    available = shop.available

    columns: dict[str, Any] = {
        "Resource or machine" if shop.machines else "Resource": names,
        "Used": used,
        "Available": _blank_if_unlimited(available),
    }
    if np.isfinite(shop.required).any():
        columns["Required"] = _blank_if_unlimited(shop.required)
    has_share = np.isfinite(available) & (available > 0)
    columns[SHARE_HEADING] = np.divide(used, available, out=np.full(len(used), np.nan), where=has_share)

    if needs_time_account(shop):
        machine_rows = [row for row in machine_rows if shop.limits[row].is_set]
    elif shop.machines:
        busy = used / (plan.makespan or 1)
        busy[resource_rows] = np.nan
        columns[BUSY_HEADING] = busy
    rows = resource_rows + machine_rows
    return {heading: np.array(column)[rows] for heading, column in columns.items()}


def account_table(account: Account) -> pd.DataFrame:
    """Return a money account or a time account as a DataFrame."""
    return pd.DataFrame(account.rows, columns=account.headings)


def account_columns(account: Account) -> Columns:
    """Return a money account or a time account as columns."""
    return {heading: [row[place] for row in account.rows] for place, heading in enumerate(account.headings)}


def decimals_for(heading: str, numbers: Vector) -> int:
    """Return how many decimals to show throughout the column with this heading."""
    if heading.startswith(MONEY_HEADINGS):
        return money_decimals(numbers)
    return column_decimals(numbers)


def time_decimals(table: pd.DataFrame | Columns) -> dict[str, int]:
    """Return the number of decimals for each column of times in a schedule or a time account.

    Those times add up, so their columns share their decimals.
    """
    columns = {str(heading): np.asarray(column) for heading, column in table.items()}
    headings = [
        heading
        for heading, column in columns.items()
        if column.dtype == float and heading not in ("Amount", BUSY_HEADING)
    ]
    times = np.ravel([columns[heading] for heading in headings])
    decimals = column_decimals(times)
    # Trailing zeros are dropped, since a reader may take 7.500 for thousands.
    while decimals > 0 and np.allclose(times, times.round(decimals - 1), rtol=NEGLIGIBLE_SHARE, atol=0):
        decimals -= 1
    return dict.fromkeys(headings, decimals)


def schedule_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    """Return a row for each operation. Its start and end are dates if there is a calendar."""
    columns: dict[str, list[Any]] = {**operation_names(shop, plan), **operation_numbers(shop, plan)}
    columns["Amount"] = [operation.amount for operation in plan.schedule]

    has_dates = units.moment(plan.makespan) is not None
    for heading, times in lot_times(shop, plan).items():
        if has_dates and heading in ("Start", "End"):
            columns[heading] = [units.moment(time, is_start=heading == "Start") for time in times]
        else:
            columns[f"{heading} ({units.times})"] = times
    return pd.DataFrame(columns)


def orders_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    """Return a row for each order, as the order book lists them. With a calendar it has dates."""
    orders = planned_orders(shop, plan)
    columns: dict[str, Any] = {**order_words(orders)}
    columns["Quantity"] = np.array([planned.order.quantity for planned in orders], float)
    if units.moment(plan.makespan):
        # As objects, the missing dates stay None.
        columns["Due"] = pd.Series([planned.due_at(units) for planned in orders], dtype=object)
        columns["Ready"] = pd.Series([planned.ready_at(units) for planned in orders], dtype=object)
    else:
        columns[f"Due ({units.times})"] = _blank_if_unlimited(
            np.array([planned.order.due for planned in orders])
        )
        columns[f"Ready ({units.times})"] = np.array([planned.ready for planned in orders], float)
    late = [planned.late if planned.is_accepted else None for planned in orders]
    columns[f"Late by ({units.times})"] = np.array(late, float)
    if has_late_costs(shop):
        columns["Late cost"] = [planned.late_cost for planned in orders]
    return pd.DataFrame(columns)


def goal_rows(project: Project, answer: Answer) -> list[tuple[Any, ...]]:
    """Return a row for each further goal, with a cell for each of `GOAL_HEADINGS`."""
    assert project.targets
    return [
        (
            subject_label(goal.of),
            SENSES[goal.sense],
            goal.target,
            goal.weight,
            goal.priority,
            result.value,
            result.miss,
        )
        for goal, result in zip(project.targets.goals, answer.goals, strict=True)
    ]


def curve_table(frontier: Frontier, units: Units) -> pd.DataFrame:
    """Return the points of the frontier's curve. Every point between two rows of one piece can be made."""
    rows = [
        (point.makespan, point.income, piece_number)
        for piece_number, piece in enumerate(frontier.curve, start=1)
        for point in piece
    ]
    table = pd.DataFrame(rows, columns=[units.makespan_label, units.income_label, "Piece of the curve"])
    _insert_finish_dates(table, units, position=len(table.columns))
    return table


def tradeoffs_table(snapshot: Snapshot, units: Units) -> pd.DataFrame:
    """Return a row for each weighted-sum point, with the two ratios on the way to the next."""
    corners = snapshot.frontier.supported
    tradeoffs = snapshot.frontier.tradeoffs
    # The last point has no next one, so its ratios are blank.
    income_per_time = [tradeoff.income_per_time for tradeoff in tradeoffs] + [np.nan]
    time_per_income = [tradeoff.time_per_income for tradeoff in tradeoffs] + [np.nan]
    lowest_weight_heading, highest_weight_heading = WEIGHT_HEADINGS
    table = pd.DataFrame(
        {
            units.makespan_label: [corner.makespan for corner in corners],
            units.income_label: [corner.income for corner in corners],
            f"One more {units.time} earns": income_per_time,
            f"{units.times.capitalize()} per {units.money(1)} of income": time_per_income,
            lowest_weight_heading: [corner.weight_range[0] for corner in corners],
            highest_weight_heading: [corner.weight_range[1] for corner in corners],
        }
    )
    if snapshot.goes_on:
        # The last plan is only where the drawing stops, so it is not known to win at any weight.
        table.loc[len(table) - 1, list(WEIGHT_HEADINGS)] = np.nan
    _insert_finish_dates(table, units, position=0)
    return table


def _blank_if_unlimited(limits: Vector) -> Vector:
    return np.where(np.isfinite(limits), limits, np.nan)


def _insert_finish_dates(table: pd.DataFrame, units: Units, position: int) -> None:
    """Add a column with the date of each makespan, if there is a calendar that reaches them all."""
    makespans = table[units.makespan_label]
    if units.moment(makespans.max()):
        table.insert(position, "Finishes", pd.Series([units.moment(makespan) for makespan in makespans]))
