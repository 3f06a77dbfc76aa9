"""What the shop types' whole models are written with. `horizon` is the big-M: no makespan may pass it."""

from typing import Any

import pyomo.core as pyo

from models.formulations.production import add_limit, add_start_times, production_model
from models.plant.magnitudes import magnitudes_of
from models.plant.operations import Operations


def lots_model(operations: Operations, horizon: float) -> pyo.ConcreteModel:
    """Production within all limits, and an unbroken operation for each machine on each lot's route."""
    model = production_model(operations, magnitudes_of(operations.shop, horizon))
    for i in model.limits:
        add_limit(model, operations.shop, i)
    add_start_times(model)
    model.makespan.setub(horizon)
    model.horizon = pyo.Param(initialize=horizon)
    model.visits = pyo.Set(
        initialize=[(k, j) for j, route in enumerate(operations.routes) for k in route], dimen=2
    )
    model.rivals = pyo.Set(
        initialize=[(k, i, j) for k, i in model.visits for j in range(i) if (k, j) in model.visits], dimen=3
    )

    @model.Expression(model.visits)
    def end(model: pyo.ConcreteModel, k: int, j: int) -> Any:
        return model.start[k, j] + operations.per_unit.item(k, j) * model.amount[j]

    @model.Constraint(model.visits)
    def lot_ends_within_the_makespan(model: pyo.ConcreteModel, k: int, j: int) -> Any:
        """(2) and (5)"""
        return model.end[k, j] <= model.makespan

    return model


def in_turn(model: pyo.ConcreteModel, one: tuple, other: tuple, one_is_first: Any, side: int) -> Any:
    """The two sides of a disjunction: one operation ends before the other starts."""
    if side:
        return model.end[one] <= model.start[other] + model.horizon * (1 - one_is_first)
    return model.end[other] <= model.start[one] + model.horizon * one_is_first
