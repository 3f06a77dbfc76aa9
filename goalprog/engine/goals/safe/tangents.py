"""How a plan's figures change with the amounts of its free lots, while all else stays as it is."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.engine.goals.goal_set import MAKESPAN
from goalprog.engine.goals.safe.trials import Judge, Trial
from models.detailed.figures import INCOME, LATENESS
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.timed import Timed, timed
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


class Tangent(NamedTuple):
    """Some figures at given amounts. `slopes` has a row for each figure, and a column for each lot."""

    amounts: Vector
    figures: Vector
    slopes: Vector

    def at(self, amounts: Vector) -> Vector:
        """Return the figures that it foretells for other amounts."""
        return self.figures + self.slopes @ (amounts - self.amounts)


class Limits(NamedTuple):
    """The totals that depend on the amounts and have hard limits, with those limits."""

    totals: Tangent
    least: Vector
    most: Vector

    def broken_by(self, amounts: Vector) -> int:
        """Return how many of them some amounts would break."""
        totals = self.totals.at(amounts)
        beyond = np.maximum(totals - self.most, self.least - totals)
        return int(np.count_nonzero(beyond > CLEAR_OF_ROUNDING * np.abs(totals)))


def tangents_at(
    judge: Judge, trial: Trial, lots: list[int], bumps: Vector, most_lateness: float
) -> tuple[Tangent, Limits]:
    """Return the tangent of the goals' values, and the limits. Each lot is measured over so many units."""
    plant, goal_set = judge.plant, judge.goal_set
    amounts = trial.arrangement.amounts[lots]
    bumped = [
        _with_more(plant, trial.plan, lot, bump) for lot, bump in zip(lots, bumps.tolist(), strict=True)
    ]
    plans = [trial.plan, *bumped]

    values = np.array([goal_set.values(judge.judged(plan, trial.judged.makespan)) for plan in plans])
    value_slopes = (values[1:] - values[0]).T / bumps
    value_slopes[MAKESPAN] = judge.slopes(trial, lots, bumps)

    figures = np.array([plan.figures for plan in plans])
    figures = figures[:, [LATENESS, *range(plant.places.limits, plant.places.orders)]]
    # A product's min and max hold for the sum of its free lots.
    products = sorted({plant.lots[lot].product for lot in lots})
    is_of_product = np.array([[plant.lots[lot].product == product for lot in lots] for product in products])
    totals = np.concatenate([figures[0], is_of_product @ amounts])
    slopes = np.vstack([(figures[1:] - figures[0]).T / bumps, is_of_product])
    least = np.array([-math.inf, *plant.shop.required, *(plant.products[row].minimum for row in products)])
    most = np.array(
        [most_lateness, *plant.shop.available, *(plant.products[row].maximum for row in products)]
    )
    counts = slopes.any(axis=1) & (np.isfinite(least) | np.isfinite(most))
    limits = Limits(Tangent(amounts, totals[counts], slopes[counts]), least[counts], most[counts])
    return Tangent(amounts, values[0], value_slopes), limits


def has_due_dates(plant: DetailedPlant) -> bool:
    """Return whether a plan's income or lateness can depend on its times."""
    return any(math.isfinite(order.due) for order in plant.shop.orders)


def _with_more(plant: DetailedPlant, plan: Timed, lot: int, more: float) -> Timed:
    """Return a plan with the income and the totals that it would have if one lot were larger."""
    if has_due_dates(plant):
        amounts = plan.arrangement.amounts.copy()
        amounts[lot] += more
        return timed(plant, plan.arrangement._replace(amounts=amounts))

    # Without due dates none of them depends on the times, so the plan need not be timed again.
    shop, places = plant.shop, plant.places
    product = plant.lots[lot].product
    figures = plan.figures.copy()
    figures[INCOME] += more * plant.lots[lot].margin
    figures[places.products + product] += more
    figures[places.resources : places.orders] += more * shop.usage[len(shop.machines) :, product]
    for operation in plant.operations_of(lot):
        mode = plant.options[plan.arrangement.options[operation]].mode
        figures[places.limits + mode.station] += more * mode.time_per_unit
        figures[INCOME] -= more * mode.time_per_unit * shop.machines[mode.station].cost
    return replace(plan, figures=figures)
