"""A plan at once, without a solver, however large the shop: the best-paying lots first, while they fit."""

import math

import numpy as np

from models.bounds.lagrangian import Capacities, capacities_of, price_limits
from models.checks import are_allowed
from models.plan import Candidate, candidate_of
from models.plant.domain import Box, Domain
from models.plant.magnitudes import most_amounts
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import FLOAT_ERROR

# Machines also idle, so a plan that fills their time is too long. It is made again this often with less time,
# each time a little less than the last overrun suggests.
ATTEMPTS = 5
SAFETY = 0.99
# While one lot passes through the plant, most machines wait for it. So no lot takes more than this share.
LONGEST_LOT_SHARE = 0.5
# After the first lot that does not fit, this many more are tried.
LOTS_TRIED_SINGLY = 30


def firm_orders_plan(shop_type: ShopType, domain: Domain) -> Candidate | None:
    """Return the plan that makes only what it must, or None if that breaks a limit."""
    return _scheduled(shop_type, domain.stated_box().lower)


def quick_plan(shop_type: ShopType, domain: Domain, makespan: float) -> Candidate | None:
    """Return a plan that earns well within this makespan, or None if no simple one is found."""
    time_allowed = makespan
    for _ in range(ATTEMPTS):
        plan = filled_plan(shop_type, domain, time_allowed)
        if plan is None or plan.makespan <= makespan:
            return plan
        time_allowed *= SAFETY * makespan / plan.makespan
    return None


def filled_plan(shop_type: ShopType, domain: Domain, time_allowed: float) -> Candidate | None:
    """Return a plan that gives each machine at most this much work, or None if no simple one is found."""
    shop = shop_type.shop
    lower, upper = domain.stated_box()
    upper = np.minimum(upper, most_amounts(shop, time_allowed))
    if math.isfinite(time_allowed) and shop_type.workload.station_count > 1:
        upper = np.minimum(upper, shop_type.workload.largest_lots(LONGEST_LOT_SHARE * time_allowed))
    upper = np.where(shop.incomes > 0, upper, 0)
    if not np.isfinite(upper).all():
        return None
    box = Box(lower, np.maximum(lower, domain.below(upper)))
    return _scheduled(
        shop_type, _best_paying_amounts(shop_type, domain, capacities_of(shop, time_allowed), box)
    )


def _scheduled(shop_type: ShopType, amounts: Vector) -> Candidate | None:
    if not are_allowed(shop_type, amounts):
        return None
    return candidate_of(shop_type, amounts, shop_type.scheduler.first_guess(amounts))


def _best_paying_amounts(shop_type: ShopType, domain: Domain, capacities: Capacities, box: Box) -> Vector:
    """Raise lots to their upper bound, first those that earn the most over the price of what they use."""
    shop = shop_type.shop
    more = box.upper - box.lower
    is_new = box.lower == 0
    earnings = shop.incomes * more - shop.lot_costs * is_new
    uses = capacities.per_unit * more + capacities.per_lot * is_new
    priced_uses = price_limits(shop, capacities, box).prices @ uses
    merit = np.divide(earnings, priced_uses, out=np.full(len(more), np.inf), where=priced_uses > 0)
    worthwhile = np.flatnonzero(earnings > 0)
    ranking = worthwhile[np.argsort(-merit[worthwhile], kind="stable")]

    amounts = box.lower.copy()
    room = capacities.room - capacities.per_unit @ amounts - capacities.per_lot @ (amounts > 0)
    fits = (uses[:, ranking].cumsum(axis=1) <= room[:, np.newaxis]).all(axis=0)
    count_in_full = len(ranking) if fits.all() else int(fits.argmin())
    in_full = ranking[:count_in_full]
    amounts[in_full] = box.upper[in_full]
    room -= uses[:, in_full].sum(axis=1)

    for lot in ranking[count_in_full : count_in_full + LOTS_TRIED_SINGLY].tolist():
        per_unit = capacities.per_unit[:, lot]
        room_after_setup = room - capacities.per_lot[:, lot] * is_new[lot]
        if (room_after_setup < 0).any():
            continue
        fitting = (room_after_setup[per_unit > 0] / per_unit[per_unit > 0]).min(initial=more[lot])
        raised = amounts.copy()
        raised[lot] = min(box.upper[lot], amounts[lot] + fitting * (1 - FLOAT_ERROR))
        added = domain.below(raised)[lot] - amounts[lot]
        if shop.incomes[lot] * added > shop.lot_costs[lot] * is_new[lot]:
            amounts[lot] = domain.below(raised)[lot]
            room = room_after_setup - per_unit * added
    return amounts
