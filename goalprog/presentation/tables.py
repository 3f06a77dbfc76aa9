"""Results as tables of numbers, under the headings that users see."""

from typing import Any

import numpy as np
import pandas as pd

from goalprog.figures import column_decimals
from goalprog.frontiers.result import Frontier
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.further import SENSES, subject_label
from goalprog.presentation.accounts import BUSY_HEADING, Account, has_time_account, lot_times
from goalprog.project import Project
from goalprog.table.units import Units
from models.plan import Plan
from models.plant.operations import Operations
from models.plant.shop import Shop, Vector

GOAL_HEADINGS = ("Goal", "Should be", "Target", "Weight", "Priority", "Reached", "Miss")
SHARE_HEADING = "Share used"
SHARE_HEADINGS = (SHARE_HEADING, BUSY_HEADING)
WEIGHT_HEADINGS = ("Wins from weight", "Wins up to weight")


def _blank_if_open(limits: Vector) -> Vector:
    return np.where(np.isfinite(limits), limits, np.nan)


def amounts_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    amounts = plan.amounts
    incomes = amounts * shop.incomes - shop.lot_costs * (amounts > 0) + 0.0
    columns = {"Product": shop.names, "Amount": amounts, units.income_label: incomes}
    if shop.minimums.any():
        columns["Min"] = np.where(shop.minimums > 0, shop.minimums, np.nan)
    if np.isfinite(shop.maximums).any():
        columns["Max"] = _blank_if_open(shop.maximums)
    return pd.DataFrame(columns)


def use_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    """Each resource, then each machine. Machines that have a time account are here only for their limits."""
    count = len(shop.machines)
    used, available = Operations(shop).totals(plan.amounts), shop.available
    names = [
        f"{limit.name} ({units.times})" if i < count else limit.name for i, limit in enumerate(shop.limits)
    ]
    columns: dict[str, Any] = {
        "Resource or machine": names,
        "Used": used,
        "Available": _blank_if_open(available),
    }
    if np.isfinite(shop.required).any():
        columns["Required"] = _blank_if_open(shop.required)
    has_share = np.isfinite(available) & (available > 0)
    columns[SHARE_HEADING] = np.divide(used, available, out=np.full(len(used), np.nan), where=has_share)
    places = [*range(count, len(used)), *range(count)]
    if has_time_account(shop):
        places = [i for i in places if i >= count or shop.limits[i].is_set]
    else:
        columns[BUSY_HEADING] = np.where(np.arange(len(used)) < count, used / (plan.makespan or 1), np.nan)
    return pd.DataFrame({heading: np.array(column)[places] for heading, column in columns.items()})


def account_table(account: Account) -> pd.DataFrame:
    return pd.DataFrame(account.rows, columns=account.headings)


def time_decimals(table: pd.DataFrame) -> dict[str, int]:
    """The times in a schedule or a time account add up, so their columns share their decimals."""
    headings = [str(it) for it in table.select_dtypes("float") if it not in ("Amount", BUSY_HEADING)]
    times = table[headings].to_numpy(float).ravel()
    places = column_decimals(times)
    # A reader may take 7.500 for thousands.
    while places and np.allclose(times, times.round(places - 1), rtol=1e-9, atol=0):
        places -= 1
    return dict.fromkeys(headings, places)


def schedule_table(shop: Shop, plan: Plan, units: Units) -> pd.DataFrame:
    lots = plan.schedule
    columns: dict[str, list[Any]] = {
        "Machine": [lot.machine for lot in lots],
        "Product": [lot.product for lot in lots],
    }
    if (shop.counts > 1).any():
        columns["Machine no."] = [lot.unit for lot in lots]
    columns["Amount"] = [plan.quantities[lot.product] for lot in lots]
    times = lot_times(shop, plan)
    if units.moment(plan.makespan):
        columns |= {
            it: [units.moment(time, it == "Start") for time in times.pop(it)] for it in ("Start", "End")
        }
    columns |= {f"{heading} ({units.times})": column for heading, column in times.items()}
    return pd.DataFrame(columns)


def goal_rows(project: Project, answer: Answer) -> list[tuple[Any, ...]]:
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
    """Every point between two rows of one piece can be made."""
    table = pd.DataFrame(
        [
            (point.makespan, point.income, number)
            for number, piece in enumerate(frontier.curve, 1)
            for point in piece
        ],
        columns=[units.makespan_label, units.income_label, "Piece of the curve"],
    )
    return _with_finish(table, units, 3)


def _with_finish(table: pd.DataFrame, units: Units, place: int) -> pd.DataFrame:
    makespans = table[units.makespan_label]
    if units.moment(makespans.max()):
        table.insert(place, "Finishes", pd.Series([*map(units.moment, makespans)]))
    return table


def tradeoffs_table(snapshot: Snapshot, units: Units) -> pd.DataFrame:
    """A row for each weighted-sum point, with the ratios on the way to the next."""
    corners, onward = snapshot.frontier.supported, snapshot.frontier.tradeoffs
    table = pd.DataFrame(
        {
            units.makespan_label: [corner.makespan for corner in corners],
            units.income_label: [corner.income for corner in corners],
            f"One more {units.time} earns": [*(step.income_per_time for step in onward), np.nan],
            f"{units.times.capitalize()} per {units.money(1)} of income": [
                *(step.time_per_income for step in onward),
                np.nan,
            ],
            **{
                heading: [corner.weight_range[side] for corner in corners]
                for side, heading in enumerate(WEIGHT_HEADINGS)
            },
        }
    )
    if snapshot.goes_on:
        # The last plan is only where the drawing stops.
        table.loc[len(table) - 1, list(WEIGHT_HEADINGS)] = np.nan
    return _with_finish(table, units, 0)
