"""Bounds for a detailed plant of any size, from the relaxation that knows loads but no sequences."""

import math
import threading
from collections import deque
from functools import lru_cache
from typing import NamedTuple

from goalprog.engine.search.deadline import Deadline, is_counting_effort
from goalprog.engine.search.detailed.branching import Tree
from goalprog.engine.search.detailed.diagnosis import no_highest_income
from goalprog.engine.search.detailed.stage_program import StageProgram
from models.detailed.extent import Scale, largest_lots, longest_schedule, scale_of
from models.detailed.figures import FIRST_TOTAL, INCOME
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import QUICKEST, RICHEST, WITHIN_LIMITS, Rank, Stage, Term, longest_in, within
from models.errors import UnboundedError
from models.formulations.detailed.loads import limit_open_time, load_model
from models.plant.shop import Vector
from models.tolerances import OPTIMAL_GAP

# A program is built anew if its sizes are off by the first factor, or its largest lots by the second.
RESCALING_FACTOR = 100
LOOSENESS = 1.2
# Every rank leaves a few rows behind, so a program serves only so many.
MOST_RANKS = 100
PROGRAMS_KEPT = 3
# A larger plant's program would take seconds to build, which its search needs more.
MOST_LOTS_AND_OPTIONS = 3000


class _Built(NamedTuple):
    largest: Vector
    scale: Scale
    program: StageProgram


class Relaxation:
    """Bounds the cost of any stage. It keeps its programs for as long as they fit."""

    def __init__(self, plant: DetailedPlant) -> None:
        self._plant = plant
        self._built: deque[_Built] = deque(maxlen=PROGRAMS_KEPT)

    def bound(self, stage: Stage, scale: Scale, branch_until: Deadline | None = None) -> float:
        """Return a cost that no plan of the stage beats, and at most the one that it holds.

        Without a deadline it solves one linear program. Raises UnboundedError if nothing limits the income.
        """
        largest = largest_lots(self._plant, longest_in(stage))
        plant = self._plant
        if len(plant.lots) + len(plant.options) > MOST_LOTS_AND_OPTIONS:
            return min(stage.held[-1], _least_cost_of_all(plant, stage.ranks[-1], largest))
        program = self._program(largest, scale)
        program.solver.update_variables(limit_open_time(program.model, plant, longest_in(stage)))
        program.set_stage(stage)
        tolerance = OPTIMAL_GAP / 100 * stage.ranks[-1].size(scale.figures)
        tree = Tree(program, stage.held[-1], tolerance, at_leaf=lambda: None)
        try:
            tree.advance(branch_until or Deadline(0))
        except UnboundedError:
            raise no_highest_income(self._plant, largest) from None
        finally:
            tree.restore()
        return tree.bound

    def has_no_plan(self, scale: Scale, branch_until: Deadline | None) -> bool:
        """Return whether it is proven that no plan keeps the limits."""
        return self.bound(Stage((WITHIN_LIMITS,), (math.inf,)), scale, branch_until) == math.inf

    def richest_makespan(self, horizon: float, known: float) -> float:
        """Return roughly the makespan of the richest plan within a horizon, given that of some plan.

        Raises UnboundedError if nothing limits the income.
        """
        plant = self._plant
        longest = min(horizon, longest_schedule(plant, largest_lots(plant, math.inf)))
        scale = scale_of(plant, longest if math.isfinite(longest) else known)
        ranks = (within(horizon), RICHEST) if math.isfinite(horizon) else (WITHIN_LIMITS, RICHEST)
        cost = self.bound(Stage(ranks, (0.0, math.inf)), scale)
        if math.isinf(cost):
            return known
        held = (0.0, cost + OPTIMAL_GAP * abs(cost), math.inf)
        quickest = self.bound(Stage((*ranks, QUICKEST), held), scale)
        return max(known, quickest) if math.isfinite(quickest) else known

    def _program(self, largest: Vector, scale: Scale) -> StageProgram:
        """Return a program that allows these amounts. One that allows a little more does as well."""
        for built in self._built:
            is_to_scale = 1 / RESCALING_FACTOR < scale.makespan / built.scale.makespan < RESCALING_FACTOR
            is_close = (largest <= built.largest).all() and (built.largest <= LOOSENESS * largest).all()
            if is_to_scale and is_close and built.program.rank_count < MOST_RANKS:
                return built.program
        program = StageProgram(load_model(self._plant, largest, scale), scale)
        self._built.appendleft(_Built(largest, scale, program))
        return program


def _least_cost_of_all(plant: DetailedPlant, rank: Rank, largest: Vector) -> float:
    """Return a rank's cost if every lot that earns were made, at once and on machines that cost nothing."""
    earnings = [
        lot.margin * most for lot, most in zip(plant.lots, largest.tolist(), strict=True) if lot.margin > 0
    ]
    if (
        math.isinf(sum(earnings))
        and any(term.figure == INCOME for term in rank.terms)
        and math.isinf(rank.least)
    ):
        raise no_highest_income(plant, largest)

    def least(term: Term) -> float:
        if term.figure == INCOME:
            return max(term.floor, term.offset + term.slope * sum(earnings))
        return max(term.floor, term.offset) if term.figure < FIRST_TOTAL else term.floor

    return max(sum(map(least, group)) for group in rank.groups)


def relaxation_of(plant: DetailedPlant) -> Relaxation:
    """Return a plant's relaxation, with the programs that this thread's earlier questions have built.

    Where effort is counted, nothing may depend on an earlier question.
    """
    return Relaxation(plant) if is_counting_effort() else _kept_relaxation(plant, threading.current_thread())


@lru_cache(maxsize=4)
def _kept_relaxation(plant: DetailedPlant, _owner: threading.Thread) -> Relaxation:
    return Relaxation(plant)
