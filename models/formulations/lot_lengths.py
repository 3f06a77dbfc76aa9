"""Lower limits on the makespan that need no start times. The search begins with these."""

from typing import Any

import pyomo.core as pyo

from models.formulations.production import total
from models.plant.workload import Workload


def add_lot_lengths(model: pyo.ConcreteModel, workload: Workload) -> None:
    """Say that no lot takes longer than the makespan."""
    layout = workload.layout
    times_by_block = [times.tolist() for times in workload.lot_times][: layout.block_count]

    @model.Constraint(model.lots)
    def lot_is_on_one_machine_at_a_time(model: pyo.ConcreteModel, lot: int) -> Any:
        length = sum(
            times[lot] * model.lot_values[layout.position(block, lot)]
            for block, times in enumerate(times_by_block)
            if times[lot] != 0
        )
        return length <= model.makespan


def add_two_machine_path(model: pyo.ConcreteModel, workload: Workload) -> None:
    """Say that in a two-machine flow shop every lot adds its shorter operation, and one its longer too."""
    shorter = workload.station_times.min(axis=0)
    longer = workload.station_times.max(axis=0).tolist()
    model.longest_operation = pyo.Var(bounds=(0, None))
    model.scaling_factor[model.longest_operation] = model.scaling_factor[model.makespan]

    @model.Constraint()
    def every_lot_adds_its_shorter_operation(model: pyo.ConcreteModel) -> Any:
        return total(model, shorter) + model.longest_operation <= model.makespan

    @model.Constraint(model.lots)
    def no_operation_is_longer(model: pyo.ConcreteModel, lot: int) -> Any:
        return longer[lot] * model.amount[lot] <= model.longest_operation
