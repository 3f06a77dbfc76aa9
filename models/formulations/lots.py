"""What the shop types' whole models are written with. `horizon` is the big-M: no makespan may pass it."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from models.errors import InputError, listed
from models.formulations.production import add_limit, add_start_times, over_lot, production_model
from models.plant.magnitudes import magnitudes_of, most_amounts
from models.plant.operations import Operations
from models.plant.shop import Vector


def lots_model(operations: Operations, horizon: float) -> pyo.ConcreteModel:
    """Production within all limits, and an unbroken operation for each machine on each lot's route."""
    model = production_model(operations, magnitudes_of(operations.shop, horizon))
    for i in model.limits:
        add_limit(model, operations, i)
    _add_links(model, operations, most_amounts(operations.shop, horizon))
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
        return model.start[k, j] + over_lot(model, j, (operations.per_unit[k, j], operations.setups[k, j]))

    @model.Expression(model.visits)
    def rested(model: pyo.ConcreteModel, k: int, j: int) -> Any:
        return model.end[k, j] + over_lot(model, j, (0, operations.waits[k, j]))

    @model.Constraint(model.visits)
    def lot_ends_within_the_makespan(model: pyo.ConcreteModel, k: int, j: int) -> Any:
        """(2) and (5)"""
        return model.rested[k, j] <= model.makespan

    return model


def add_steps(model: pyo.ConcreteModel, steps: Vector) -> None:
    model.packs = pyo.Var(np.flatnonzero(steps).tolist(), within=pyo.NonNegativeIntegers)

    @model.Constraint(model.packs.index_set())
    def amount_is_a_multiple_of_its_step(model: pyo.ConcreteModel, j: int) -> Any:
        return model.amount[j] == steps.item(j) * model.packs[j]


def in_turn(model: pyo.ConcreteModel, one: tuple, other: tuple, one_is_first: Any, side: int) -> Any:
    """The two sides of a disjunction: one operation ends, or its lot has rested, before the other starts."""
    ends = model.rested if one[1] == other[1] else model.end
    if side:
        return ends[one] <= model.start[other] + model.horizon * (1 - one_is_first)
    return ends[other] <= model.start[one] + model.horizon * one_is_first


def _add_links(model: pyo.ConcreteModel, operations: Operations, most: Vector) -> None:
    charged, batched = (
        np.flatnonzero(operations.is_charged).tolist(),
        np.flatnonzero(operations.batches).tolist(),
    )
    if endless := [operations.shop.names[j] for j in charged + batched if np.isinf(most[j])]:
        raise InputError(f"The whole model needs a max for {listed(endless, 5)}.")
    for binary in (*(model.is_made[j] for j in charged), *(model.fills_a_batch[j] for j in batched)):
        binary.domain = pyo.Binary

    @model.Constraint(charged)
    def only_a_started_lot_has_an_amount(model: pyo.ConcreteModel, j: int) -> Any:
        return model.amount[j] <= most.item(j) * model.is_made[j]

    @model.Constraint(batched)
    def only_a_full_batch_has_a_rest(model: pyo.ConcreteModel, j: int) -> Any:
        return model.rest[j] <= most.item(j) * model.fills_a_batch[j]
