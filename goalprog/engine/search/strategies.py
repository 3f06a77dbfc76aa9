"""The ways of searching a shop, exact and heuristic, and which shop gets which.

All run the same branch and bound, and all report a proven gap. They differ in what they spend their time on.
"""

import math
from dataclasses import dataclass

import numpy as np

from goalprog.engine.search.detailed.proofs import is_tiny
from models.scheduling.johnson import Johnson
from models.scheduling.operation_lists import OperationLists
from models.scheduling.scheduler import RuleScheduler
from models.shop_types import ShopType
from models.tolerances import EXACT_WITH_CHOICES, OPTIMAL_GAP, ROUNDING_ERROR

# The largest shops that get the exact strategy.
MOST_LOTS_WITH_A_RULE = 8
MOST_LOTS_ON_TWO_MACHINES = 6
MOST_LOTS_IN_ONE_SEQUENCE = 5
MOST_OPERATIONS_IN_OWN_SEQUENCES = 12

# The larger the shop, the less a tree can prove, and the more of its steps go to local search. Each pair is a
# size and that share: the size is in lots for one sequence, and in operations otherwise.
LOCAL_SEARCH_IN_ONE_SEQUENCE = ((5, 0.0), (8, 0.1), (12, 0.95), (25, 1.0))
LOCAL_SEARCH_IN_OWN_SEQUENCES = ((9, 0.0), (12, 0.01), (36, 0.05), (70, 0.95), (150, 1.0))
# From this share on, a tree is unlikely ever to close.
HOPELESS_FOR_A_TREE = 0.9
# A node inherits its parent's cuts, so a few more rounds do.
CUT_ROUNDS_BELOW_ROOT = 3
# The root gets as many rounds as come to this many lots times stations, within these bounds.
CUT_WORK = 15_000
FEWEST_CUT_ROUNDS = 3
MOST_CUT_ROUNDS = 40


@dataclass(frozen=True)
class Strategy:
    """How a search shares out its work."""

    # The search ends once no plan can be better than the best one by this share.
    tolerance: float
    # A cut is added only if it is broken by this share of the makespan.
    least_cut_violation: float
    # How often a bound is tightened by cuts, at the root of the tree and at its other nodes.
    cut_rounds_at_root: float
    cut_rounds_below_root: float
    # The share of the tree's steps that go to local search instead.
    local_search_share: float
    # After how many seconds compiled searches join in, and in how many threads.
    seconds_before_kernels: float = math.inf
    kernel_threads: int = 1
    # The share of the remaining time that one stage of a goal solve may take.
    stage_share: float = 0.6


class ExactStrategy(Strategy):
    """For small shops: the tree is searched to the end, and the plan is the best to rounding error."""

    @classmethod
    def for_shop(cls, shop_type: ShopType) -> "ExactStrategy":
        """Return the settings for one shop."""
        # Only Johnson's rule has cuts that are worth more than splitting a small node.
        has_a_rule = isinstance(shop_type.scheduler, RuleScheduler)
        return cls(
            tolerance=EXACT_WITH_CHOICES if shop_type.workload.layout.has_choices else ROUNDING_ERROR,
            least_cut_violation=ROUNDING_ERROR / 10,
            cut_rounds_at_root=_cut_rounds(shop_type),
            cut_rounds_below_root=math.inf if has_a_rule else 0,
            local_search_share=_local_search_share(shop_type),
        )


class HeuristicStrategy(Strategy):
    """For larger shops: a quick plan first, then local and compiled searches, with the tree for the bound."""

    @classmethod
    def for_shop(cls, shop_type: ShopType) -> "HeuristicStrategy":
        """Return the settings for one shop."""
        tolerance = OPTIMAL_GAP / 2
        share = _local_search_share(shop_type)
        cut_rounds = _cut_rounds(shop_type)
        if isinstance(shop_type.scheduler, RuleScheduler):
            # The rule finds the sequences, so the compiled searches have nothing to add.
            return cls(tolerance, tolerance / 10, cut_rounds, cut_rounds, share)
        settings = (tolerance, tolerance / 10, cut_rounds, CUT_ROUNDS_BELOW_ROOT, share)
        if share < HOPELESS_FOR_A_TREE:
            # The tree may well close, so it keeps a core, and gets the time to finish first.
            return cls(*settings, seconds_before_kernels=1.0)
        return KernelStrategy(*settings, seconds_before_kernels=0.1, kernel_threads=2, stage_share=0.9)


class KernelStrategy(HeuristicStrategy):
    """For shops whose tree will never close: the plans come from the compiled searches alone."""


def strategy_for(shop_type: ShopType) -> Strategy:
    """Return the exact strategy for a small shop, and the heuristic one for any other."""
    if _is_small(shop_type):
        return ExactStrategy.for_shop(shop_type)
    return HeuristicStrategy.for_shop(shop_type)


def expects_proof(shop_type: ShopType) -> bool:
    """Return whether a search of this shop can be counted on to end in a proof, given a little time."""
    if shop_type.detailed:
        return is_tiny(shop_type.detailed)
    return isinstance(strategy_for(shop_type), ExactStrategy)


def _is_small(shop_type: ShopType) -> bool:
    workload = shop_type.workload
    if isinstance(shop_type.scheduler, RuleScheduler):
        return workload.lot_count <= MOST_LOTS_WITH_A_RULE
    if isinstance(shop_type.scheduler, OperationLists):
        return workload.operation_count <= MOST_OPERATIONS_IN_OWN_SEQUENCES
    if workload.station_count <= 2:
        return workload.lot_count <= MOST_LOTS_ON_TWO_MACHINES
    return workload.lot_count <= MOST_LOTS_IN_ONE_SEQUENCE


def _local_search_share(shop_type: ShopType) -> float:
    workload = shop_type.workload
    if isinstance(shop_type.scheduler, Johnson):
        return min(0.5, (workload.lot_count / 80) ** 2)
    if isinstance(shop_type.scheduler, RuleScheduler):
        # The makespan does not depend on the sequence, so there is none to vary.
        return 0.0
    if isinstance(shop_type.scheduler, OperationLists):
        return _interpolated(workload.operation_count, LOCAL_SEARCH_IN_OWN_SEQUENCES)
    return _interpolated(workload.lot_count, LOCAL_SEARCH_IN_ONE_SEQUENCE)


def _interpolated(size: int, points: tuple[tuple[int, float], ...]) -> float:
    sizes, shares = zip(*points, strict=True)
    return float(np.interp(size, sizes, shares))


def _cut_rounds(shop_type: ShopType) -> float:
    """A round of cuts takes longer the larger the shop is, so a large shop gets fewer."""
    if isinstance(shop_type.scheduler, RuleScheduler):
        return math.inf
    return max(FEWEST_CUT_ROUNDS, min(MOST_CUT_ROUNDS, CUT_WORK // shop_type.shop.times.size))
