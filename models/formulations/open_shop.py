"""The open shop. On two machines its optimum is that of Theorem 1 in Kuchta (2007)."""

from itertools import combinations
from typing import Any

import pyomo.core as pyo

from models.formulations.job_shop import add_machine_sequences
from models.formulations.scheduled_production import SIDES, in_turn, scheduled_production_model
from models.plant.workload import Workload


def open_shop_model(workload: Workload, horizon: float) -> pyo.ConcreteModel:
    """Return the whole model."""
    model = scheduled_production_model(workload, horizon)
    add_machine_sequences(model, workload)
    pairs = [pair for route in workload.routes for pair in combinations(route, 2)]
    model.visits_first = pyo.Var(pairs, within=pyo.Binary)

    @model.Constraint(pairs, SIDES)
    def lot_is_in_one_place_at_a_time(model: pyo.ConcreteModel, one: int, other: int, side: int) -> Any:
        return in_turn(model, workload, (one, other), model.visits_first[one, other], side)

    return model
