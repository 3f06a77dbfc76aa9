"""What each wish costs a group, and which wishes stand in each other's way.

Both are judged in the time that the group's plan takes, and so do not depend on anyone's weights.
"""

from collections.abc import Iterator, Sequence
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
# Every cost is measured from the richest plan, so its search gets at least one in so many parts of that.
MOST_PARTS_FOR_RICHEST = 4
# However many searches are left, the next one gets this many seconds, or else it is not begun.
LEAST_SECONDS = 0.05
# A search may go on this long if it has no plan at all when its share of the time is over.
SECONDS_FOR_ANY_PLAN = 5.0

Pair = tuple[Wish, Wish]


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
    return _Study(shop_type, wishes, plan, snapshot).run(Deadline(time_limit))


class _Study:
    """Searches for plans that grant some wishes. Every plan found is evidence about all of the wishes."""

    def __init__(
        self, shop_type: ShopType, wishes: Sequence[Wish], plan: Plan, snapshot: Snapshot | None
    ) -> None:
        self._shop_type = shop_type
        self._wishes = wishes
        self._snapshot = snapshot
        self._plan = plan
        self._plans: list[Plan] = []
        # For each wish, the places of the plans that grant it, and the best of those plans.
        self._granted_in: dict[Wish, set[int]] = {wish: set() for wish in wishes}
        self._best_for: dict[Wish, Plan] = {}
        # What the search for each set of wishes came to. Its gap is about that set.
        self._found: dict[tuple[Wish, ...], Plan] = {}
        self._add(plan)

    def run(self, deadline: Deadline) -> WishStudy:
        wishes = self._wishes
        for_costs = deadline.share(SHARE_FOR_COSTS if len(wishes) > 1 else 1.0)
        self._search((), self._plan.makespan, for_costs, min(len(wishes) + 1, MOST_PARTS_FOR_RICHEST))
        richest = self._found.get(())
        for number, wish in enumerate(wishes):
            if richest and wish.is_granted_by(richest):
                self._found[wish,] = richest
            else:
                self._search((wish,), self._plan.makespan, for_costs, len(wishes) - number)

        examined = [wish for wish in wishes if (wish,) in self._found and richest]
        pairs = combinations([wish for wish in examined if wish in self._best_for], 2)
        doubtful = [pair for pair in pairs if not self._go_together(pair)]
        open_pairs = [pair for pair in doubtful if not contradict(*pair)]
        for number, pair in enumerate(open_pairs):
            if deadline.remaining >= LEAST_SECONDS and not self._go_together(pair):
                self._search(pair, self._time_for_each(pair), deadline, len(open_pairs) - number)

        doubtful = [pair for pair in doubtful if not self._go_together(pair)]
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

        nearest = min(self._plans, key=lambda plan: (self._missed(wishes, plan), self._worth(plan)))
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
        self._add(found)

    def _add(self, plan: Plan) -> None:
        for wish in self._wishes:
            if wish.is_granted_by(plan):
                self._granted_in[wish].add(len(self._plans))
                self._best_for[wish] = min(self._best_for.get(wish, plan), plan, key=self._worth)
        self._plans.append(plan)

    def _worth(self, plan: Plan) -> tuple[float, float]:
        """Return a key that puts plans within the group's makespan first, and of those the richest."""
        return _overrun(plan, self._plan.makespan), -plan.income

    def _missed(self, wishes: Sequence[Wish], plan: Plan) -> float:
        return sum(share_missed(self._shop_type.shop, wish, self._plan.makespan, plan) for wish in wishes)

    def _granting_both(self, pair: Pair) -> Iterator[Plan]:
        one, other = pair
        return (self._plans[place] for place in self._granted_in[one] & self._granted_in[other])

    def _time_for_each(self, pair: Pair) -> float:
        """Return the makespan within which each of two wishes can be granted, and at least the group's."""
        return max(self._plan.makespan, *(self._best_for[wish].makespan for wish in pair))

    def _go_together(self, pair: Pair) -> bool:
        makespan = self._time_for_each(pair)
        return any(_overrun(plan, makespan) == 0 for plan in self._granting_both(pair))

    def _is_proven(self, wishes: tuple[Wish, ...]) -> bool:
        """Return whether the best plan for the wishes is proven, or else that no plan grants them."""
        found = self._found[wishes]
        missed = self._missed(wishes, found)
        if missed == 0:
            return found.status == "optimal"
        is_granted_elsewhere = bool(set.intersection(*(self._granted_in[wish] for wish in wishes)))
        return not is_granted_elsewhere and missed > found.gap * max(1.0, missed)

    def _cost_of(self, wish: Wish) -> WishCost:
        plan, richest = self._best_for.get(wish), min(self._plans, key=self._worth)
        is_proven = self._is_proven((wish,))
        if plan is None:
            return WishCost(str(wish), None, None, is_proven)
        if overrun := _overrun(plan, self._plan.makespan):
            return WishCost(str(wish), None, overrun, is_proven)
        lost = richest.income - plan.income
        if lost <= LEAST_CLEAR_DIFFERENCE * abs(richest.income):
            lost = 0.0
        return WishCost(str(wish), lost, None, is_proven and self._is_proven(()))

    def _conflict_of(self, pair: Pair) -> Conflict:
        one, other = map(str, pair)
        if contradict(*pair):
            return Conflict(one, other, None, True)
        plan = min(self._granting_both(pair), key=self._worth, default=None)
        if plan is None:
            return Conflict(one, other, None, self._is_proven(pair))
        # The time for a wish that fits into the group's makespan needs no proof.
        slow = [wish for wish in pair if _overrun(self._best_for[wish], self._plan.makespan)]
        is_proven = self._is_proven(pair) and all(self._is_proven((wish,)) for wish in slow)
        return Conflict(one, other, _overrun(plan, self._time_for_each(pair)), is_proven)


def _overrun(plan: Plan, makespan: float) -> float:
    """Return by how much a plan is longer than a makespan, or 0 if that may be only rounding."""
    overrun = plan.makespan - makespan
    return overrun if overrun > CHECK_TOLERANCE * plan.makespan else 0.0
