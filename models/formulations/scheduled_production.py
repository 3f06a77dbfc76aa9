"""What every shop type's whole model starts from. The numbers are those of the equations in Kuchta (2007)."""

from itertools import combinations, pairwise
from typing import Any

import pyomo.core as pyo

from models.formulations.lot_choices import add_links
from models.formulations.precedence import add_start_times, precedence_rows
from models.formulations.production import add_limit, production_model
from models.plant.lots import NONE
from models.plant.magnitudes import magnitudes_of, most_amounts
from models.plant.workload import Workload

# The two sides of a disjunction: whether the first of a pair of operations goes before the second.
SIDES = (0, 1)


def scheduled_production_model(workload: Workload, horizon: float) -> pyo.ConcreteModel:
    """Return production within all limits, with a start for each operation.

    No makespan may pass `horizon`.
    """
    model = production_model(workload, magnitudes_of(workload.shop, horizon))
    for limit in model.limits:
        add_limit(model, workload, limit)
    add_links(model, workload, most_amounts(workload.shop, horizon)[workload.product_of])
    add_start_times(model, workload)
    model.makespan.setub(horizon)
    model.horizon = pyo.Param(initialize=horizon)
    # Each pair of operations that need the same station, the later one in the table first.
    rivals = [(later, earlier) for queue in workload.queues for earlier, later in combinations(queue, 2)]
    model.rivals = pyo.Set(initialize=rivals, dimen=2)

    @model.Constraint(model.operations)
    def lot_ends_within_the_makespan(model: pyo.ConcreteModel, operation: int) -> Any:
        """(2) and (5)"""
        (row,) = precedence_rows(model, workload, operation, NONE)
        return row.excess <= 0

    return model


def add_routes(model: pyo.ConcreteModel, workload: Workload) -> None:
    """Let each operation follow the one before it on its lot's route: (1) and (4)."""
    model.lot_follows_its_route = pyo.Constraint(pyo.Any)
    for route in workload.routes:
        for operation, successor in pairwise(route):
            for number, row in enumerate(precedence_rows(model, workload, operation, successor)):
                model.lot_follows_its_route[successor, number] = row.excess <= 0


def in_turn(
    model: pyo.ConcreteModel,
    workload: Workload,
    pair: tuple[int, int],
    first_goes_before: Any,
    side: int,
    exemptions: Any = 0,
) -> Any:
    """Return one side of "these two operations do not overlap", with the horizon as its big-M.

    The side holds only if the binary `first_goes_before` equals `side`, and `exemptions` is 0.
    """
    first, second = pair
    if side == 1:
        (row,) = precedence_rows(model, workload, first, second)
        return row.excess <= model.horizon * (1 - first_goes_before + exemptions)
    (row,) = precedence_rows(model, workload, second, first)
    return row.excess <= model.horizon * (first_goes_before + exemptions)
