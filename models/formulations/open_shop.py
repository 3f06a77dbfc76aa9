"""The open shop. On two machines its optimum is that of Theorem 1 in Kuchta (2007)."""

from itertools import combinations
from typing import Any

import pyomo.core as pyo

from models.formulations.job_shop import add_machine_sequences
from models.formulations.lots import in_turn, lots_model
from models.plant.operations import Operations


def open_shop_model(operations: Operations, horizon: float) -> pyo.ConcreteModel:
    model = lots_model(operations, horizon)
    add_machine_sequences(model, operations)
    pairs = [(j, *pair) for j, route in enumerate(operations.routes) for pair in combinations(route, 2)]
    model.visits_first = pyo.Var(pairs, within=pyo.Binary)

    @model.Constraint(pairs, [0, 1])
    def lot_is_in_one_place_at_a_time(model: pyo.ConcreteModel, j: int, a: int, b: int, side: int) -> Any:
        return in_turn(model, (a, j), (b, j), model.visits_first[j, a, b], side)

    return model
