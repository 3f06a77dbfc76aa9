"""The job shop: (1) to (3) of Kuchta (2007), but with a sequence for each machine (Manne 1960)."""

from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from models.formulations.lots import in_turn, lots_model
from models.formulations.production import over_lot
from models.plant.operations import Operations


def job_shop_model(operations: Operations, horizon: float) -> pyo.ConcreteModel:
    model = lots_model(operations, horizon)
    add_routes(model, operations)
    add_machine_sequences(model, operations)
    return model


def add_routes(model: pyo.ConcreteModel, operations: Operations) -> None:
    model.lot_follows_its_route = pyo.Constraint(pyo.Any)
    for j, (route, lot) in enumerate(zip(operations.routes, operations.lots, strict=True)):
        for (a, b), arc in zip(pairwise(route), pairwise(lot), strict=True):
            # (1) and (4). With transfer batches there is one rule for b's start and one for its end.
            for side, lag in enumerate(operations.arc_terms(*arc)):
                model.lot_follows_its_route[b, j, side] = model.start[b, j] >= model.start[a, j] + over_lot(
                    model, j, lag
                )


def add_machine_sequences(model: pyo.ConcreteModel, operations: Operations) -> None:
    counts = operations.shop.counts.tolist()
    model.is_before = pyo.Var(model.rivals, within=pyo.Binary)
    model.runs_on = pyo.Var(
        [(k, j, unit) for k, j in model.visits if counts[k] > 1 for unit in range(counts[k])],
        within=pyo.Binary,
    )

    @model.Constraint([(k, j) for k, j in model.visits if counts[k] > 1])
    def lot_takes_one_machine_of_a_station(model: pyo.ConcreteModel, k: int, j: int) -> Any:
        return sum(model.runs_on[k, j, unit] for unit in range(counts[k])) == 1

    @model.Constraint([(k, i, j, unit) for k, i, j in model.rivals for unit in range(counts[k])], [0, 1])
    def machine_takes_one_lot_at_a_time(
        model: pyo.ConcreteModel, k: int, i: int, j: int, unit: int, side: int
    ) -> Any:
        """(3). Lots on different machines of a station are free of it."""
        apart = 2 - model.runs_on[k, i, unit] - model.runs_on[k, j, unit] if counts[k] > 1 else 0
        return in_turn(model, (k, i), (k, j), model.is_before[k, i, j] + (-apart if side else apart), side)
