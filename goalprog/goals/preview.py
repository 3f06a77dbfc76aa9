"""The closest plan under the smallest total miss, read off a frontier without a solver."""

from functools import lru_cache

import numpy as np

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.compromise import concessions_for
from goalprog.goals.hints import beating
from goalprog.goals.participants import Participant
from goalprog.goals.proven import deviations
from goalprog.goals.targets import Targets
from models.plan import Plan, build_plan
from models.plant.shop import Shop, Vector
from models.shop_types import ShopType

# As a share of the income. Under equal weights it is half as much in the weighted miss.
CLEARLY = 0.005


def can_preview(snapshot: Snapshot, targets: Targets) -> bool:
    return not snapshot.goes_on or (
        targets.makespan <= snapshot.horizon and targets.income <= snapshot.richest.income
    )


def preview(shop: Shop, snapshot: Snapshot, targets: Targets) -> Answer:
    """Without a schedule, which `scheduled` adds."""
    found = _closest(snapshot, targets)
    amounts = np.clip(found.amounts, shop.minimums, shop.maximums)
    plan = Plan(found.income, found.makespan, dict(zip(shop.names, amounts.tolist(), strict=True)), ())
    shortfall, overrun = deviations(shop, plan, targets.income, targets.makespan)
    lack = snapshot.frontier.gap * max(abs(snapshot.richest.income), abs(snapshot.quickest.income))
    per_income = targets.divisors(snapshot.spans.income, snapshot.spans.makespan)[0]
    sizes = [abs(found.income) or per_income, *([per_income] if shortfall or overrun else [])]
    return Answer(
        **vars(plan),
        gap=lack / min(sizes),
        income_shortfall=shortfall,
        makespan_overrun=overrun,
        _configuration=found.configuration,
    )


def closer_than(plan: Plan, shop: Shop, snapshot: Snapshot, person: Participant) -> Answer | None:
    """The person's closest plan on the frontier as it is now, if that serves them clearly better."""
    if not can_preview(snapshot, person.targets):
        return None
    found = preview(shop, snapshot, person.targets)
    new, old = (concessions_for(shop, snapshot.spans, it, [person])[0].miss for it in (found, plan))
    beats = found.income > plan.income + CLEARLY * abs(plan.income) and found.makespan <= plan.makespan
    return found if new < old - CLEARLY / 2 or beats or (old and not new) else None


def scheduled(run: ShopType, answer: Answer) -> Answer:
    if answer.schedule:
        return answer
    return Answer(**vars(answer) | vars(build_plan(run, answer.amounts, answer.candidate.configuration)))


@lru_cache(maxsize=16)
def _ends(snapshot: Snapshot) -> tuple[list[Candidate], Vector, Vector]:
    ends = [end for segment in snapshot.segments for end in (segment.left, segment.right)]
    return ends, np.array([it.income for it in ends]), np.array([it.makespan for it in ends])


def _closest(snapshot: Snapshot, targets: Targets) -> Candidate:
    per_income, per_time = targets.divisors(snapshot.spans.income, snapshot.spans.makespan)
    share, in_time = targets.income_share, snapshot.best_within(targets.makespan)
    if in_time and in_time.income >= targets.income:
        return beating(
            snapshot, targets.income, targets.makespan, in_time, share * per_income, (1 - share) * per_time
        )
    # A miss without weight still breaks ties.
    share = min(max(share, 1e-7), 1 - 1e-7)

    def cost(income: Vector | float, makespan: Vector | float) -> Vector:
        short, late = np.maximum(targets.income - income, 0), np.maximum(makespan - targets.makespan, 0)
        return share * short / per_income + (1 - share) * late / per_time

    ends, incomes, makespans = _ends(snapshot)
    plans = in_time, snapshot.quickest_earning(targets.income), ends[int(cost(incomes, makespans).argmin())]
    return min(filter(None, plans), key=lambda it: float(cost(it.income, it.makespan)))
