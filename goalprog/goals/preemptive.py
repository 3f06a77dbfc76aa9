"""Solving a deviation model in stages, each keeping what the ones before it achieved."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from goalprog.frontiers.dichotomic import Candidate
from goalprog.goals.model import Goal, Level, add_goals, add_margin, margin_steps
from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.diagnosis import nothing_found
from goalprog.search.explorer import Explorer, exploring
from goalprog.search.heuristics import pin
from goalprog.search.linear import ROUNDING_ERROR, Lots
from goalprog.search.program import Program
from goalprog.search.tree import Search
from goalprog.search.watching import tell
from models.formulations.production import total
from models.plant.configuration import Configuration

# Given the best lots so far, if any, others that are worth a try.
Hints = Callable[[Lots | None], Sequence[Lots]]


@dataclass(frozen=True)
class Outcome:
    lots: Lots
    # How far the goal objective could still fall, over max(1, objective).
    gap: float
    # For each criterion, the best value that its expression can have without another goal's getting worse.
    best_possible: list[float]
    # False if the solver denied a plan that it had found before, so that one stage proved nothing.
    is_consistent: bool


class PreemptiveSolve:
    """Changes the program's model for good, so a program serves one pursuit."""

    def __init__(
        self,
        program: Program,
        goals: Sequence[Goal],
        levels: Sequence[Level],
        wanted_by: Deadline,
        hints: Hints,
        leads: Sequence[Configuration] = (),
    ) -> None:
        """`leads` are configurations that did well for a like question."""
        self._program, self._goals, self._wanted_by, self._hints = program, goals, wanted_by, hints
        self._levels, self._leads = levels, [*leads]
        self._block = add_goals(program.model, goals, self._levels)
        program.load(self._block)
        self._lots: Lots | None = None
        self._earlier: Search | None = None
        self._is_consistent = True
        self._explorer: Explorer | None = None

    def run(self) -> Outcome:
        with exploring(self._program, self._wanted_by) as self._explorer:
            return self._run()

    def _run(self) -> Outcome:
        lowest_costs = [self._minimise_misses(k, level) for k, level in enumerate(self._levels)]
        missed = [
            goal.is_criterion and miss > 10 * ROUNDING_ERROR * goal.size
            for miss, goal in zip(self._misses(), self._goals, strict=True)
        ]
        self._hold_misses(self._goals)
        criteria = [i for i, goal in enumerate(self._goals) if goal.is_criterion]
        criteria.sort(key=lambda i: not missed[i])
        if not any(missed):
            with suppress(OutOfTime):
                criteria = self._beat_targets(criteria)

        best_possible = [0.0] * len(self._goals)
        for i in criteria:
            goal = self._goals[i]
            lowest = self._improve(-goal.direction * goal.expression, self._program.worthwhile(goal.size))
            best_possible[i] = -goal.direction * lowest
            self._hold(goal, *self._values([goal]))
        with suppress(OutOfTime):
            self._drop_useless_lots()

        misses = self._misses()
        gaps = [
            (level.cost(misses) - max(0, lowest)) / max(1, level.cost(misses))
            for level, lowest in zip(self._levels, lowest_costs, strict=True)
            if not level.is_tie_break and self._is_real(level, level.cost(misses) - max(0, lowest))
        ]
        assert self._lots is not None
        return Outcome(self._lots, max(gaps, default=0.0), best_possible, self._is_consistent)

    def _is_real(self, level: Level, cost: float) -> bool:
        """Whether a cost is more than rounding error, which a huge weight would otherwise blow up."""
        return cost > 10 * ROUNDING_ERROR * level.cost([goal.size for goal in self._goals])

    def _minimise_misses(self, k: int, level: Level) -> float:
        program = self._program
        rounding = ROUNDING_ERROR * min(
            cost * self._goals[i].size for i, cost in level.costs_per_unit.items()
        )
        certain = level.certain_cost(self._goals)

        def tolerance(cost: float) -> float:
            if certain:
                return program.tolerance * abs(cost) + rounding
            # Near zero it shrinks with the cost, so a target that can be met is met exactly.
            return min(program.tolerance * max(1, cost), cost / 1000) + rounding

        incomes = (i for i in level.costs_per_unit if self._goals[i].expression is program.model.income)
        per_income = min((level.costs_per_unit[i] for i in incomes), default=0)
        lowest = self._improve(self._block.cost[k], tolerance, per_income)
        if len(level.costs_per_unit) == 1:
            self._hold_misses([self._goals[i] for i in level.costs_per_unit])
        else:
            miss = Goal.modelled_miss if certain else Goal.miss
            misses = [*map(miss, self._goals, self._values(self._goals))]
            self._require(self._block.cost[k] <= level.cost(misses))
        return certain + lowest

    def _beat_targets(self, criteria: list[int]) -> list[int]:
        """Returns the criteria, first the one that the margin pins down least exactly."""
        program, goals = self._program, [self._goals[i] for i in criteria]
        margin, steps = add_margin(program.model, goals), margin_steps(goals)
        program.load(margin)
        self._improve(-margin.share, program.worthwhile(1 / program.model.scaling_factor[margin.share]))
        program.solver.remove_constraints(margin.target_is_beaten.values())
        values = self._values(goals)
        leads = [goal.direction * (value - goal.target) for goal, value in zip(goals, values, strict=True)]
        share = max(0.0, min(lead / step for lead, step in zip(leads, steps, strict=True) if step))
        for goal, value, step in zip(goals, values, steps, strict=True):
            beaten = goal.direction * goal.target + share * step
            self._hold(goal, goal.direction * min(beaten, goal.direction * value))
        coarseness = {i: step / goal.size for i, goal, step in zip(criteria, goals, steps, strict=True)}
        return sorted(criteria, key=lambda i: coarseness[i] < 1e-3 * max(coarseness.values()))

    def _drop_useless_lots(self) -> None:
        """A lot that earns nothing may still fit into idle time, where no objective so far minds it."""
        program, lots = self._program, self._lots
        assert lots is not None
        domain, (lower, _) = program.domain, program.box
        is_useless = (program.shop.incomes * lots.amounts <= program.shop.lot_costs) & (lots.amounts > lower)
        for j in np.flatnonzero(is_useless & (domain.least > 0) & (lower == 0)):
            without = np.where(np.arange(len(lower)) == j, 0, lots.amounts)
            lots = pin(program, Candidate(0, 0, without, lots.configuration)) or lots
        self._lots, configuration = lots, program.configuration_of(lots)
        is_useless &= (program.shop.incomes <= 0) & (lots.amounts > 0)
        if is_useless.any() and (box := program.box_of(configuration)):
            program.minimise(total(program.model, is_useless / np.where(is_useless, lots.amounts, 1)))
            found = program.follow(configuration, (np.where(is_useless, box[0], lots.amounts), lots.amounts))
            if found and domain.has_steps:
                found = pin(program, replace(found, amounts=domain.above(found.amounts)))
            self._lots = found or lots

    def _improve(self, objective: Any, tolerance: Callable[[float], float], per_income: float = 0) -> float:
        """Minimise, keeping the present amounts unless better ones are found. Returns the proven bound.

        `per_income` is by how much one more unit of income lowers the objective.
        """
        program = self._program
        program.minimise(objective)
        kept = [
            (it.direction * it.terms, it.direction * it.target) for it in self._goals if it.terms is not None
        ]
        search = Search(program, tolerance, explorer=self._explorer, kept=kept)
        # With fixed amounts, every stage that is left open asks for the same thing.
        share = 0.95 if program.is_fixed else 0.6
        if self._earlier:
            search.continue_from(self._earlier)
        try:
            if self._lots is not None:
                search.try_lots(self._lots)
            for lots in self._hints(self._lots):
                search.try_lots(lots)
                if lots.configuration is None:
                    search.try_configuration(program.configuration_of(lots))
            for lead in self._leads if not self._earlier or not self._wanted_by.passed else ():
                search.try_configuration(lead, search.cutoff)
            search.run(
                self._wanted_by.share(share),
                self._lots is not None,
                lambda: tell(lambda: self._figures(search, per_income)),
            )
        except OutOfTime:
            if self._lots is None and not search.best:
                raise
        if search.best:
            self._lots = search.best
        elif self._lots is None:
            raise nothing_found(program)
        self._earlier = search if search.best else None
        if search.finished and not search.best:
            self._is_consistent = False
            return -math.inf
        return search.bound

    def _figures(self, search: Search, per_income: float) -> tuple[float, float, float] | None:
        """The best plan so far, and what this stage leaves open."""
        if not (best := search.best) or math.isinf(search.bound):
            return None
        income = self._program.shop.income_of(best.amounts)
        size = min(1.0, per_income * abs(income)) if per_income else abs(best.cost)
        makespan = self._program.scheduler.makespan(best.amounts, best.configuration)
        return income, makespan, (best.cost - search.bound) / (size or 1.0)

    def _values(self, goals: Sequence[Goal]) -> list[float]:
        assert self._lots is not None
        return self._program.values([goal.expression for goal in goals], self._lots)

    def _misses(self) -> list[float]:
        return [*map(Goal.miss, self._goals, self._values(self._goals))]

    def _hold_misses(self, goals: Sequence[Goal]) -> None:
        for goal, value in zip(goals, self._values(goals), strict=True):
            self._hold(goal, value if goal.miss(value) else goal.target)

    def _hold(self, goal: Goal, value: float) -> None:
        program = self._program
        self._require(goal.direction * (goal.expression - value) >= 0)
        if goal.expression is program.model.makespan:
            program.expect_makespan(value)

    def _require(self, relation: Any) -> None:
        self._program.solver.add_constraints([self._block.held.add(relation)])
