"""The flow shop: (4) to (6) of Kuchta (2007), with each lot's time in place of a job's."""

from itertools import combinations
from typing import Any

import pyomo.core as pyo

from models.formulations.scheduled_production import SIDES, add_routes, in_turn, scheduled_production_model
from models.plant.workload import Workload


def flow_shop_model(workload: Workload, horizon: float) -> pyo.ConcreteModel:
    """Return the whole model.

    With routes that differ from lot to lot it is the paper's job shop, (1) to (3).
    """
    model = scheduled_production_model(workload, horizon)
    add_routes(model, workload)
    lots = workload.lot_numbers
    later_lots_first = range(workload.lot_count - 1, -1, -1)
    model.lot_is_before = pyo.Var(sorted(combinations(later_lots_first, 2)), within=pyo.Binary)

    @model.Constraint(model.rivals, SIDES)
    def machines_keep_one_sequence(model: pyo.ConcreteModel, one: int, other: int, side: int) -> Any:
        """(3) and (6), with the inequality turned the right way"""
        return in_turn(model, workload, (one, other), model.lot_is_before[lots[one], lots[other]], side)

    @model.Constraint(sorted(combinations(later_lots_first, 3)))
    def the_sequence_has_no_circle(model: pyo.ConcreteModel, first: int, second: int, third: int) -> Any:
        is_before = model.lot_is_before
        return 0, is_before[first, second] + is_before[second, third] - is_before[first, third], 1

    return model
