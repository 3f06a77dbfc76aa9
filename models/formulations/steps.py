"""The constraints that keep an amount to whole units, or to multiples of a step."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from models.plant.shop import Vector


def add_steps(model: pyo.ConcreteModel, steps: Vector) -> None:
    """Add an integer variable for each lot that has a step. The search branches on the amounts instead."""
    stepped_lots = np.flatnonzero(steps).tolist()
    model.packs = pyo.Var(stepped_lots, within=pyo.NonNegativeIntegers)

    @model.Constraint(stepped_lots)
    def amount_is_a_multiple_of_its_step(model: pyo.ConcreteModel, lot: int) -> Any:
        return model.amount[lot] == steps.item(lot) * model.packs[lot]
