"""A piece of curve around a plan without a solver: the same lots in the same order, smaller and larger."""

import numpy as np

from goalprog.engine.frontiers.bound_sets import BoundSets
from models.checks import are_allowed
from models.plan import Candidate, candidate_of
from models.plant.domain import Domain
from models.shop_types import ShopType

# The factors by which the amounts are multiplied, each way from the plan.
SMALLER = (0.97, 0.9, 0.7)
LARGER = (1.03, 1.1)


def add_with_scaled_copies(shop_type: ShopType, domain: Domain, bounds: BoundSets, plan: Candidate) -> None:
    """Lift the curve to a plan, and to copies of it with all amounts scaled, for as long as those gain."""
    configuration = shop_type.scheduler.fitted(plan.configuration, plan.amounts)
    box = domain.with_choices(domain.stated_box(), configuration.choices)
    is_gain = plan.income > bounds.curve.at(plan.makespan)
    bounds.add_plan(plan)
    if box is None or not is_gain:
        return
    for factors in (SMALLER, LARGER):
        previous = plan
        for factor in factors:
            amounts = np.clip(domain.below(factor * plan.amounts), box.lower, box.upper)
            if not are_allowed(shop_type, amounts):
                break
            copy = candidate_of(shop_type, amounts, configuration)
            is_gain = copy.income > bounds.curve.at(copy.makespan)
            if domain.has_steps:
                # A mix of two such plans has amounts between the steps.
                bounds.add_plan(copy)
            else:
                bounds.add_segment(previous, copy)
            if not is_gain:
                break
            previous = copy
