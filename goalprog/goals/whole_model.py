"""The complete deviation model of a question, for other solvers. The search does without its big-M rows."""

import math
from dataclasses import replace

import numpy as np
import pyomo.core as pyo

from goalprog.checks import check_number
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.further import terms_of
from goalprog.goals.model import Goal, levels_of
from goalprog.goals.targets import Targets
from goalprog.search.deadline import counting_effort
from models.errors import InputError
from models.formulations.lots import add_steps
from models.formulations.naming import named_copy
from models.formulations.production import total
from models.plant.magnitudes import most_amounts
from models.shop_types import ShopType

MOST_ROWS = 250_000
# In thousands of linear programs, so that one question always gives one model.
EFFORT, PATIENCE = 20.0, 1.0
# The horizon is this many times a first plan's makespan, to leave room for a user's own constraints.
ROOM = 3


def whole_model(run: ShopType, targets: Targets, horizon: float | None = None) -> pyo.ConcreteModel:
    _check_size(run)
    check_number("horizon", 0 if horizon is None else horizon, least=0)
    with counting_effort():
        first = closest_plan(run, targets, EFFORT, patience=PATIENCE)
    model = run.formulation(
        run.operations, _horizon(run, targets, first) if horizon is None else float(horizon)
    )
    add_steps(model, run.steps)
    wishes = [
        ("income", Goal(model.income, 1, targets.income, 1, 1, targets.income_weight, targets.priorities[0])),
        (
            "makespan",
            Goal(model.makespan, -1, targets.makespan, 1, 1, targets.makespan_weight, targets.priorities[1]),
        ),
    ]
    for number, it in enumerate(targets.goals, 1):
        used = total(model, terms_of(run.operations, it.of))
        for way in it.directions:
            name = f"goal {number}, {'under' if way > 0 else 'over'}"
            wishes.append((name, Goal(used, way, it.target, 1, 1, it.weight, it.priority, False)))
    goals = {
        name: replace(goal, divisor=it) for (name, goal), it in zip(wishes, first._divisors, strict=True)
    }
    model.miss = pyo.Var([*goals], bounds=(0, None))

    @model.Constraint([*goals])
    def target_is_met_or_missed(model: pyo.ConcreteModel, name: str) -> object:
        return goals[name].direction * (goals[name].expression - goals[name].target) + model.miss[name] >= 0

    return _with_objective(named_copy(model, run.shop), goals, targets.method == "minmax")


def _with_objective(model: pyo.ConcreteModel, goals: dict[str, Goal], worst_only: bool) -> pyo.ConcreteModel:
    names = [*goals]
    levels = dict(
        enumerate((it for it in levels_of([*goals.values()], worst_only) if not it.is_tie_break), 1)
    )
    model.weighted_miss = pyo.Var([*levels] or [1], bounds=(0, None))

    @model.Constraint([(stage, k) for stage, level in levels.items() for k in range(len(level.groups))])
    def weighted_miss_is_counted(model: pyo.ConcreteModel, stage: int, k: int) -> object:
        costs = levels[stage].groups[k].items()
        return model.weighted_miss[stage] >= sum(cost * model.miss[names[i]] for i, cost in costs)

    model.least_miss = pyo.Objective(expr=model.weighted_miss[1])
    return model


def _check_size(run: ShopType) -> None:
    operations, products = run.operations, len(run.shop.products)
    visits = np.bincount([k for route in operations.routes for k in route], minlength=len(run.shop.machines))
    rows = int((visits * (visits - 1)) @ run.shop.counts) + run.keeps_one_sequence * math.comb(products, 3)
    rows += sum(len(route) ** (1 + operations.is_open) for route in operations.routes)
    if rows > MOST_ROWS:
        raise InputError(
            f"The whole model would have about {rows:,} constraints, "
            f"and goalprog writes at most {MOST_ROWS:,}. They grow with every pair of lots on a machine."
        )


def _horizon(run: ShopType, targets: Targets, first: Answer) -> float:
    """No plan that is closer than the first one is longer."""
    amounts = np.minimum(most_amounts(run.shop), 1e100)
    one_by_one = float(run.operations.durations(amounts).sum() + run.shop.waits.sum())
    horizon = ROOM * first.makespan or min(targets.makespan, one_by_one) or 1.0
    if first.status != "optimal":
        costs = targets.income_weight / first._divisors[0], targets.makespan_weight / first._divisors[1]
        is_bounded = costs[1] and not targets.goals and targets.must != "income"
        slack = first.income_shortfall * costs[0] / costs[1] if is_bounded else 10 * horizon
        horizon = max(horizon, targets.makespan + first.makespan_overrun + slack)
    return max(first.makespan * (1 + 1e-6), min(horizon, one_by_one))
