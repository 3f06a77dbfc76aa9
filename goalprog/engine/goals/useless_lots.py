"""Dropping the lots that earn nothing. They may fit into idle time, where no objective minds them."""

import numpy as np

from goalprog.engine.search.program import Program
from models.formulations.production import total
from models.plan import Candidate
from models.plant.domain import Box


def without_useless_lots(program: Program, plan: Candidate) -> Candidate:
    """Return the plan with as little of such lots as the program's constraints allow."""
    shop = program.shop
    lower = program.box.lower
    is_useless = (shop.incomes * plan.amounts <= shop.lot_costs) & (plan.amounts > lower)

    # A lot that takes something to start is dropped whole, or not at all.
    for lot in np.flatnonzero(is_useless & (program.domain.least > 0) & (lower == 0)):
        amounts = plan.amounts.copy()
        amounts[lot] = 0
        without = program.cost_of(amounts, plan.configuration)
        if without is not None:
            plan = program.plan_of(without)

    # Of a product that loses with each unit, as little as possible is made.
    can_shrink = is_useless & (shop.incomes <= 0) & (plan.amounts > 0)
    if not can_shrink.any():
        return plan
    configuration = program.configuration_of(plan)
    box = program.box_of(configuration)
    if box is None:
        return plan
    share_per_unit = np.divide(1, plan.amounts, out=np.zeros(len(lower)), where=can_shrink)
    program.minimise(total(program.model, share_per_unit))
    smallest = program.best_amounts(
        configuration, Box(np.where(can_shrink, box.lower, plan.amounts), plan.amounts)
    )
    if smallest is not None and program.domain.has_steps:
        smallest = program.cost_of(program.domain.above(smallest.amounts), smallest.configuration)
    return plan if smallest is None else program.plan_of(smallest)
