"""The job shop: (1) to (3) of Kuchta (2007), but with a sequence for each machine (Manne 1960)."""

from typing import Any

import pyomo.core as pyo

from models.formulations.scheduled_production import SIDES, add_routes, in_turn, scheduled_production_model
from models.plant.workload import Workload


def job_shop_model(workload: Workload, horizon: float) -> pyo.ConcreteModel:
    """Return the whole model."""
    model = scheduled_production_model(workload, horizon)
    add_routes(model, workload)
    add_machine_sequences(model, workload)
    return model


def add_machine_sequences(model: pyo.ConcreteModel, workload: Workload) -> None:
    """Give each operation one machine of its station, and let each machine do one operation at a time."""
    units = [range(count) for count in workload.shop.counts[workload.station_of].tolist()]
    with_a_choice = [operation for operation in model.operations if len(units[operation]) > 1]
    model.operation_is_before = pyo.Var(model.rivals, within=pyo.Binary)
    model.runs_on = pyo.Var(
        [(operation, unit) for operation in with_a_choice for unit in units[operation]], within=pyo.Binary
    )

    @model.Constraint(with_a_choice)
    def lot_takes_one_machine_of_a_station(model: pyo.ConcreteModel, operation: int) -> Any:
        return sum(model.runs_on[operation, unit] for unit in units[operation]) == 1

    @model.Constraint([(one, other, unit) for one, other in model.rivals for unit in units[one]], SIDES)
    def machine_takes_one_lot_at_a_time(
        model: pyo.ConcreteModel, one: int, other: int, unit: int, side: int
    ) -> Any:
        """(3). Lots on different machines of a station are free of it."""
        elsewhere = 0
        if len(units[one]) > 1:
            elsewhere = 2 - model.runs_on[one, unit] - model.runs_on[other, unit]
        return in_turn(model, workload, (one, other), model.operation_is_before[one, other], side, elsewhere)
