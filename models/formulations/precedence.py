"""The one rule of time: an operation starts at least a lag after the operation that it follows.

Routes, machine sequences and the makespan are all made of it. A whole model has it for every pair that might
follow one another, with a binary switch. The search has it only for the pairs of one configuration.
"""

import pyomo.core as pyo

from models.formulations.rows import Row
from models.plant.lots import NONE
from models.plant.workload import Workload


def add_start_times(model: pyo.ConcreteModel, workload: Workload) -> None:
    """Add a variable for the start of each operation."""
    model.operations = pyo.Set(initialize=range(workload.operation_count))
    model.start = pyo.Var(model.operations, bounds=(0, None))
    for start in model.start.values():
        model.scaling_factor[start] = model.scaling_factor[model.makespan]


def precedence_rows(
    model: pyo.ConcreteModel, workload: Workload, operation: int, successor: int
) -> list[Row]:
    """Return the rows by which the successor follows the operation. NONE stands for the makespan.

    There is one row, or with transfer batches possibly two: for the successor's start, and for its end.
    """
    lot = workload.lot_numbers[operation]
    later = model.makespan if successor == NONE else model.start[successor]
    rows = []
    for lag in workload.lags.between(operation, successor):
        row = Row([model.start[operation], later], [1.0, -1.0])
        for block, coefficient in enumerate(lag):
            if coefficient != 0:
                row.variables.append(model.lot_values[workload.layout.position(block, lot)])
                row.coefficients.append(coefficient)
        rows.append(row)
    return rows
