"""Annealing along a frontier. Each run starts from the curve's own plan near a random makespan."""

from collections.abc import Iterator

import numpy as np

from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.scaling import add_with_scaled_copies
from goalprog.engine.frontiers.tracing import trace
from goalprog.engine.search.kernel_search import KernelSearch
from goalprog.engine.search.program import Program
from goalprog.engine.search.tree import BranchAndBound
from models.checks import are_allowed
from models.kernels.annealing import Aim
from models.plan import Candidate

# Runs are queued ahead, so that no thread idles while a long linear program is solved.
RUNS_PER_THREAD = 4
# The first runs take this long for each operation of the whole plant. Short plans get as long as large ones,
# since each choice in them counts for more. Later runs are longer, by one such length after every so many
# runs.
SECONDS_PER_OPERATION = 1.5e-4
RUNS_PER_LENGTHENING = 80
# No run takes more than this share of the time that is left.
LONGEST_SHARE = 0.03
# Each run draws its first temperature between these.
HEATS = (0.02, 0.12)
# The golden ratio, whose multiples spread more evenly than random numbers do.
GOLDEN_STEP = (5**0.5 - 1) / 2
# Short plans need more attention than their share of the axis, so an even spread is raised to this power.
SKEW = 1.6
# A run starts from the best plan at a makespan up to this share shorter or longer than its own.
NEIGHBOURHOOD = 0.1
STEPS_IN_PLACE_OF_A_RUN = 6

# Annealing leaves its amounts a little short of the best. So a plan within this share of the curve is traced
# by linear programs, unless it has more operations than this.
WORTH_TRACING = 0.002
MOST_OPERATIONS_TRACED = 150
# The trace looks this share of the makespan to each side at first, and may lack this share of the top income.
FIRST_REACH = 0.03
PRECISION = 2e-4


class FrontierAnnealing:
    """Keeps the threads at work along the curve, and adds what they find."""

    def __init__(self, program: Program, bounds: BoundSets, kernels: KernelSearch) -> None:
        self._program = program
        self._bounds = bounds
        self._kernels = kernels
        self._position = program.scheduler.random.random()

    def step(self) -> Iterator[None]:
        """Take in what was found, and give the threads more to do."""
        if self._kernels.only_sequences:
            return
        found = []
        for plan in self._kernels.collect():
            if plan.makespan < self._bounds.horizon and are_allowed(self._program.shop_type, plan.amounts):
                found.append(plan)
        while self._kernels.has_room(RUNS_PER_THREAD * self._kernels.threads.count):
            self._start_run()
        for plan in found:
            yield from self._add(plan)

    def _add(self, plan: Candidate) -> Iterator[None]:
        """Add a plan with a piece of its configuration's curve around it, if that is quick to find."""
        program = self._program
        bounds = self._bounds
        known = bounds.curve.at(plan.makespan)
        add_with_scaled_copies(program.shop_type, program.domain, bounds, plan)
        yield
        is_promising = plan.income > known - WORTH_TRACING * abs(known)
        if is_promising and np.count_nonzero(plan.amounts[program.workload.lot_of]) <= MOST_OPERATIONS_TRACED:
            yield from trace(program, bounds, plan, FIRST_REACH * plan.makespan, PRECISION * bounds.yardstick)

    @property
    def is_at_work(self) -> bool:
        """Whether any run is under way. None is until the compiler has finished."""
        return self._kernels.threads.unfinished > 0

    def search_without_kernels(self) -> Iterator[None]:
        """Do the job of one run with a few steps of a tree and its local search."""
        program = self._program
        makespan = self._next_makespan()
        program.limit_makespan(longest=makespan)
        program.charge_for_time(0)
        tree = BranchAndBound(program, program.tolerance_for(program.sizes.income))
        tree.try_plan(self._plan_near(makespan))
        while tree.steps < STEPS_IN_PLACE_OF_A_RUN and not tree.finished:
            tree.step()
            yield
        if tree.best is not None:
            add_with_scaled_copies(program.shop_type, program.domain, self._bounds, tree.best)

    def _start_run(self) -> None:
        program = self._program
        random = program.scheduler.random
        makespan = self._next_makespan()
        start = self._plan_near(makespan * random.uniform(1 - NEIGHBOURHOOD, 1 + NEIGHBOURHOOD))
        operations = program.workload.operation_count
        seconds = SECONDS_PER_OPERATION * operations * (1 + self._kernels.runs_started / RUNS_PER_LENGTHENING)
        heat = float(np.exp(random.uniform(*np.log(HEATS))))
        self._kernels.start_annealing(
            start, Aim(makespan), heat, min(seconds, LONGEST_SHARE * program.deadline.remaining)
        )

    def _next_makespan(self) -> float:
        cells = self._bounds.real_cells()
        first = cells[0].start
        # The last cell is level from the richest plan on.
        last = cells[-1].start if cells[-1].slope == 0 else cells[-1].end
        self._position = (self._position + GOLDEN_STEP) % 1
        return first + self._position**SKEW * (last - first)

    def _plan_near(self, makespan: float) -> Candidate:
        segment = self._bounds.curve.cell_at(makespan).source
        if segment is None:
            return self._bounds.ends.quickest
        return segment.within(makespan)
