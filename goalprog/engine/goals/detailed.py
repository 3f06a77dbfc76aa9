"""A goal solve for a detailed plant: its goals as ranks, the search, and the checked result with its gap."""

import math
from collections.abc import Sequence
from dataclasses import replace

from goalprog.engine.goals.goal_set import CRITERIA, Goal, GoalSet, Level
from goalprog.engine.goals.on_frontier import plans_at_targets
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.plan import Plan, detailed_plan
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.staged import StagedSearch
from goalprog.engine.search.watching import Figures, report_progress
from goalprog.figures import plain
from models.detailed.crumbs import SMALLEST_SHARE
from models.detailed.extent import scale_of
from models.detailed.figures import FIRST_TOTAL, INCOME, LATENESS_RANK, MAKESPAN
from models.detailed.ranks import FIRST_RANKS, QUICKEST, RICHEST, Rank, Term
from models.detailed_plans import as_timed
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import FAR, LEGIBLE, UNSETTLED_GAP, WIDEST_GAP, beyond_rounding

# Without a known plan to start from, the search gets this long, however soon its plan is wanted.
LEAST_SECONDS = 0.1


def _figure_of(goal: Goal) -> int:
    if goal.terms is None:
        return goal.of(INCOME, MAKESPAN)
    return FIRST_TOTAL + int(goal.terms.argmax())


def _rank_of(level: Level, goals: Sequence[Goal], sizes: Vector) -> tuple[Rank, float]:
    """Return a level as a rank, and the part of its cost that the rank leaves out.

    A far-off target, such as an income of 1e15, would drown the digits that matter. So in a sum, its miss
    counts from that of doing nothing.
    """
    groups = []
    left_out = 0.0
    for group in filter(None, level.groups):
        terms = []
        for place, cost in group.items():
            goal = goals[place]
            term = Term(_figure_of(goal), -goal.direction * cost, goal.direction * goal.target * cost, 0.0)
            if not level.compares_groups and goal.miss(0.0) > FAR * sizes[term.figure]:
                left_out += term.offset
                term = term._replace(offset=0.0, floor=-term.offset)
            terms.append(term)
        groups.append(tuple(terms))
    return Rank(tuple(groups)), left_out


def _margin_rank(goal_set: GoalSet) -> Rank:
    """Return the rank for beating both targets together. All plans that miss one of them tie in it."""
    groups = []
    for place, step in zip(CRITERIA, goal_set.margin_steps, strict=True):
        goal = goal_set.goals[place]
        if step > 0:
            groups.append(
                (Term(_figure_of(goal), -goal.direction / step, goal.direction * goal.target / step),)
            )
    return Rank(tuple(groups), ceiling=0.0)


class DetailedSolve:
    """One question to a detailed plant."""

    def __init__(
        self, shop_type: ShopType, goal_set: GoalSet, likely_makespan: float, starts: StartingPoints
    ) -> None:
        assert shop_type.detailed is not None
        self._plant = plant = shop_type.detailed
        sizes = scale_of(plant, likely_makespan).figures
        levels = [level for level in goal_set.levels if any(level.groups)]
        ranked = [_rank_of(level, goal_set.goals, sizes) for level in levels]
        # By the number of each stated level's rank, the part of its cost that the rank leaves out.
        self._left_out = {
            len(FIRST_RANKS) + number: left_out
            for number, (level, (_, left_out)) in enumerate(zip(levels, ranked, strict=True))
            if not level.is_tie_break
        }
        ranks = [*(rank for rank, _ in ranked), _margin_rank(goal_set), RICHEST, QUICKEST]
        # `run` sets it.
        self._deadline = Deadline(0)
        self._search = StagedSearch(plant, ranks, likely_makespan, shop_type.random, self._deadline)
        self._richest = len(self._search.ranks) - 2

        known = [*starts.plans, *filter(None, [starts.on_curve])]
        if starts.snapshot is not None:
            known += plans_at_targets(starts.snapshot, goal_set)
            self._search.know_least_lateness(starts.snapshot.least_lateness)
        self._has_start = bool(known)
        self._search.offer(filter(None, (as_timed(plant, plan) for plan in known)))

    def run(self, deadline: Deadline, wanted_by: Deadline) -> tuple[Plan, list[str]]:
        """Return the closest plan. It searches until `wanted_by`, and past that only for want of any plan."""
        search = self._search
        self._deadline.reset(deadline.remaining)
        if not self._has_start and wanted_by.remaining < LEAST_SECONDS:
            wanted_by = Deadline(LEAST_SECONDS)
        for _ in search.steps(wanted_by):
            report_progress(self._figures)
        search.insist_on_a_plan()
        for number in self._left_out:
            if search.is_open(number):
                search.bound_from_relaxation(number)
        if self._income_gap() > 0:
            search.bound_from_relaxation(self._richest)
        return replace(detailed_plan(self._plant, search.best), gap=self._gap()), self._notes_on_small_lots()

    def _notes_on_small_lots(self) -> list[str]:
        """Return a note for each product that has a lot which only the rule against crumbs holds up."""
        notes = {}
        for lot, amount in zip(self._plant.lots, self._search.best.arrangement.amounts.tolist(), strict=True):
            product = self._plant.shop.products[lot.product]
            is_held_up = lot.is_divisible and amount == lot.least > max(SMALLEST_SHARE, product.min_lot)
            if is_held_up and amount != product.minimum:
                notes[product.name] = (
                    f"{product.name} has a lot of only {plain(amount)}, which may serve mainly to spare a "
                    "changeover or a set-up. Give it a min lot to say how small its lots may be."
                )
        return list(notes.values())

    def _figures(self) -> Figures | None:
        plan = self._search.best
        gap = self._gap()
        if not (plan.keeps_limits and math.isfinite(gap)):
            return None
        return Figures(plan.income, plan.makespan, gap, plan.lateness)

    def _room(self, number: int) -> float:
        """Return how far a rank's cost could still fall."""
        search = self._search
        size = search.ranks[number].size(search.scale.figures)
        return beyond_rounding(search.cost(number) - search.bound(number), size)

    def _gap(self) -> float:
        search = self._search
        gaps = [self._income_gap(), UNSETTLED_GAP if search.is_open(LATENESS_RANK) else 0.0]
        for number, left_out in self._left_out.items():
            gaps.append(self._room(number) / max(1.0, search.cost(number) + left_out))
        return min(max(gaps), WIDEST_GAP)

    def _income_gap(self) -> float:
        """Return the share of income that a plan could earn more without missing any goal by more."""
        search = self._search
        plan = search.best
        more = self._room(self._richest)
        for number, rank in enumerate(search.ranks[: self._richest]):
            is_one_sum = len(rank.groups) == 1 and search.cost(number) < rank.ceiling
            for term in rank.terms if is_one_sum else ():
                # Until the term is at its floor, more income would lower this rank's cost.
                shortfall = term.offset + term.slope * plan.income - term.floor
                if term.figure == INCOME and self._room(number) < shortfall:
                    more = min(more, self._room(number) / -term.slope)
        return more / max(abs(plan.income), LEGIBLE * search.scale.figures.item(INCOME))
