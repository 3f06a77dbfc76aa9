"""One configuration of any shop: its arcs, and each path through them as a rule on the amounts alone."""

from models.bounds.interfaces import Arc, Rows
from models.plant.configuration import Configuration
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector
from models.scheduling.network import NONE, Timing
from models.scheduling.scheduler import NetworkScheduler

# More rules per round mean fewer rounds but a larger linear program.
PATHS_PER_ROUND = 6


def long_paths(operations: Operations, timing: Timing, values: Vector, slack: float) -> list[Rule]:
    paths = timing.paths_over(operations.makespan_in(values) + slack, PATHS_PER_ROUND)
    return [operations.path_rule(path, values) for path in paths]


class LongestPaths(Rows):
    def __init__(self, scheduler: NetworkScheduler) -> None:
        self._scheduler, self._operations = scheduler, scheduler.operations

    def arcs(self, configuration: Configuration) -> set[Arc]:
        selection = self._scheduler.selection(configuration)
        on_machine, of_product = selection.after
        waits = self._operations.waits.ravel().tolist()
        along_lots = {(it, of_product[it]) for it in selection.order if of_product[it] != NONE or waits[it]}
        return along_lots | {(it, on_machine[it]) for it in selection.order}

    def broken_rules(self, values: Vector, configuration: Configuration, slack: float) -> list[Rule]:
        timing = self._scheduler.selection(configuration).timing(self._operations.lengths(values))
        return long_paths(self._operations, timing, values, slack)
