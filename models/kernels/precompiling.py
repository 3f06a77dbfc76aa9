"""Compiles every search ahead of its first use: `python -m models.kernels.precompiling`."""

from models.kernels import loading
from models.kernels.annealing import Annealing
from models.kernels.detailed.cooling import Cooling
from models.kernels.detailed.enumeration import Enumeration
from models.kernels.detailed.iterated_greedy import GreedyWithChangeovers
from models.kernels.detailed.tabu_search import FlexibleTabuSearch
from models.kernels.iterated_greedy import IteratedGreedy
from models.kernels.tabu_search import TabuSearch

# Those that most plants need come first.
SEARCHES = (
    Cooling,
    Annealing,
    Enumeration,
    FlexibleTabuSearch,
    GreedyWithChangeovers,
    IteratedGreedy,
    TabuSearch,
)


def compile_kernels() -> None:
    """Compile the searches that are not in the cache. One at a time leaves the other cores free."""
    for search in SEARCHES:
        loading.is_ready(search, may_wait=True)


if __name__ == "__main__":
    compile_kernels()
