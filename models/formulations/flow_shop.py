"""The flow shop: (4) to (6) of Kuchta (2007), with each lot's time in place of a job's."""

from typing import Any

import pyomo.core as pyo

from models.formulations.job_shop import add_routes
from models.formulations.lots import in_turn, lots_model
from models.plant.operations import Operations


def flow_shop_model(operations: Operations, horizon: float) -> pyo.ConcreteModel:
    """With routes that differ from product to product, this is the paper's job shop, (1) to (3)."""
    model = lots_model(operations, horizon)
    add_routes(model, operations)
    model.is_before = pyo.Var([(i, j) for i in model.products for j in range(i)], within=pyo.Binary)

    @model.Constraint(model.rivals, [0, 1])
    def machines_keep_one_sequence(model: pyo.ConcreteModel, k: int, i: int, j: int, side: int) -> Any:
        """(3) and (6), with the inequality turned the right way"""
        return in_turn(model, (k, i), (k, j), model.is_before[i, j], side)

    @model.Constraint([(i, j, h) for i, j in model.is_before for h in range(j)])
    def the_sequence_has_no_circle(model: pyo.ConcreteModel, i: int, j: int, h: int) -> Any:
        return 0, model.is_before[i, j] + model.is_before[j, h] - model.is_before[i, h], 1

    return model
