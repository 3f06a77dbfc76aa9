"""Looking for better plans with the compiled searches.

They prove nothing, and all that they find is checked.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from goalprog.engine.search.deadline import Deadline, is_counting_effort
from goalprog.engine.search.kernel_threads import KernelThreads
from goalprog.engine.search.program import Program
from models.kernels import loading
from models.kernels.annealing import Aim, Annealing
from models.kernels.annealing_moves import RANGE
from models.kernels.compiled_search import CompiledSearch
from models.kernels.iterated_greedy import IteratedGreedy
from models.kernels.kernel import Records
from models.kernels.tabu_search import TabuSearch
from models.plan import Candidate, candidate_of
from models.tolerances import ROUNDING_ERROR

# With less time left than this, a run is not worth starting, or its code not worth loading.
SHORTEST_RUN = 0.01
SECONDS_TO_LOAD = 0.3


class KernelSearch:
    """Starts runs of the compiled search that suits a program, and collects their plans.

    If all amounts are firm orders, that is a search for the shortest schedule. Otherwise it is annealing.
    """

    def __init__(self, program: Program, wanted_by: Deadline) -> None:
        self._program = program
        self._wanted_by = wanted_by
        self._not_before = Deadline(program.strategy.seconds_before_kernels)
        self.threads = KernelThreads(program.strategy.kernel_threads)
        self.only_sequences = program.box.is_point
        self._sequencer = IteratedGreedy if program.shop_type.keeps_one_sequence else TabuSearch
        self._kind = self._sequencer if self.only_sequences else Annealing
        # Searches for the shortest schedule go on where they stopped.
        self._paused: list[CompiledSearch] = []
        self.runs_started = 0

    def has_room(self, most_runs: int) -> bool:
        """Return whether a run can start now, with at most so many under way.

        The first call that is due starts the compiler.
        """
        if not self._not_before.passed or self.threads.unfinished >= most_runs:
            return False
        # Where effort is counted, nothing may depend on what an earlier question has loaded.
        is_at_hand = self.runs_started > 0 or (loading.is_loaded(self._kind) and not is_counting_effort())
        if self._wanted_by.remaining < (SHORTEST_RUN if is_at_hand else SECONDS_TO_LOAD):
            return False
        return loading.is_ready(self._kind, may_wait=is_counting_effort())

    def start_sequencing(self, start: Candidate, seconds: float) -> None:
        """Look for a shorter schedule of the firm orders."""
        if self._paused:
            search = self._paused.pop(0)
        else:
            program = self._program
            bound = program.least_makespan * (1 + ROUNDING_ERROR)
            configuration = program.configuration_of(start)
            search = self._sequencer(program.workload, start.amounts, configuration, self._new_seed(), bound)
        self._start(search, seconds)

    def start_annealing(self, start: Candidate, aim: Aim, heat: float, seconds: float) -> None:
        """Look for a better plan by one cooling from this one."""
        program = self._program
        configuration = program.configuration_of(start)
        ranges = self._ranges_within(aim.makespan)
        search = Annealing(
            program.workload, start.amounts, configuration, self._new_seed(), ranges, aim, heat
        )
        self._start(search, seconds)

    def collect(self) -> list[Candidate]:
        """Return the best plan of each run that has ended since the last call."""
        searches = [search for search in self.threads.collect() if search.has_plan]
        if self.only_sequences:
            self._paused += searches
        shop_type = self._program.shop_type
        return [candidate_of(shop_type, search.amounts, search.configuration) for search in searches]

    def _start(self, search: CompiledSearch, seconds: float) -> None:
        search.state["is_stopped"] = 0
        self.threads.start(search, max(seconds, SHORTEST_RUN))
        self.runs_started += 1

    def _new_seed(self) -> int:
        return int(self._program.scheduler.random.integers(2**32))

    def _ranges_within(self, makespan: float) -> Records:
        """Return the amounts that each lot may try."""
        program = self._program
        domain = program.domain
        lower, upper = program.box
        fitting = program.workload.largest_lots(makespan)
        ranges = np.zeros(program.workload.lot_count, RANGE)
        ranges["lower"] = lower
        ranges["upper"] = np.maximum(
            lower, np.minimum(upper, domain.below(np.where(np.isfinite(fitting), fitting, upper)))
        )
        ranges["least"] = np.maximum(domain.least, domain.steps)
        ranges["step"] = domain.steps
        usual = np.minimum(ranges["upper"], fitting / 2)
        ranges["usual"] = np.where((usual > 0) & np.isfinite(usual), usual, program.sizes.amounts)
        return ranges


@contextmanager
def kernel_search(program: Program, wanted_by: Deadline) -> Iterator[KernelSearch]:
    """Give a block a compiled search, whose threads end with the block."""
    kernels = KernelSearch(program, wanted_by)
    try:
        yield kernels
    finally:
        kernels.threads.close()
