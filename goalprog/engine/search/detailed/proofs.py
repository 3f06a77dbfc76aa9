"""Searches that leave out no plan of a stage, for plants that are small enough."""

import math
from abc import ABC, abstractmethod

import numpy as np

from goalprog.engine.search.deadline import Deadline, count_as_spent
from goalprog.engine.search.detailed.branching import Tree
from goalprog.engine.search.detailed.spells import Pace
from goalprog.engine.search.detailed.stage_program import StageProgram
from models.detailed.extent import Scale, largest_lots, longest_schedule
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import TIDIEST, Stage, longest_in
from models.formulations.detailed.periods import closures_in
from models.formulations.detailed.schedule import ScheduleModel
from models.kernels.detailed.enumeration import Enumeration
from models.kernels.detailed.timed import Timed, timed
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING, EXACT_WITH_CHOICES

# The most decisions for which each kind of proof is tried. A decision is a lot where all machines keep one
# sequence, and counts double there. Otherwise it is an operation.
MOST_DECISIONS_LISTED = 40
MOST_DECISIONS_BRANCHED = 22
# Beyond this many yes-or-no variables for closures, each node is so slow that the heuristics gain more.
MOST_CLOSURES_BRANCHED = 1000
# Up to this many decisions, a proof can be counted on.
MOST_DECISIONS_PROVEN = 10
# With more combinations of amounts than this, branching on ranges beats listing them.
MOST_AMOUNTS_LISTED = 200_000


class Proof(ABC):
    """Looks for the best plan of a stage, and can be paused."""

    @abstractmethod
    def advance(self, deadline: Deadline) -> list[Timed]:
        """Work until the deadline, and return the plans that were found meanwhile."""

    @abstractmethod
    def beat(self, cost: float) -> None:
        """Look only for plans that cost less than this from now on."""

    @property
    @abstractmethod
    def is_done(self) -> bool:
        """Whether more work would prove no more."""

    @property
    @abstractmethod
    def bound(self) -> float:
        """No plan of the stage costs less."""


def _decisions(plant: DetailedPlant, largest: Vector) -> int:
    lots = np.flatnonzero(largest).tolist()
    if plant.keeps_one_sequence:
        return 2 * len(lots)
    return sum(len(plant.operations_of(lot)) for lot in lots)


def is_tiny(plant: DetailedPlant) -> bool:
    """Return whether a search of the plant can be counted on to end in a proof."""
    return _decisions(plant, np.ones(len(plant.lots))) <= MOST_DECISIONS_PROVEN


def proof_for(plant: DetailedPlant, stage: Stage, scale: Scale) -> Proof | None:
    """Return the proof that suits a stage, or None if there is no hope of one."""
    longest = longest_in(stage)
    largest = largest_lots(plant, longest, stage.ranks)
    decisions = _decisions(plant, largest)
    if decisions > MOST_DECISIONS_LISTED or np.isinf(largest).any():
        return None
    longest = min(longest, longest_schedule(plant, largest))
    sizes = [
        1 + (most - lot.least) / lot.step
        for lot, most in zip(plant.lots, largest.tolist(), strict=True)
        if lot.step > 0 and most > 0
    ]
    if Enumeration.suits(plant, largest) and math.prod(sizes) <= MOST_AMOUNTS_LISTED:
        return _Listing(plant, stage, scale, longest)
    is_small = decisions <= MOST_DECISIONS_BRANCHED and len(plant.stations) <= MOST_DECISIONS_BRANCHED
    is_small = is_small and closures_in(plant, longest) <= MOST_CLOSURES_BRANCHED
    # No model knows the flow time, or the disturbance that takes its place.
    if is_small and TIDIEST not in stage.ranks:
        return _Branching(plant, stage, scale, largest, longest)
    return None


class _Listing(Proof):
    """Tries every plan, in compiled code."""

    def __init__(self, plant: DetailedPlant, stage: Stage, scale: Scale, longest: float) -> None:
        self._plant = plant
        self._search = Enumeration(plant, stage, scale.figures, longest)
        self._pace = Pace(self._search)

    def advance(self, deadline: Deadline) -> list[Timed]:
        before = self._search.least_cost
        seconds = max(deadline.remaining, 0.001)
        work = self._pace.work_in(seconds)
        self._pace.run(work)
        count_as_spent(seconds * (1 - self._search.state["work"].item() / work))
        if self._search.least_cost == before:
            return []
        return [timed(self._plant, arrangement) for arrangement in self._search.found()]

    def beat(self, cost: float) -> None:
        self._search.least_cost = min(cost, self._search.least_cost)

    @property
    def is_done(self) -> bool:
        return bool(self._search.state["is_done"])

    @property
    def bound(self) -> float:
        return self._search.least_cost if self.is_done else -math.inf


class _Branching(Proof):
    """Branches on the whole numbers of the exact model."""

    def __init__(
        self, plant: DetailedPlant, stage: Stage, scale: Scale, largest: Vector, longest: float
    ) -> None:
        self._plant = plant
        self._stage = stage
        self._scale = scale
        self._model = ScheduleModel(
            plant, largest, longest * (1 + CLEAR_OF_ROUNDING) if longest else 0.0, scale
        )
        self._program = StageProgram(self._model.model, scale)
        self._program.set_stage(stage)
        tolerance = EXACT_WITH_CHOICES / 10 * stage.ranks[-1].size(scale.figures)
        self._tree = Tree(self._program, stage.held[-1], tolerance, self._take_plan)
        self._found: list[Timed] = []

    def _take_plan(self) -> None:
        plan = timed(self._plant, self._model.arrangement(self._program.values_by_variable()))
        self._found.append(plan)
        if plan.keeps_limits and self._stage.admits(plan.figures, self._scale.figures):
            self.beat(self._stage.ranks[-1].cost(plan.figures))

    def advance(self, deadline: Deadline) -> list[Timed]:
        self._found = []
        self._tree.advance(deadline)
        return self._found

    def beat(self, cost: float) -> None:
        self._tree.cutoff = min(cost, self._tree.cutoff)

    @property
    def is_done(self) -> bool:
        return self._tree.is_done

    @property
    def bound(self) -> float:
        return self._tree.bound
