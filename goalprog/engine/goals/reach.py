"""What can be had if one target is kept and the other is let go."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.targets import MOST, SOONEST, Criterion, Targets
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.program import program_of
from goalprog.engine.search.tree import minimised
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import EXACT_FRONTIER, NOTICEABLE, OPTIMAL_GAP, ROUNDING_ERROR

# The most that a first plan beyond the frontier's horizon may take to find.
SECONDS_BEYOND = 5.0


@dataclass(frozen=True)
class Reach:
    """The best income at the makespan target and the shortest makespan at the income target, if any."""

    income: float | None
    makespan: float | None
    is_proven: bool
    # The plans behind the two figures.
    plans: tuple[Candidate, ...] = field(default=(), compare=False, repr=False)


def reach_of(
    shop_type: ShopType,
    targets: Targets,
    snapshot: Snapshot,
    answer: Answer,
    wanted_by: Deadline,
    warm_starts: Sequence[Segment] = (),
) -> Reach:
    """Read both figures off the frontier, and search on where it is not proven or not drawn."""
    if targets.has_extreme:
        return reach_of_extreme(targets, answer)
    search = _ReachSearch(shop_type, targets, snapshot, wanted_by, warm_starts)
    search.take_warm_starts(answer.lateness)
    if not search.is_proven and not wanted_by.passed:
        search.search_within_horizon()
    search.doubt_missing_plans()
    search.search_beyond_horizon()

    incomes = [search.richest.income] if search.richest else []
    makespans = [search.quickest.makespan] if search.quickest else []
    if not answer.makespan_overrun:
        incomes.append(answer.income)
    if not answer.income_shortfall:
        makespans.append(answer.makespan)
    plans = tuple(plan for plan in (search.richest, search.quickest) if plan is not None)
    return Reach(max(incomes, default=None), min(makespans, default=None), search.is_proven, plans)


def reach_of_extreme(targets: Targets, answer: Answer) -> Reach:
    """Return the answer's own figure, since an extreme asks for just what the other target leaves."""
    is_proven = answer.status == "optimal"
    if answer.income_shortfall or answer.makespan_overrun or targets.goals:
        return Reach(None, None, is_proven)
    if targets.wants_soonest:
        return Reach(None, answer.judged.makespan, is_proven)
    return Reach(answer.income, None, is_proven)


class _ReachSearch:
    """Holds the richest plan within the makespan target, and the quickest that earns the income target."""

    def __init__(
        self,
        shop_type: ShopType,
        targets: Targets,
        snapshot: Snapshot,
        wanted_by: Deadline,
        warm_starts: Sequence[Segment],
    ) -> None:
        self._shop_type = shop_type
        self._targets = targets
        self._snapshot = snapshot
        self._wanted_by = wanted_by
        self._warm_starts = warm_starts
        self.richest = snapshot.best_within(targets.makespan)
        self.quickest = snapshot.quickest_earning(targets.income)
        self.is_proven = snapshot.frontier.status == "optimal"
        self._most_lateness = math.inf

    def take_warm_starts(self, lateness: float) -> None:
        """Take a warm start's plan wherever it beats the frontier's. No later plan than this counts."""
        self._most_lateness = lateness * (1 + NOTICEABLE)
        if self._snapshot.lateness > self._most_lateness:
            self.richest = self.quickest = None
        longest = self._targets.makespan * (1 + ROUNDING_ERROR)
        least = self._targets.income - ROUNDING_ERROR * abs(self._targets.income)

        def is_richer(plan: Candidate, other: Candidate) -> bool:
            return (
                plan.lateness <= self._most_lateness
                and plan.makespan <= longest
                and plan.income > other.income
            )

        def is_quicker(plan: Candidate, other: Candidate) -> bool:
            return (
                plan.lateness <= self._most_lateness
                and plan.income >= least
                and plan.makespan < other.makespan
            )

        known = WarmStarts(self._shop_type, self._warm_starts)
        worst_of_all = Candidate(math.inf, -math.inf, self._shop_type.shop.minimums)
        richest = known.best(is_richer, self.richest or worst_of_all)
        quickest = known.best(is_quicker, self.quickest or worst_of_all)
        self.richest = None if richest is worst_of_all else richest
        self.quickest = None if quickest is worst_of_all else quickest

    def search_within_horizon(self) -> None:
        """Try to improve or to prove both plans, each in half of the time."""
        if self._shop_type.detailed:
            self._ask_for_both()
            return
        wanted_by = self._wanted_by
        is_proven = True
        try:
            program = program_of(self._shop_type.within(self._snapshot.horizon), wanted_by)
            model = program.model
            if self.richest is not None:
                program.limit_makespan(longest=self._targets.makespan)
                plan, bound = minimised(
                    program, -model.income, program.sizes.income, self.richest, wanted_by.share(0.5)
                )
                self.richest = plan
                is_proven &= -bound - plan.income <= OPTIMAL_GAP * abs(plan.income)
            if self.quickest is not None:
                program.limit_makespan()
                program.require_income(self._targets.income)
                plan, bound = minimised(
                    program, model.makespan, program.sizes.makespan, self.quickest, wanted_by
                )
                self.quickest = plan
                is_proven &= plan.makespan - bound <= OPTIMAL_GAP * plan.makespan
        except OutOfTime:
            return
        self.is_proven = is_proven

    def _ask_for_both(self) -> None:
        """Put each as a question of its own, which is the only way in which a detailed plant is searched."""
        shop_type = self._shop_type
        self.is_proven = True
        if self.richest is not None:
            targets = Targets.stated(MOST, self._targets.makespan)
            answer = self._answer(
                targets, self._wanted_by.remaining / 2, [warm_start_of(shop_type, self.richest)]
            )
            if not answer.makespan_overrun:
                self.richest = answer.candidate
        if self.quickest is not None:
            targets = Targets.stated(self._targets.income, SOONEST)
            answer = self._answer(
                targets, self._wanted_by.remaining, [warm_start_of(shop_type, self.quickest)]
            )
            if not answer.income_shortfall:
                self.quickest = answer.candidate

    def doubt_missing_plans(self) -> None:
        """Where no plan is known, only a bound or an exact frontier shows that there is none."""
        snapshot = self._snapshot
        if snapshot.frontier.gap < EXACT_FRONTIER:
            return
        if self.richest is None and self._targets.makespan >= snapshot.least_makespan:
            self.is_proven = False
        if self.quickest is None and self._targets.income <= snapshot.most_income:
            self.is_proven = False

    def search_beyond_horizon(self) -> None:
        """Solve for a target that lies beyond the part of the frontier that was searched."""
        targets = self._targets
        snapshot = self._snapshot
        if targets.makespan > snapshot.horizon:
            self.richest = self._solve("makespan", LARGEST_NUMBER, targets.makespan).candidate
        if snapshot.goes_on and self.quickest is None:
            answer = self._solve("income", targets.income, snapshot.horizon)
            if not answer.income_shortfall:
                self.quickest = answer.candidate

    def _solve(self, first: Criterion, income: float, makespan: float) -> Answer:
        targets = Targets(income, makespan, method="lexicographic", first=first)
        return self._answer(targets, self._wanted_by.remaining, self._warm_starts)

    def _answer(self, targets: Targets, patience: float, warm_starts: Sequence[Segment]) -> Answer:
        snapshot = self._snapshot if self._shop_type.detailed else None
        answer = closest_plan(self._shop_type, targets, SECONDS_BEYOND, snapshot, patience, warm_starts)
        self.is_proven &= answer.status == "optimal"
        return answer
