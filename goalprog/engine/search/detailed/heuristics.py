"""Which compiled searches are set to lower a rank, and how hot they begin."""

import math

import numpy as np

from goalprog.engine.search.detailed.proofs import is_tiny
from goalprog.engine.search.without_compiler import misses_the_compiler, say_it_is_slower
from models.detailed.figures import INCOME, MAKESPAN
from models.detailed.lateness_bound import least_lateness
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import LEAST_LATE, Rank
from models.kernels import loading
from models.kernels.detailed.cooling import Aim, Cooling, Dispatching
from models.kernels.detailed.iterated_greedy import GreedyWithChangeovers
from models.kernels.detailed.shelf import DetailedSearch
from models.kernels.detailed.tabu_search import FlexibleTabuSearch
from models.kernels.detailed.timed import Timed
from models.plant.shop import Vector
from models.shop_types import ShopType

# Of two runs side by side, one begins hot enough to leave its start behind, and one stays near it.
HEATS = (1.0, 0.35)
# A run that only has time for this many moves per operation begins cooler in proportion.
MOVES_FOR_FULL_HEAT = 2000
TIMINGS_PER_SECOND = 8e7
# The share of such a run that goes to dispatching rules, and of one that has time enough.
SHARES_OF_DISPATCHING = (0.45, 0.03)
# Up to this share of the makespan for the average promise, there is hope of keeping them all.
NEARLY_ON_TIME = 0.006
# With a shorter time limit, a first search does not wait for its machine code.
SECONDS_WORTH_COMPILING = 2.0

Sequencer = type[FlexibleTabuSearch] | type[GreedyWithChangeovers]


def sequencer_for(plant: DetailedPlant) -> Sequencer | None:
    """Return the search for the shortest schedule of given lots, if nothing else depends on the schedule."""
    has_dates = any(math.isfinite(lot.due) for lot in plant.lots)
    if has_dates or plant.has_timed_costs or any(machine.is_set for machine in plant.shop.machines):
        return None
    return next((kind for kind in (FlexibleTabuSearch, GreedyWithChangeovers) if kind.suits(plant)), None)


def wait_for_machine_code(shop_type: ShopType, time_limit: float) -> None:
    """Wait for the compiler, which runs only once on a computer. A tiny plant does without it.

    If there is no compiler and the plant is the slower for it, say so.
    """
    if misses_the_compiler(shop_type):
        say_it_is_slower()
    plant = shop_type.detailed
    if plant and time_limit >= SECONDS_WORTH_COMPILING and not is_tiny(plant):
        kinds = [kind for kind in (Cooling, sequencer_for(plant)) if kind is not None]
        for may_wait in (False, True):
            for kind in kinds:
                loading.is_ready(kind, may_wait)


class Heuristics:
    """Makes the runs for one search. Those for the shortest schedule go on where they stopped."""

    def __init__(self, plant: DetailedPlant, random: np.random.Generator) -> None:
        self._plant = plant
        self._random = random
        self._sequencers: list[DetailedSearch] = []
        self._sequenced = np.zeros(0)
        self._turn = -1
        self._best_rules: list[Vector | None] = [None] * len(HEATS)

    def runs(self, start: Timed, aim: Aim, count: int, seconds: float) -> list[DetailedSearch]:
        """Return so many runs from this plan, for about this long."""
        if count > 1 and self._is_nearly_on_time(start, aim):
            search = FlexibleTabuSearch(self._plant, start, 0.0, self.seed())
            search.aim_at(
                [lot.due if lot.order and lot.order.is_promise else math.inf for lot in self._plant.lots]
            )
            return [self.cooling(start, aim, seconds) for _ in range(count - 1)] + [search]
        sequencing = min(count, self._sequencer_count(start, aim))
        runs = self._sequencers_for(start, aim, sequencing)
        return runs + [self.cooling(start, aim, seconds) for _ in range(count - sequencing)]

    def cooling(self, start: Timed, aim: Aim, seconds: float) -> Cooling:
        """Return one run of the annealing. They are hotter and cooler by turns."""
        moves_per_operation = seconds * TIMINGS_PER_SECOND / max(1, len(self._plant.operations)) ** 2
        ease = min(1.0, max(moves_per_operation, 1.0) / MOVES_FOR_FULL_HEAT)
        turn = self._turn = (self._turn + 1) % len(HEATS)
        # With few moves for each operation, a good rule is worth more than anything that moves can add.
        share = float(np.interp(math.log(ease), (math.log(0.01), 0.0), SHARES_OF_DISPATCHING))
        dispatching = Dispatching(share, self._best_rules[turn])
        cooling = Cooling(self._plant, start, aim, HEATS[turn] * ease**0.25, self.seed(), dispatching)
        self._best_rules[turn] = cooling.best_rule
        return cooling

    def seed(self) -> int:
        """Return the seed for one more run."""
        return int(self._random.integers(2**32))

    def _is_nearly_on_time(self, start: Timed, aim: Aim) -> bool:
        """Return whether the aim is less lateness, and tabu search on the latest order may leave none."""
        plant = self._plant
        if (
            aim.ranks[aim.focus] != LEAST_LATE
            or least_lateness(plant) > 0
            or not FlexibleTabuSearch.suits(plant)
        ):
            return False
        promises = sum(order.is_promise for order in plant.shop.orders)
        return (
            len(start.arrangement.sequence) > 1
            and start.lateness <= NEARLY_ON_TIME * promises * start.makespan
        )

    def _sequencer_count(self, start: Timed, aim: Aim) -> int:
        plant = self._plant
        if sequencer_for(plant) is None or len(start.arrangement.sequence) < 2:
            return 0
        figures = {term.figure for rank in aim.ranks[: aim.focus + 1] for term in rank.terms}
        focus = {term.figure for term in aim.ranks[aim.focus].terms}
        if MAKESPAN not in focus or any(figure >= plant.places.limits for figure in figures):
            return 0
        return 2 if plant.has_fixed_lots else int(INCOME not in focus)

    def _sequencers_for(self, start: Timed, aim: Aim, count: int) -> list[DetailedSearch]:
        kind = sequencer_for(self._plant)
        if count == 0 or kind is None:
            return []
        if not np.array_equal(start.arrangement.amounts, self._sequenced):
            self._sequenced = start.arrangement.amounts
            self._sequencers = []
        while len(self._sequencers) < count:
            self._sequencers.append(kind(self._plant, start, 0.0, self.seed()))
        for search in self._sequencers:
            search.state["enough"] = _makespan_costing(aim.ranks[aim.focus], start, aim.enough)
            search.state["is_done"] = 0
        return self._sequencers[:count]


def _makespan_costing(rank: Rank, plan: Timed, cost: float) -> float:
    """Return about the longest makespan at which a plan would cost no more than this, or else 0."""
    figures = plan.figures.copy()
    short_enough, too_long = 0.0, plan.makespan
    for _ in range(40):
        figures[MAKESPAN] = middle = (short_enough + too_long) / 2
        if rank.cost(figures) <= cost:
            short_enough = middle
        else:
            too_long = middle
    return short_enough
