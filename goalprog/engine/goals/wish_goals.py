"""Wishes as goals of the deviation model.

Each miss is a share that stays near 1 at the worst, so that no wish outweighs a target by its units.
"""

import math

import numpy as np

from goalprog.engine.goals.further import per_unit_of, subject_terms
from goalprog.engine.goals.goal_set import AT_LEAST, AT_MOST, Goal
from goalprog.engine.goals.slips import with_orders_as_demand
from goalprog.engine.goals.wishes import Wish
from goalprog.engine.plan import Plan
from models.detailed.figures import FIRST_TOTAL
from models.plant.magnitudes import most_amounts, time_to_reach
from models.plant.shop import Shop
from models.shop_types import ShopType

PRIORITY = 1


def goals_for(shop_type: ShopType, wish: Wish, makespan: float, weight: float, name: str) -> list[Goal]:
    """Return the goals of a wish. `makespan` is the length of plan that its misses are measured by.

    A quote is on time only if it is taken, so that wish has a goal for each. No plan misses both.
    """
    divisor = _divisor(shop_type.shop, wish, makespan)
    if wish.is_about_a_product:
        terms = subject_terms(shop_type, f"product:{wish.name}")
        direction = AT_LEAST if wish.kind == "at least" else AT_MOST
        return [Goal(name, terms, direction, wish.amount, divisor, weight, PRIORITY)]

    plant = shop_type.detailed
    assert plant is not None
    number = [order.name for order in plant.shop.orders].index(wish.name)
    goals = []
    if not plant.lots[number].is_required:
        terms = np.zeros(plant.places.length - FIRST_TOTAL)
        terms[plant.places.taken + number - FIRST_TOTAL] = 1
        goals.append(Goal(f"{name}, taken", terms, AT_LEAST, 1.0, 1.0, weight, PRIORITY))
    if wish.kind == "on time":
        terms = np.zeros(plant.places.length - FIRST_TOTAL)
        terms[plant.places.orders + number - FIRST_TOTAL] = 1
        goals.append(Goal(f"{name}, on time", terms, AT_MOST, 0.0, divisor, weight, PRIORITY))
    return goals


def share_missed(shop: Shop, wish: Wish, makespan: float, plan: Plan) -> float:
    """Return a plan's miss as the wish's goals count it, before their weight."""
    miss = wish.miss(plan)
    if miss is None:
        return 1.0
    return miss / _divisor(shop, wish, makespan) if miss else 0.0


def time_for(shop: Shop, wish: Wish) -> float:
    """Return roughly the makespan that a wish calls for, or 0 if it calls for none."""
    if wish.kind != "at least":
        return 0.0
    return time_to_reach(shop, per_unit_of(shop, f"product:{wish.name}"), wish.amount)


def _divisor(shop: Shop, wish: Wish, makespan: float) -> float:
    if wish.kind == "at least":
        return wish.amount
    if wish.kind != "at most":
        return makespan or 1.0
    # As a share of its own amount, "at most 1" would be missed a hundred times over.
    most = most_amounts(with_orders_as_demand(shop), makespan or math.inf)[shop.product_numbers[wish.name]]
    most_excess = float(most) - wish.amount if math.isfinite(most) else 0.0
    return max(wish.amount, most_excess) or 1.0
