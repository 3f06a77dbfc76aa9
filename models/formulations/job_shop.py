"""The job shop: (1) to (3) of Kuchta (2007), but with a sequence for each machine (Manne 1960)."""

from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from models.formulations.lots import in_turn, lots_model
from models.plant.operations import Operations


def job_shop_model(operations: Operations, horizon: float) -> pyo.ConcreteModel:
    model = lots_model(operations, horizon)
    add_routes(model, operations)
    add_machine_sequences(model)
    return model


def add_routes(model: pyo.ConcreteModel, operations: Operations) -> None:
    @model.Constraint([(j, *step) for j, route in enumerate(operations.routes) for step in pairwise(route)])
    def lot_follows_its_route(model: pyo.ConcreteModel, j: int, a: int, b: int) -> Any:
        """(1) and (4)"""
        return model.start[b, j] >= model.end[a, j]


def add_machine_sequences(model: pyo.ConcreteModel) -> None:
    model.is_before = pyo.Var(model.rivals, within=pyo.Binary)

    @model.Constraint(model.rivals, [0, 1])
    def machine_takes_one_lot_at_a_time(model: pyo.ConcreteModel, k: int, i: int, j: int, side: int) -> Any:
        """(3)"""
        return in_turn(model, (k, i), (k, j), model.is_before[k, i, j], side)
