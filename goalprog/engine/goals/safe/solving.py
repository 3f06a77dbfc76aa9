"""A goal solve that judges each plan by its safe makespan.

The ordinary solve finds plans for a makespan that is *stretched* by the share that bad luck adds. Each plan
is replayed, which gives a better guess of the stretch. The plans are then polished on runs of their own, and
confirmed on the runs that users are told of.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of
from goalprog.engine.goals.goal_set import GoalSet
from goalprog.engine.goals.safe.polishing import Polishing, can_be_polished
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import safe_makespan_of
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import Deadline, OutOfTime
from models.detailed.lots import rounded_down
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR

# Each solve gets a share of the time that is left.
SHARE_FOR_ORDINARY = 0.15
SHARE_FOR_STRETCHED = 0.35
SHARE_FOR_BOLDER = 0.15
# Polishing lowers a plan's stretch, so plans with only these shares of it are worth polishing too.
BOLDER_SHARES = (0.8, 0.55)
# As many known plans are given a quick replay as have this many operations in all, but at least so many.
MOST_OPERATIONS_SCREENED = 1_000
FEWEST_PLANS_SCREENED = 4
# The amounts of a plan of up to this size are fitted even when the time is over.
MOST_OPERATIONS_FITTED_AT_ONCE = 200
MOST_TIGHTENINGS = 8
# The first tightening leaves this share of the makespan to spare, and each further one twice as much.
FIRST_MARGIN = 0.002

# Solves for makespans that are stretched by a factor, for so many seconds, from these warm starts.
StretchedSolve = Callable[[float, float, Sequence[Segment]], tuple[Plan, list[str]]]


class Confirmed(NamedTuple):
    """A plan that has been replayed on the runs that users are told of."""

    plan: Plan
    # With the safe makespan in place of its own.
    judged: Candidate
    notes: list[str]

    @property
    def stretch(self) -> float:
        """The factor by which its safe makespan exceeds its own."""
        return self.judged.makespan / self.plan.makespan if self.plan.makespan else 1.0


class SafeSolve:
    """One question with a confidence."""

    def __init__(
        self,
        shop_type: ShopType,
        goal_set: GoalSet,
        variability: Variability,
        solve: StretchedSolve,
        warm_starts: Sequence[Segment],
        snapshot: Snapshot | None,
    ) -> None:
        self._shop_type = shop_type
        self._goal_set = goal_set
        self._variability = variability
        self._solve = solve
        self._given = warm_starts
        self._snapshot = snapshot
        self._warm_starts = list(warm_starts)
        self._found: list[Confirmed] = []
        self._target = goal_set.makespan.target * (1 + ROUNDING_ERROR)

    def run(self, wanted_by: Deadline) -> tuple[Confirmed, Plan]:
        """Return the closest plan by its safe makespan, and the closest one without a confidence."""
        ordinary = self._solve_for(1.0, SHARE_FOR_ORDINARY * wanted_by.remaining)
        if self._variability.spread == 0 or not self._shop_type.shop.machines:
            return self._solve_for(1.0, wanted_by.remaining), self._found[-1].plan
        polishing = None
        if can_be_polished(self._shop_type, ordinary.plan):
            polishing = Polishing(self._shop_type, self._goal_set, self._variability)
        # Whatever happens from here on, there is a plan to give.
        with suppress(OutOfTime):
            self._solve_stretched(ordinary.stretch, polishing, wanted_by)
        if polishing:
            self._try_known_plans(polishing)
            found = map(self._start_of, [self._best(), *reversed(self._found)])
            starts = {start.key: start.right for start in map(Segment.at, found)}
            for plan in polishing.improved(list(starts.values()), wanted_by):
                self._confirm(plan, [])
        return self._best(), ordinary.plan

    def closest_as_planned(self) -> Plan:
        """Return whichever of the plans found would be closest if no time varied."""
        plans = [found.plan for found in self._found]
        best = plans[0]
        for plan in plans[1:]:
            if self._goal_set.is_closer(plan.candidate, best.candidate):
                best = plan
        return best

    def _solve_stretched(self, stretch: float, polishing: Polishing | None, wanted_by: Deadline) -> None:
        """Solve with the stretch of the last plan, and with a wider one for as long as that does not hold."""
        for attempt in range(MOST_TIGHTENINGS):
            last = self._solve_for(stretch, SHARE_FOR_STRETCHED * wanted_by.remaining)
            has_time = not wanted_by.passed or len(last.plan.schedule) <= MOST_OPERATIONS_FITTED_AT_ONCE
            if (
                polishing
                and has_time
                and (refitted := polishing.fitted_to_runs(self._start_of(last), wanted_by))
            ):
                self._confirm(refitted, last.notes)
            has_failed = last.plan.makespan * stretch <= self._target < self._best().judged.makespan
            if has_failed:
                stretch = last.stretch * (1 + FIRST_MARGIN * 2**attempt)
                self._warm_starts.append(self._shrunk(last, self._target / stretch / last.plan.makespan))
            elif attempt == 0 and not wanted_by.passed:
                stretch = last.stretch
            else:
                break
        for share in BOLDER_SHARES:
            # Only a plant that is solved at once has the time.
            if polishing and last.plan.status == "optimal" and not wanted_by.passed:
                self._solve_for(1 + share * (stretch - 1), SHARE_FOR_BOLDER * wanted_by.remaining)

    def _shrunk(self, found: Confirmed, share: float) -> Segment:
        """Return a plan with about this share of its amounts, from which a large plant's solve can go on."""
        plan, shop = self._start_of(found), self._shop_type.shop
        if plan.detail:
            # A detailed plant takes any amounts over as the nearest that it allows.
            return Segment.at(
                replace(plan, detail=replace(plan.detail, lot_amounts=share * plan.detail.lot_amounts))
            )
        amounts = np.array(list(map(rounded_down, share * plan.amounts, self._shop_type.steps)))
        is_allowed = amounts >= np.maximum(shop.minimums, shop.min_lots)
        return Segment.at(replace(plan, amounts=np.where(is_allowed, amounts, plan.amounts)))

    def _try_known_plans(self, polishing: Polishing) -> None:
        """Confirm those of the given plans and of the frontier's that may be closer than the best.

        The stretched solves pass over any plan whose own stretch is smaller than theirs. Such are the plans
        that were polished for other questions, and some that a plain buffer of time would give.
        """
        given = WarmStarts(self._shop_type, self._given)
        stretch = self._best().stretch
        for share in BOLDER_SHARES:
            # Even if it does not hold, it is a start for the polishing.
            plan = given.best(self._goal_set.stretched(1 + share * (stretch - 1)).is_closer)
            if plan and self._is_hopeful(plan) and (timed := polishing.as_it_stands(self._start_at(plan))):
                self._confirm(timed, [])

        on_frontier = self._snapshot.segment_ends if self._snapshot else ()
        operations = max(1, len(self._best().plan.schedule))
        most = max(FEWEST_PLANS_SCREENED, MOST_OPERATIONS_SCREENED // operations)
        for hopeful in (given.matching(self._is_hopeful), filter(self._is_hopeful, on_frontier)):
            for plan in islice(hopeful, most):
                if timed := polishing.as_it_stands(self._start_at(plan), to_beat=self._best().judged):
                    self._confirm(timed, [])

    def _is_hopeful(self, plan: Candidate) -> bool:
        """Return whether a plan would be closer than the best if none of its own times varied."""
        return self._goal_set.is_closer(plan, self._best().judged)

    def _start_at(self, plan: Candidate) -> Candidate:
        return warm_start_of(self._shop_type, plan).right

    def _start_of(self, found: Confirmed) -> Candidate:
        return self._start_at(found.plan.candidate)

    def _solve_for(self, stretch: float, seconds: float) -> Confirmed:
        plan, notes = self._solve(stretch, max(0.0, seconds), self._warm_starts)
        self._warm_starts.append(warm_start_of(self._shop_type, plan.candidate))
        return self._confirm(plan, notes)

    def _confirm(self, plan: Plan, notes: list[str]) -> Confirmed:
        safe = safe_makespan_of(self._shop_type.shop, self._shop_type.name, plan, self._variability)
        self._found.append(Confirmed(plan, replace(plan.candidate, makespan=safe), notes))
        return self._found[-1]

    def _best(self) -> Confirmed:
        best = self._found[0]
        for other in self._found[1:]:
            if self._goal_set.is_closer(other.judged, best.judged):
                best = other
        return best
