"""A goal solve that judges each plan by its safe makespan, which is the one that it keeps in most runs.

The ordinary solve finds plans for a makespan that is *stretched* by the share that bad luck adds. Each plan
is replayed, which gives a better guess of the stretch. The best are then polished against the runs.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.goal_set import GoalSet
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import safe_makespan_of
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import Deadline, OutOfTime
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR

# The shares of the time that is left for the ordinary plan, and then for the first stretched one.
SHARE_FOR_ORDINARY = 0.2
SHARE_FOR_STRETCHED = 0.45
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
    ) -> None:
        self._shop_type = shop_type
        self._goal_set = goal_set
        self._variability = variability
        self._solve = solve
        self._warm_starts = list(warm_starts)
        self._found: list[Confirmed] = []

    def run(self, wanted_by: Deadline) -> tuple[Confirmed, Plan]:
        """Return the closest plan by its safe makespan, and the closest one without a confidence."""
        ordinary = self._solve_for(1.0, SHARE_FOR_ORDINARY * wanted_by.remaining)
        try:
            stretched = self._solve_for(ordinary.stretch, SHARE_FOR_STRETCHED * wanted_by.remaining)
            self._tighten(stretched, ordinary.stretch)
        except OutOfTime:
            pass
        return self._best(), ordinary.plan

    def _tighten(self, last: Confirmed, stretch: float) -> None:
        """Stretch the makespan further for as long as a plan that was meant to keep the target does not."""
        target = self._goal_set.makespan.target * (1 + ROUNDING_ERROR)
        for attempt in range(MOST_TIGHTENINGS):
            if not last.plan.makespan * stretch <= target < last.judged.makespan:
                return
            stretch = last.stretch * (1 + FIRST_MARGIN * 2**attempt)
            last = self._solve_for(stretch, 0.0)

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
