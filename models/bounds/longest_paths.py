"""Paths through a network of operations, as rules on the lots' values alone."""

import numpy as np

from models.bounds.interfaces import Bounds, Rule
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.scheduling.network import Timing
from models.scheduling.scheduler import NetworkScheduler

# More rules per round mean fewer rounds but a larger linear program.
PATHS_PER_ROUND = 6


class NetworkBounds(Bounds):
    """The base for shops whose makespan is a longest path: every path must fit within it."""

    def __init__(self, scheduler: NetworkScheduler) -> None:
        workload = scheduler.workload
        super().__init__(workload)
        self._scheduler = scheduler
        # A solution has no entry for the makespan. It is the first station's work plus its idle time.
        idle_of_first = np.zeros(workload.station_count)
        idle_of_first[0] = 1
        self._makespan_terms = (
            np.concatenate([workload.limit_terms(0), idle_of_first]) / workload.shop.counts[0]
        )

    def configuration_rules(self, solution: Vector, configuration: Configuration, slack: float) -> list[Rule]:
        timing = self._scheduler.network(configuration).timing(self.workload.lengths(solution))
        return self._long_paths(solution, timing, slack)

    def _long_paths(self, solution: Vector, timing: Timing, slack: float) -> list[Rule]:
        """Return a rule for each of a few paths that are longer than the solution's makespan."""
        paths = timing.paths_longer_than(self._makespan_in(solution) + slack, PATHS_PER_ROUND)
        return [self._within_makespan(self.workload.lags.path_terms(path, solution)) for path in paths]

    def _makespan_in(self, solution: Vector) -> float:
        return float(self._makespan_terms @ solution)

    def _within_makespan(self, length_terms: Vector) -> Rule:
        """Return the rule that a length, given as coefficients over the values, is at most the makespan."""
        rule = -self._makespan_terms
        rule[: len(length_terms)] += length_terms
        return rule
