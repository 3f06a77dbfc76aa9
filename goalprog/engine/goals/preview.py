"""The closest plan, read off a frontier without a solver, for the many quick moves of a workshop's phones."""

from dataclasses import replace

import numpy as np

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import concessions_for
from goalprog.engine.goals.goal_set import two_targets
from goalprog.engine.goals.on_frontier import closest_on
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan, deviations, plan_of
from models.plant.shop import Shop
from models.shop_types import ShopType
from models.tolerances import NOTICEABLE

# A plan is clearly better if it earns this share more. Under equal weights, that is half as much in the miss.
CLEARLY = 0.005


def can_preview(snapshot: Snapshot, targets: Targets) -> bool:
    """Return whether the frontier was searched as far as these targets reach."""
    if not snapshot.goes_on:
        return True
    return targets.makespan <= snapshot.horizon and targets.income <= snapshot.richest.income


def preview(shop: Shop, snapshot: Snapshot, targets: Targets) -> Answer:
    """Return the frontier's closest plan. It has no schedule until `scheduled` adds one."""
    goal_set = two_targets(targets, snapshot.spans)
    found = closest_on(snapshot, goal_set)
    # In a detailed plant, the min and max leave out the orders.
    amounts = found.amounts if found.detail else np.clip(found.amounts, shop.minimums, shop.maximums)
    quantities = dict(zip(shop.names, amounts.tolist(), strict=True))
    plan = Plan(
        found.income,
        found.makespan,
        quantities,
        (),
        gap=0.0,
        lateness=found.lateness,
        _configuration=found.configuration,
        _detail=found.detail,
    )
    shortfall, overrun = targets.reported_misses(*deviations(shop, plan, targets.income, targets.makespan))

    # What the frontier may lack counts as a share of the plan's income, and of the target if one is missed.
    lack = snapshot.frontier.gap * max(abs(snapshot.richest.income), abs(snapshot.quickest.income))
    measure = abs(found.income) or goal_set.income.divisor
    if shortfall > 0 or overrun > 0:
        measure = min(measure, goal_set.income.divisor)
    return Answer(
        **vars(replace(plan, gap=lack / measure)), income_shortfall=shortfall, makespan_overrun=overrun
    )


def closer_than(plan: Plan, shop: Shop, snapshot: Snapshot, person: Participant) -> Answer | None:
    """Return the person's closest plan on the frontier as it is now, if that serves them clearly better.

    A frontier knows nothing of wishes, so it has nothing to offer a person who has some.
    """
    if person.wishes or not can_preview(snapshot, person.targets):
        return None
    found = preview(shop, snapshot, person.targets)
    if abs(found.lateness - plan.lateness) > NOTICEABLE * plan.lateness:
        return found if found.lateness < plan.lateness else None
    (new,) = concessions_for(shop, snapshot.spans, found, [person])
    (old,) = concessions_for(shop, snapshot.spans, plan, [person])
    misses_less = new.miss < old.miss - CLEARLY / 2
    now_meets_both = old.miss > 0 and new.miss == 0
    earns_more_in_time = (
        found.income > plan.income + CLEARLY * abs(plan.income) and found.makespan <= plan.makespan
    )
    if misses_less or now_meets_both or earns_more_in_time:
        return found
    return None


def scheduled(shop_type: ShopType, answer: Answer) -> Answer:
    """Return a preview with its schedule."""
    if answer.schedule:
        return answer
    plan = plan_of(shop_type, answer.candidate)
    figures = {name: getattr(plan, name) for name in ("income", "makespan", "schedule", "lateness", "orders")}
    return replace(answer, **figures)
