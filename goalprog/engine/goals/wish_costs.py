"""What each wish costs a group, and which wishes stand in each other's way.

Both are judged in the time that the group's plan takes, and so do not depend on anyone's weights.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.spans import NO_SPANS
from goalprog.engine.goals.further import layout_of
from goalprog.engine.goals.goal_set import GoalSet, criteria_goals, levels_of
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.solving import goal_solve
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.targets import MOST, Targets
from goalprog.engine.goals.wish_goals import PRIORITY, goals_for, share_missed, time_for
from goalprog.engine.goals.wishes import Wish, contradict
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import Deadline, OutOfTime
from models.shop_types import ShopType
from models.tolerances import CHECK_TOLERANCE, LEAST_CLEAR_DIFFERENCE, NOTICEABLE

# The share of the time for the wishes one by one. The rest is for the pairs.
SHARE_FOR_COSTS = 0.6
# However many searches are left, the next one gets this many seconds, or else it is not begun.
LEAST_SECONDS = 0.05
# A search may go on this long if it has no plan at all when its share of the time is over.
SECONDS_FOR_ANY_PLAN = 5.0


@dataclass(frozen=True)
class WishCost:
    """What it costs to grant one wish in full.

    `income` is what the richest plan within the compromise's makespan must give up for it. If no plan that
    quick grants it, `time` is how much longer it takes. Both are None if no plan was found that grants it.
    """

    wish: str
    income: float | None
    time: float | None
    proven: bool


@dataclass(frozen=True)
class Conflict:
    """Two wishes that can each be granted, but together only `time` later, or not at all if that is None."""

    wish: str
    other: str
    time: float | None
    proven: bool


class WishStudy(NamedTuple):
    """The costs of the wishes and their conflicts, as far as the time allowed."""

    costs: tuple[WishCost, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    # Whether every wish and every pair was looked at.
    is_complete: bool = True


def study_wishes(
    shop_type: ShopType,
    people: Sequence[Participant],
    plan: Plan,
    time_limit: float,
    snapshot: Snapshot | None = None,
) -> WishStudy:
    """Return what the people's wishes cost and which of them conflict. `plan` is the group's."""
    wishes = list(dict.fromkeys(wish for person in people for wish in person.wishes))
    if not wishes:
        return WishStudy()
    return _Study(shop_type, plan, snapshot).run(wishes, Deadline(time_limit))


class _Study:
    """Searches for plans that grant some wishes. Every plan found is evidence about all of the wishes."""

    def __init__(self, shop_type: ShopType, plan: Plan, snapshot: Snapshot | None) -> None:
        self._shop_type = shop_type
        self._snapshot = snapshot
        self._plan = plan
        self._plans = [plan]
        # What the search for each set of wishes came to. Its gap is about that set.
        self._found: dict[tuple[Wish, ...], Plan] = {}

    def run(self, wishes: Sequence[Wish], deadline: Deadline) -> WishStudy:
        for_costs = deadline.share(SHARE_FOR_COSTS if len(wishes) > 1 else 1.0)
        self._search((), self._plan.makespan, for_costs, len(wishes) + 1)
        richest = self._found.get(())
        for number, wish in enumerate(wishes):
            if richest and wish.is_granted_by(richest):
                self._found[wish,] = richest
            else:
                self._search((wish,), self._plan.makespan, for_costs, len(wishes) - number)

        examined = [wish for wish in wishes if (wish,) in self._found and richest]
        pairs = list(combinations([wish for wish in examined if self._granting((wish,))], 2))
        open_pairs = [pair for pair in pairs if not contradict(*pair) and not self._go_together(pair)]
        for number, pair in enumerate(open_pairs):
            if deadline.remaining >= LEAST_SECONDS and not self._go_together(pair):
                self._search(pair, self._time_for_each(pair), deadline, len(open_pairs) - number)

        doubtful = [pair for pair in pairs if not self._go_together(pair)]
        settled = [pair for pair in doubtful if contradict(*pair) or pair in self._found]
        return WishStudy(
            tuple(map(self._cost_of, examined)),
            tuple(map(self._conflict_of, settled)),
            is_complete=len(examined) == len(wishes) and len(settled) == len(doubtful),
        )

    def _search(self, wishes: tuple[Wish, ...], makespan: float, until: Deadline, searches_left: int) -> None:
        """Seek the plan that grants the wishes, then keeps the makespan, and then earns the most."""
        if until.remaining < LEAST_SECONDS:
            return
        shop_type = self._shop_type
        goals = criteria_goals(Targets.stated(MOST, makespan, priority=PRIORITY + 1), NO_SPANS)
        for number, wish in enumerate(wishes, 1):
            goals += goals_for(shop_type, wish, self._plan.makespan, 1.0, f"wish {number}")
        goal_set = GoalSet(goals, levels_of(goals, worst_only=False), layout_of(shop_type))

        nearest = min(self._plans, key=lambda plan: (self._missed(wishes, plan), *_worth(plan, makespan)))
        on_curve = self._snapshot.best_within(makespan) if self._snapshot else None
        starts = StartingPoints(shop_type.shop, makespan, [nearest.candidate], (), self._snapshot, on_curve)
        likely_makespan = max([makespan, *(time_for(shop_type.shop, wish) for wish in wishes)])
        seconds = max(LEAST_SECONDS, until.remaining / searches_left)
        solve = goal_solve(shop_type, goal_set, likely_makespan, starts)
        try:
            found, _ = solve.run(Deadline(max(seconds, SECONDS_FOR_ANY_PLAN)), Deadline(seconds))
        except OutOfTime:
            return
        if found.lateness > self._plan.lateness + NOTICEABLE * found.makespan:
            # Promises come first, so this plan says nothing about the group's choices.
            return
        if found.lateness < self._plan.lateness - NOTICEABLE * found.makespan:
            # Its proof is about fewer plans than the group's own plan is compared with.
            found = replace(found, gap=float("inf"))
        self._found[wishes] = found
        self._plans.append(found)

    def _missed(self, wishes: Sequence[Wish], plan: Plan) -> float:
        return sum(share_missed(self._shop_type.shop, wish, self._plan.makespan, plan) for wish in wishes)

    def _granting(self, wishes: Sequence[Wish]) -> Plan | None:
        """Return the best known plan that grants the wishes: the richest in time, or else the quickest."""
        plans = [plan for plan in self._plans if all(wish.is_granted_by(plan) for wish in wishes)]
        return min(plans, key=lambda plan: _worth(plan, self._plan.makespan), default=None)

    def _time_for_each(self, pair: Sequence[Wish]) -> float:
        """Return the makespan within which each of two wishes can be granted, and at least the group's."""
        plans = [self._plan, *(self._granting((wish,)) for wish in pair)]
        return max(plan.makespan for plan in plans if plan)

    def _go_together(self, pair: Sequence[Wish]) -> bool:
        plan = self._granting(pair)
        return plan is not None and _overrun(plan, self._time_for_each(pair)) == 0

    def _is_proven(self, wishes: tuple[Wish, ...]) -> bool:
        """Return whether the best plan for the wishes is proven, or else that no plan grants them."""
        found = self._found[wishes]
        if self._granting(wishes):
            return found.status == "optimal"
        missed = self._missed(wishes, found)
        return missed > found.gap * max(1.0, missed)

    def _cost_of(self, wish: Wish) -> WishCost:
        plan, richest = self._granting((wish,)), self._granting(())
        assert richest is not None
        is_proven = self._is_proven((wish,))
        if plan is None:
            return WishCost(str(wish), None, None, is_proven)
        if overrun := _overrun(plan, self._plan.makespan):
            return WishCost(str(wish), None, overrun, is_proven)
        lost = richest.income - plan.income
        if lost <= LEAST_CLEAR_DIFFERENCE * abs(richest.income):
            lost = 0.0
        return WishCost(str(wish), lost, None, is_proven and self._is_proven(()))

    def _conflict_of(self, pair: tuple[Wish, Wish]) -> Conflict:
        one, other = map(str, pair)
        if contradict(*pair):
            return Conflict(one, other, None, True)
        plan = self._granting(pair)
        if plan is None:
            return Conflict(one, other, None, self._is_proven(pair))
        # The time for a wish that fits into the group's makespan needs no proof.
        slow = [wish for wish in pair if self._cost_of(wish).time]
        is_proven = self._is_proven(pair) and all(self._is_proven((wish,)) for wish in slow)
        return Conflict(one, other, _overrun(plan, self._time_for_each(pair)), is_proven)


def _overrun(plan: Plan, makespan: float) -> float:
    """Return by how much a plan is longer than a makespan, or 0 if that may be only rounding."""
    overrun = plan.makespan - makespan
    return overrun if overrun > CHECK_TOLERANCE * plan.makespan else 0.0


def _worth(plan: Plan, makespan: float) -> tuple[float, float]:
    """Return a key that puts plans within a makespan first, and of those the richest."""
    return _overrun(plan, makespan), -plan.income
