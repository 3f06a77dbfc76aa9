"""The two ends of a detailed plant's frontier, without the curve between them."""

import math

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.bounding import relaxation_of
from goalprog.engine.search.detailed.proofs import is_tiny
from goalprog.engine.search.detailed.staged import StagedSearch
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import QUICKEST, RICHEST
from models.kernels.detailed.timed import Timed

# Each end gets this share of the time, and no more than these seconds unless it can be proven.
SHARE_OF_AN_END = 0.1
MOST_SECONDS_FOR_AN_END = 0.4


def detailed_ends(
    plant: DetailedPlant, random: np.random.Generator, deadline: Deadline
) -> tuple[Timed, Timed]:
    """Return the quickest plan and the richest. Raises UnboundedError if there is no richest."""

    def best_of(search: StagedSearch) -> Timed:
        seconds = SHARE_OF_AN_END * deadline.remaining
        if plant.has_fixed_lots and not plant.has_timed_costs:
            # All plans earn the same, so any of them shows that the frontier is one point.
            seconds = 0.0
        for _ in search.steps(
            deadline.portion(seconds if is_tiny(plant) else min(seconds, MOST_SECONDS_FOR_AN_END))
        ):
            pass
        search.insist_on_a_plan()
        return search.best

    quickest = StagedSearch(plant, (QUICKEST, RICHEST), 0.0, random, deadline)
    best_of(quickest)
    if plant.has_fixed_lots and not plant.has_timed_costs:
        return quickest.best, quickest.best
    likely = relaxation_of(plant).richest_makespan(math.inf, quickest.best.makespan)
    richest = StagedSearch(plant, (RICHEST, QUICKEST), likely, random, deadline)
    richest.offer([quickest.best])
    quickest.offer([best_of(richest)])
    return quickest.best, richest.best
