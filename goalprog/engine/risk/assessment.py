"""How sure any finished plan is: its makespans, its orders' chances, and what decides its finish."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from goalprog.engine.plan import Plan
from goalprog.engine.risk.luck import Luck
from goalprog.engine.risk.replay import Replay
from goalprog.engine.risk.steps import Step, steps_of
from goalprog.engine.risk.variability import Variability
from models.plant.scheduled import ScheduledOperation
from models.plant.shop import Shop, Vector
from models.tolerances import CLEAR_OF_ROUNDING, ROUNDING_ERROR

# A plan gets the most runs that time no more than so many operations in all, or else the fewest.
RUNS = (10_000, 5_000, 2_000, 1_000)
MOST_OPERATIONS_TIMED = 5_000_000
MOST_DECIDING = 10
ASSESSMENTS_KEPT = 64


@dataclass(frozen=True)
class Risk:
    """How a plan fares when its times vary: the share of runs that are on time, and their makespans."""

    runs: int
    # None without a makespan target.
    on_time: float | None
    # The makespans that 50%, 80% and 95% of the runs keep.
    p50: float
    p80: float
    p95: float


class Deciding(NamedTuple):
    """An operation, and the share of runs in which any delay of it would delay the finish."""

    operation: ScheduledOperation
    share: float


@dataclass(frozen=True, eq=False)
class Assessment:
    """All that the runs of one plan show."""

    spread: float
    # The plan's own makespan, and that of each run in rising order.
    planned: float
    makespans: Vector
    # For each accepted order with a due date, the share of runs in which it keeps that.
    order_chances: Mapping[str, float]
    # The operations that most often decide the finish, the foremost first.
    deciding: tuple[Deciding, ...]
    # The orders that miss their dates even as planned.
    late_orders: frozenset[str] = frozenset()

    @property
    def runs(self) -> int:
        """How often the plan was replayed."""
        return len(self.makespans)

    def chance_within(self, makespan: float) -> float:
        """Return the share of runs that are done within a makespan."""
        return int(self.makespans.searchsorted(makespan * (1 + ROUNDING_ERROR), side="right")) / self.runs

    def kept_in(self, share: float) -> float:
        """Return the least makespan that this share of the runs keep."""
        return self.makespans.item(place_of_share(share, self.runs))

    def safe_makespan(self, confidence: float) -> float:
        """Return the makespan by which the goals judge the plan. Good luck is never counted on."""
        return max(self.planned, self.kept_in(confidence))

    def risk(self, makespan_target: float | None) -> Risk:
        """Return the public figures."""
        on_time = None if makespan_target is None else self.chance_within(makespan_target)
        return Risk(self.runs, on_time, self.kept_in(0.5), self.kept_in(0.8), self.kept_in(0.95))


def place_of_share(share: float, runs: int) -> int:
    """Return the place, among runs in rising order, of the last of the quickest share of them."""
    return max(0, math.ceil(share * runs * (1 - CLEAR_OF_ROUNDING)) - 1)


def runs_for(operations: int) -> int:
    """Return how often a plan of so many operations is replayed."""
    return next((runs for runs in RUNS if runs * operations <= MOST_OPERATIONS_TIMED), RUNS[-1])


@cached(
    LRUCache(ASSESSMENTS_KEPT),
    key=lambda shop, shop_type, plan, spread: (
        shop.fingerprint,
        shop_type,
        plan.schedule,
        plan.orders,
        spread,
    ),
    lock=Lock(),
)
def assess(shop: Shop, shop_type: str, plan: Plan, spread: float) -> Assessment:
    """Replay a plan of a shop that is run as the named type. The same plan always gets the same figures."""
    steps = steps_of(shop, shop_type, plan.schedule)
    luck = Luck(spread, runs_for(len(steps)))
    replay = Replay(shop, steps, luck.multiples, luck.runs)
    return Assessment(
        spread,
        plan.makespan,
        np.sort(replay.makespans),
        _order_chances(shop, plan, replay),
        _most_deciding(steps, replay.deciding_shares()),
        frozenset(result.order for result in plan.orders if result.late),
    )


def safe_makespan_of(shop: Shop, shop_type: str, plan: Plan, variability: Variability) -> float:
    """Return the makespan that a plan keeps with the confidence that is asked for."""
    assert variability.confidence is not None
    return assess(shop, shop_type, plan, variability.spread).safe_makespan(variability.confidence)


def _order_chances(shop: Shop, plan: Plan, replay: Replay) -> dict[str, float]:
    orders = shop.orders_by_name
    # An order without any operation is ready when the plan says.
    chances = {
        result.order: float(not result.late)
        for result in plan.orders
        if result.accepted and math.isfinite(orders[result.order].due)
    }
    replayed: dict[str, float] = {}
    for lot, times in replay.lots_at_end():
        if lot in chances:
            is_kept = times.ready * (1 - CLEAR_OF_ROUNDING) <= orders[lot].due
            if shop.hours.waits_by_clock:
                is_kept &= times.rested * (1 - CLEAR_OF_ROUNDING) <= orders[lot].due_by_clock
            replayed[lot] = min(replayed.get(lot, 1.0), float(is_kept.mean()))
    return chances | replayed


def _most_deciding(steps: Sequence[Step], shares: Vector) -> tuple[Deciding, ...]:
    """Of operations that decide about equally often, the longer comes first, since it varies by more."""
    places = [place for place, step in enumerate(steps) if shares[place] > 0 and step.work > 0]
    places.sort(key=lambda place: (-round(shares.item(place), 2), -steps[place].work))
    return tuple(Deciding(steps[place].operation, shares.item(place)) for place in places[:MOST_DECIDING])
