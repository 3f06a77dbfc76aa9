"""The complete deviation model of a question, for other solvers. The search does without its big-M rows."""

import math
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyomo.core as pyo

from goalprog.checks import check_number
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.deviation_model import add_misses, add_weighted_misses
from goalprog.engine.goals.goal_set import INCOME, MAKESPAN, GoalSet, Level, goal_set_of
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import counting_effort
from models.detailed.extent import largest_lots, longest_schedule
from models.errors import InputError
from models.formulations.detailed.export import exported_model, rows_in
from models.formulations.naming import named_copy
from models.formulations.steps import add_steps
from models.plant.magnitudes import ENDLESS_AMOUNT, most_amounts
from models.shop_types import ShopType
from models.tolerances import END_TOLERANCE

MOST_ROWS = 250_000
# The search for a first plan, in thousands of linear programs, so that one question always gives one model.
EFFORT = 20.0
PATIENCE = 1.0
# The horizon is this many times that plan's makespan, to leave room for a user's own constraints.
HORIZON_FACTOR = 3
# Where nothing shows how long a closer plan could be, it is allowed this many such horizons more.
HORIZONS_IF_UNKNOWN = 10


def whole_model(shop_type: ShopType, targets: Targets, horizon: float | None = None) -> pyo.ConcreteModel:
    """Return the model, indexed by the table's names. Its objective is the first level of the goals.

    With an extreme, it is the income or the makespan itself, and the levels before that are held.
    """
    _check_size(shop_type)
    if horizon is not None:
        check_number("horizon", horizon, least=0)
    with counting_effort():
        first = closest_plan(shop_type, targets, EFFORT, patience=PATIENCE)
    goal_set = goal_set_of(shop_type, targets, first._spans)
    if horizon is None:
        horizon = _default_horizon(shop_type, targets, goal_set, first)

    if targets.has_extreme:
        # An extreme's own target and divisor would wreck the scale of another solver's rows.
        pinned = targets.pinned_to(first.income, first.makespan)
        goal_set = _before_extremes(goal_set_of(shop_type, pinned, first._spans), goal_set, targets)

    if shop_type.detailed:
        model = exported_model(shop_type.detailed, float(horizon), first.lateness)
    else:
        model = shop_type.formulation(shop_type.workload, float(horizon))
        add_steps(model, shop_type.steps)
    misses = add_misses(model, goal_set.goals, certain_misses=[0.0] * len(goal_set.goals))
    # Without any weight there is still a first stage, in which nothing counts.
    stages = goal_set.stated_levels or [Level([{}])]
    add_weighted_misses(model, dict(enumerate(stages, 1)), misses)
    named = model if shop_type.detailed else named_copy(model, shop_type.workload)
    if not targets.has_extreme:
        named.least_miss = pyo.Objective(expr=named.weighted_miss[1])
        return named

    first_misses = goal_set.misses(goal_set.values(first.candidate))
    for number, stage in enumerate(stages, 1):
        named.weighted_miss[number].setub(float(stage.cost(first_misses)) * (1 + END_TOLERANCE))
    if targets.wants_most:
        named.most_income = pyo.Objective(expr=named.income, sense=pyo.maximize)
    else:
        named.least_makespan = pyo.Objective(expr=named.makespan)
    return named


def _before_extremes(pinned: GoalSet, asked: GoalSet, targets: Targets) -> GoalSet:
    """Return the pinned goals, with those of the asked levels that come before the first extreme's."""
    extreme = INCOME if targets.wants_most else MAKESPAN
    levels = takewhile(lambda level: extreme not in level.costs_per_unit, asked.stated_levels)
    return replace(pinned, levels=list(levels))


def _rows_in(shop_type: ShopType) -> int:
    """Return about how many constraints the model has."""
    if shop_type.detailed:
        return rows_in(shop_type.detailed)
    workload = shop_type.workload
    visits = np.bincount(workload.station_of, minlength=workload.station_count)
    rows = int((visits * (visits - 1)) @ shop_type.shop.counts)
    if shop_type.keeps_one_sequence:
        rows += math.comb(workload.lot_count, 3)
    for route in workload.routes:
        rows += len(route) ** 2 if workload.is_open else len(route)
    return rows


def _check_size(shop_type: ShopType) -> None:
    rows = _rows_in(shop_type)
    if rows > MOST_ROWS:
        raise InputError(
            f"The whole model would have about {rows:,} constraints, "
            f"and goalprog writes at most {MOST_ROWS:,}. They grow with every pair of lots on a machine."
        )


def _one_lot_at_a_time(shop_type: ShopType) -> float:
    """Return a makespan that no plan passes."""
    if shop_type.detailed:
        return longest_schedule(shop_type.detailed, largest_lots(shop_type.detailed, math.inf))
    amounts = np.minimum(most_amounts(shop_type.shop), ENDLESS_AMOUNT)
    return float(shop_type.workload.station_durations(amounts).sum() + shop_type.shop.waits.sum())


def _default_horizon(shop_type: ShopType, targets: Targets, goal_set: GoalSet, first: Answer) -> float:
    """Return a makespan that no plan passes which is closer than the first one."""
    one_lot_at_a_time = _one_lot_at_a_time(shop_type)
    horizon = HORIZON_FACTOR * first.makespan or min(targets.makespan, one_lot_at_a_time) or 1.0
    if first.status != "optimal" and targets.has_extreme:
        # No closer plan is later than both the first one and the deadline, unless it needs more income.
        needs_income = targets.wants_soonest and (
            targets.wants_most or first.income_shortfall or targets.goals
        )
        horizon = HORIZONS_IF_UNKNOWN * horizon if needs_income else max(horizon, targets.makespan)
    elif first.status != "optimal":
        # A closer plan may overrun by as much more as the whole shortfall is worth.
        per_time = goal_set.makespan.cost_per_unit
        if per_time > 0 and not targets.goals and targets.must != "income":
            more_overrun = first.income_shortfall * goal_set.income.cost_per_unit / per_time
        else:
            more_overrun = HORIZONS_IF_UNKNOWN * horizon
        horizon = max(horizon, targets.makespan + first.makespan_overrun + more_overrun)
    return max(first.makespan * (1 + END_TOLERANCE), min(horizon, one_lot_at_a_time))
