"""Bounds for a detailed plant of any size, from the relaxation that knows loads but no sequences."""

import math

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.branching import Tree
from goalprog.engine.search.detailed.diagnosis import no_highest_income
from goalprog.engine.search.detailed.stage_program import StageProgram
from models.detailed.extent import Scale, largest_lots, longest_schedule, scale_of
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import QUICKEST, RICHEST, WITHIN_LIMITS, Stage, longest_in, within
from models.errors import UnboundedError
from models.formulations.detailed.loads import load_model
from models.plant.shop import Vector
from models.tolerances import OPTIMAL_GAP

# The program is built again if its sizes are off by this factor.
RESCALING_FACTOR = 30


class Relaxation:
    """Bounds the cost of any stage. It keeps its program for as long as that fits."""

    def __init__(self, plant: DetailedPlant) -> None:
        self._plant = plant
        self._built: tuple[Vector, Scale, StageProgram] | None = None

    def bound(self, stage: Stage, scale: Scale, deadline: Deadline) -> float:
        """Return a cost that no plan of the stage beats, and at most the one that it holds.

        It branches until the deadline. Raises UnboundedError if nothing limits the income.
        """
        largest = largest_lots(self._plant, longest_in(stage))
        program = self._program(largest, scale)
        program.set_stage(stage)
        tolerance = OPTIMAL_GAP / 100 * stage.ranks[-1].size(scale.figures)
        tree = Tree(program, stage.held[-1], tolerance, at_leaf=lambda: None)
        try:
            tree.advance(deadline)
        except UnboundedError:
            raise no_highest_income(self._plant, largest) from None
        finally:
            tree.restore()
        return tree.bound

    def has_no_plan(self, scale: Scale, deadline: Deadline) -> bool:
        """Return whether it is proven that no plan keeps the limits."""
        return self.bound(Stage((WITHIN_LIMITS,), (math.inf,)), scale, deadline) == math.inf

    def richest_makespan(self, horizon: float, known: float) -> float:
        """Return roughly the makespan of the richest plan within a horizon, given that of some plan.

        Raises UnboundedError if nothing limits the income.
        """
        plant = self._plant
        longest = min(horizon, longest_schedule(plant, largest_lots(plant, math.inf)))
        scale = scale_of(plant, longest if math.isfinite(longest) else known)
        ranks = (within(horizon), RICHEST) if math.isfinite(horizon) else (WITHIN_LIMITS, RICHEST)
        cost = self.bound(Stage(ranks, (0.0, math.inf)), scale, Deadline(0))
        if math.isinf(cost):
            return known
        held = (0.0, cost + OPTIMAL_GAP * abs(cost), math.inf)
        quickest = self.bound(Stage((*ranks, QUICKEST), held), scale, Deadline(0))
        return max(known, quickest) if math.isfinite(quickest) else known

    def _program(self, largest: Vector, scale: Scale) -> StageProgram:
        if self._built is not None:
            old_largest, old_scale, program = self._built
            ratio = scale.makespan / old_scale.makespan
            if np.array_equal(largest, old_largest) and 1 / RESCALING_FACTOR < ratio < RESCALING_FACTOR:
                return program
        program = StageProgram(load_model(self._plant, largest, scale), scale)
        self._built = largest, scale, program
        return program
