"""A goal solve from start to end: a first plan, the stages, and the checked result with its gap.

The solver's tolerances are shares of the magnitudes that it is told to expect. They are guessed from the
targets. If the plan turns out far larger or smaller, the question is solved again at the plan's own size.
"""

import math
from dataclasses import replace

import numpy as np

from goalprog.engine.goals.detailed import DetailedSolve
from goalprog.engine.goals.goal_set import GoalSet
from goalprog.engine.goals.preemptive import Outcome, PreemptiveSolve
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.without_solver import gap_without_solver, quick_start
from goalprog.engine.plan import Plan, build_plan
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.diagnosis import most_income_within
from goalprog.engine.search.program import MOST_START_TIMES, program_of
from goalprog.engine.search.strategies import HeuristicStrategy, strategy_for
from models.plan import Candidate
from models.plant.domain import Domain
from models.plant.magnitudes import Magnitudes, magnitudes_of, most_amounts, shortest_lot, wanted_amounts
from models.plant.precision import widest_spread
from models.plant.shop import Shop
from models.scheduling.scheduler import RuleScheduler
from models.shop_types import ShopType
from models.tolerances import FAR, LEGIBLE, UNSETTLED_GAP, beyond_rounding

MOST_ATTEMPTS = 6
# However soon a huge shop's plan is wanted, the solver gets this long to better it.
LEAST_SECONDS_FOR_SOLVER = 0.5
# A plan may be this many times smaller than expected, or FAR times larger, before it is solved again.
TIMES_SMALLER = 100


def goal_solve(
    shop_type: ShopType, goal_set: GoalSet, likely_makespan: float, starts: StartingPoints
) -> "GoalSolve | DetailedSolve":
    """Return the solve of one question that suits the shop."""
    kind = DetailedSolve if shop_type.detailed else GoalSolve
    return kind(shop_type, goal_set, likely_makespan, starts)


class GoalSolve:
    """One question to a shop that has one lot of each product."""

    def __init__(
        self, shop_type: ShopType, goal_set: GoalSet, likely_makespan: float, starts: StartingPoints
    ) -> None:
        self._shop_type = shop_type
        self._goal_set = goal_set
        self._likely_makespan = likely_makespan
        self._starts = starts
        self._first_sizes = magnitudes_of(shop_type.shop, likely_makespan or shortest_lot(shop_type.shop))
        self._quick_start: Candidate | None = None

    def run(self, deadline: Deadline, wanted_by: Deadline) -> tuple[Plan, list[str]]:
        """Return the closest plan, and a note if precision ran out.

        It searches until `wanted_by`, and past that, up to the deadline, only for want of any plan or bound.
        """
        if self._needs_quick_start():
            self._find_quick_start()
            if self._quick_start is not None:
                self._starts = replace(self._starts, plans=[self._quick_start])
        if self._can_do_without_solver():
            deadline = Deadline(min(deadline.remaining, max(wanted_by.remaining, LEAST_SECONDS_FOR_SOLVER)))
        try:
            return self._solve_to_scale(deadline, wanted_by)
        except OutOfTime:
            plan = self._plan_without_solver()
            if plan is None:
                raise
            return plan, []

    def _needs_quick_start(self) -> bool:
        """Return whether to make a quick plan first. Otherwise it is made only if the time runs out."""
        if self._starts.plans or self._starts.on_curve is not None:
            return False
        shop_type = self._shop_type
        if isinstance(shop_type.scheduler, RuleScheduler) and not shop_type.workload.layout.has_choices:
            # The first linear program gives a better plan as soon.
            return False
        return isinstance(strategy_for(shop_type), HeuristicStrategy)

    def _can_do_without_solver(self) -> bool:
        """Return whether a first linear program may take seconds, where a plan and a gap need none."""
        workload = self._shop_type.workload
        has_start = bool(self._starts.plans_beside(None))
        takes_long = workload.operation_count > MOST_START_TIMES and workload.layout.has_choices
        return takes_long and has_start and bool(np.isfinite(most_amounts(self._shop_type.shop)).all())

    def _solve_to_scale(self, deadline: Deadline, wanted_by: Deadline) -> tuple[Plan, list[str]]:
        shop = self._shop_type.shop
        sizes = self._first_sizes
        last_attempt = None
        for _ in range(MOST_ATTEMPTS):
            try:
                outcome = self._solve_at(sizes, deadline, wanted_by)
            except OutOfTime:
                if last_attempt is None:
                    raise
                break
            last_attempt = outcome, sizes
            found_sizes = _magnitudes_around(shop, outcome.plan, sizes)
            if _are_close(sizes, found_sizes):
                plan = self._plan_of(outcome, sizes)
                is_blurred = not outcome.is_consistent and plan.status != "optimal"
                return plan, [_imprecise(shop)] if is_blurred else []
            sizes = found_sizes

        assert last_attempt is not None
        plan = self._plan_of(*last_attempt)
        return replace(plan, gap=max(plan.gap, UNSETTLED_GAP)), [_imprecise(shop)]

    def _solve_at(self, sizes: Magnitudes, deadline: Deadline, wanted_by: Deadline) -> Outcome:
        program = program_of(self._shop_type, deadline, sizes)
        # This also raises, with the cause, if the shop has no plan or no bounded answer.
        most_income, holds_up_to = most_income_within(program, FAR * sizes.makespan)
        outcome = PreemptiveSolve(program, self._goal_set, wanted_by, self._starts).run()
        if outcome.plan.makespan > holds_up_to:
            return outcome
        return replace(outcome, most_income=min(outcome.most_income, most_income))

    def _plan_of(self, outcome: Outcome, sizes: Magnitudes) -> Plan:
        plan = build_plan(self._shop_type, outcome.plan.amounts, outcome.plan.configuration)
        lack = beyond_rounding(outcome.most_income - plan.income, sizes.income)
        gap = max(outcome.objective_gap, lack / max(abs(plan.income), LEGIBLE * sizes.income))
        if not outcome.has_bounds:
            gap = min(gap, self._gap_without_solver(plan))
        return replace(plan, gap=gap)

    def _plan_without_solver(self) -> Plan | None:
        """Return the closest of the known plans and the quick ones, or None if there is none with a gap."""
        if self._quick_start is None:
            self._find_quick_start()
        best = self._quick_start
        for known in self._starts.plans_beside(None):
            if best is None or self._goal_set.is_closer(known, best):
                best = known
        if best is None:
            return None
        plan = build_plan(self._shop_type, best.amounts, best.configuration)
        gap = self._gap_without_solver(plan)
        return replace(plan, gap=gap) if math.isfinite(gap) else None

    def _find_quick_start(self) -> None:
        self._quick_start = quick_start(
            self._shop_type, self._domain(), self._goal_set, self._likely_makespan
        )

    def _gap_without_solver(self, plan: Plan) -> float:
        usual_income = self._first_sizes.income
        gap = gap_without_solver(
            self._shop_type, self._domain(), self._goal_set, plan.candidate, usual_income
        )
        # Nothing has shown that no quicker plan earns as much, so it is not called optimal.
        return max(gap, UNSETTLED_GAP)

    def _domain(self) -> Domain:
        return Domain(self._shop_type.workload, self._shop_type.steps, self._first_sizes)


def _magnitudes_around(shop: Shop, plan: Candidate, expected: Magnitudes) -> Magnitudes:
    """Return the sizes to expect, now that this plan was found."""
    makespan = plan.makespan or min(shortest_lot(shop), expected.makespan)
    makespan = max(makespan, LEGIBLE * expected.makespan)
    turnover = shop.turnover_of(plan.amounts)
    if turnover == 0:
        earnings = np.abs(shop.incomes) * wanted_amounts(shop, makespan)
        turnover = float(earnings[earnings > 0].min(initial=np.inf))
    return magnitudes_of(shop, makespan, max(turnover, LEGIBLE * expected.income))


def _are_close(expected: Magnitudes, found: Magnitudes) -> bool:
    ratios = (found.makespan / expected.makespan, found.income / expected.income)
    return all(1 / TIMES_SMALLER <= ratio <= FAR for ratio in ratios)


def _imprecise(shop: Shop) -> str:
    return f"The plan could not be proven on this table. {widest_spread(shop)}"
