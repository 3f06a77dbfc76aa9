"""A first frontier without a solver, from quick plans and priced limits. It comes at once at any size."""

import math

import numpy as np

from goalprog.engine.frontiers.bands import fits_one_band
from goalprog.engine.frontiers.bound_sets import BoundSets, Ends
from goalprog.engine.frontiers.scaling import add_with_scaled_copies
from goalprog.engine.frontiers.snapshot import Findings
from models.bounds.interfaces import UNORDERED
from models.bounds.lagrangian import income_line
from models.constructive import filled_plan, firm_orders_plan
from models.plant.domain import Domain
from models.plant.magnitudes import length_of, magnitudes_of
from models.shop_types import ShopType

# A plan takes longer the more cells the table has. There are as many as come to these cells, within bounds.
CELLS_IN_ALL = 1_000_000
FEWEST_PLANS = 2
MOST_PLANS = 16
# Short plans lie closer together than long ones: an even spread is raised to this power.
SKEW = 1.6


def sketch_of(shop_type: ShopType) -> Findings | None:
    """Return a rough curve and ceiling, or None if the shop has no simple plans or needs several bands."""
    shop = shop_type.shop
    sizes = magnitudes_of(shop)
    domain = Domain(shop_type.workload, shop_type.steps, sizes)
    box = domain.stated_box()
    top_line = income_line(shop, box, math.inf)
    quickest = firm_orders_plan(shop_type, domain)
    if top_line is None or quickest is None or not fits_one_band(shop):
        return None
    richest = filled_plan(shop_type, domain, math.inf)
    if richest is None:
        return None

    least_makespan = min(shop_type.bounds.least_makespan(box.lower, UNORDERED), quickest.makespan)
    ends = Ends(quickest, richest, least_makespan, max(top_line.net, richest.income))
    bounds = BoundSets(ends, sizes, math.inf)
    least_work = length_of(shop, quickest.amounts)
    more_work = length_of(shop, richest.amounts) - least_work
    plan_count = max(FEWEST_PLANS, min(MOST_PLANS, CELLS_IN_ALL // shop.usage.size))
    for share in np.linspace(1, 0, plan_count, endpoint=False) ** SKEW:
        work = least_work + share * more_work
        plan = filled_plan(shop_type, domain, work)
        if plan is not None:
            add_with_scaled_copies(shop_type, domain, bounds, plan)
        line = income_line(shop, box, work)
        if line is not None:
            bounds.add_bound(0, work, line.price_of_time, line.net)
    return Findings([bounds], bounds, None, domain, sizes)
