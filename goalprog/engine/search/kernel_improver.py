"""Keeping the compiled searches at work on one tree's best plan."""

from collections.abc import Sequence

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.kernel_search import KernelSearch
from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.local_search import LocalSearch
from goalprog.engine.search.program import Program
from models.kernels.annealing import Aim, KeptTotal
from models.plan import Candidate
from models.tolerances import ROUNDING_ERROR

# Each run is a little longer than the last, so that a good plan comes soon and a better one later.
FIRST_SECONDS = 0.02
GROWTH = 1.3
# No run takes more than this share of the time that is left.
LONGEST_SHARE = 0.45
# No one first temperature suits all shops, so each run draws its own between these.
HEATS = (0.02, 0.2)
# Annealing leaves its amounts a little short of the best for their configuration. A plan that comes within
# this share of the best one, in income and in makespan, gets a linear program to make that up.
WORTH_POLISHING = 0.01
# After this many runs in a row that gain less than this share, the annealing keeps only one thread, and the
# other core goes to the tree's bound.
FRUITLESS_RUNS = 6
CLEAR_GAIN = 0.001
# It also does within this share of the bound. The last of the way to a proof takes exact amounts, which only
# the local search and its linear programs find.
NEAR_THE_BOUND = 0.025


class KernelImprover:
    """Hands a tree the plans that the compiled searches find, and starts them again from its best."""

    def __init__(self, program: Program, kernels: KernelSearch, kept: Sequence[KeptTotal] = ()) -> None:
        """The compiled searches cannot see the objective, so they must not lose the totals in `kept`."""
        self._program = program
        self._kernels = kernels
        self._kept = kept
        self._next_seconds = FIRST_SECONDS
        self._fruitless_runs = 0
        self._is_near_the_bound = False

    @property
    def replaces_local_search(self) -> bool:
        """Whether compiled searches are running, and are the better way to a better plan."""
        return self._kernels.threads.unfinished > 0 and not self._is_near_the_bound

    def step(
        self, incumbent: Incumbent, local_search: LocalSearch, root: Optimum, wanted_by: Deadline
    ) -> None:
        """Take in what was found, and give each free thread a new run."""
        kernels = self._kernels
        if kernels.threads.unfinished > 1:
            # The threads need both cores, and the tree makes one step in each pause.
            kernels.threads.give_way()
        found = kernels.collect()
        with local_search.hurried():
            for plan in found:
                self._take_in(plan, incumbent, local_search)

        if incumbent.plan is not None and not kernels.only_sequences:
            self._is_near_the_bound = _is_near(incumbent.plan, root, NEAR_THE_BOUND)
        thread_count = kernels.threads.count
        if self._is_near_the_bound or self._fruitless_runs >= FRUITLESS_RUNS:
            thread_count = 1
        while incumbent.plan is not None and kernels.has_room(thread_count):
            self._start_run(incumbent.plan, root, wanted_by)

        for plan in found:
            if (
                incumbent.plan
                and not kernels.only_sequences
                and _is_near(plan, incumbent.plan, WORTH_POLISHING)
            ):
                local_search.try_configuration(self._program.configuration_of(plan), incumbent.cost)

    def _take_in(self, plan: Candidate, incumbent: Incumbent, local_search: LocalSearch) -> None:
        best = incumbent.plan
        local_search.try_amounts(plan.amounts, plan.configuration)
        if best is None or self._kernels.only_sequences:
            return
        if _is_near(best, plan, CLEAR_GAIN):
            self._fruitless_runs += 1
        else:
            self._fruitless_runs = 0

    def _start_run(self, best: Candidate, root: Optimum, wanted_by: Deadline) -> None:
        seconds = min(self._next_seconds, LONGEST_SHARE * wanted_by.remaining)
        self._next_seconds = GROWTH * max(seconds, FIRST_SECONDS)
        if self._kernels.only_sequences:
            self._kernels.start_sequencing(best, seconds)
        else:
            heat = float(np.exp(self._program.scheduler.random.uniform(*np.log(HEATS))))
            self._kernels.start_annealing(best, self._aim(best, root), heat, seconds)

    def finish(self, local_search: LocalSearch) -> None:
        """Take in the best that the running searches have so far."""
        self._kernels.threads.interrupt()
        for plan in self._kernels.collect():
            local_search.try_amounts(plan.amounts, plan.configuration)

    def _aim(self, best: Candidate, root: Optimum) -> Aim:
        """Whatever the objective is, it gains from a plan that beats the best one in income or in time.

        The root's relaxed solution shows which: where the objective would go if there were no sequence.
        """
        values = self._program.layout.values(best.amounts)
        kept = [KeptTotal(terms, min(least, float(terms @ values))) for terms, least in self._kept]
        earns_enough = root.income <= best.income + ROUNDING_ERROR * abs(best.income)
        if earns_enough:
            return Aim(best.makespan, root.income, is_for_income=False, kept=kept)
        return Aim(max(best.makespan, root.makespan), kept=kept)


def _is_near(plan: Candidate, other: Candidate | Optimum, share: float) -> bool:
    """Return whether a plan falls short of another by at most this share, in income and in makespan."""
    return (
        plan.income >= other.income - share * abs(other.income)
        and plan.makespan <= (1 + share) * other.makespan
    )
