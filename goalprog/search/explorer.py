"""Looks for better plans with the compiled searches. It proves nothing, and all that it finds is checked."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from goalprog.search.crew import Crew
from goalprog.search.deadline import Deadline, is_counting_effort
from goalprog.search.linear import Lots
from goalprog.search.program import Program
from models.kernels.interfaces import Aim, Kernel, Room
from models.kernels.loading import ANNEALING, ITERATED_GREEDY, TABU_SEARCH, compiled, is_loaded
from models.plant.configuration import Configuration
from models.plant.shop import Vector

# With less time left than this, loading a kernel is not worth it.
SECONDS_TO_LOAD = 1.0
# Each job is a little longer than the last, and at most this share of the time that is left.
FIRST_SECONDS, GROWTH, LONGEST_SHARE = 0.01, 1.15, 1 / 6
# No one temperature suits all shops, so each job draws its own.
HEATS = 0.01, 0.4
# The most of a tree's steps that go to guesses while kernels are at work.
GUESS_SHARE = 0.3


class Find(NamedTuple):
    amounts: Vector
    configuration: Configuration


class Explorer:
    def __init__(self, program: Program, wanted_by: Deadline, threads: int) -> None:
        self._program, self._wanted_by, tuning = program, wanted_by, program.tuning
        self._random, self.is_fixed = program.scheduler.random, program.is_fixed
        sequencer = ITERATED_GREEDY if program.shop_type.keeps_one_sequence else TABU_SEARCH
        self._name = sequencer if self.is_fixed else ANNEALING
        # Where the tree may close, it keeps a core, and gets the time to finish before a kernel is loaded.
        self.crew = Crew(threads if tuning.is_large else 1)
        self._start = Deadline(
            math.inf if tuning.is_small or tuning.is_exact else 0.2 if tuning.is_large else 1.5
        )
        self._paused: list[Kernel] = []
        self._seconds = FIRST_SECONDS

    @property
    def guess_share(self) -> float:
        return min(self._program.tuning.guess_share, GUESS_SHARE if self.crew else 1)

    def finds(self) -> list[Find]:
        done = [kernel for kernel in self.crew.finished() if kernel.has_plan]
        if self.is_fixed:
            self._paused += done
        return [Find(kernel.amounts, self._program.configuration_of(kernel)) for kernel in done]

    def keep_busy(
        self, start_and_aim: Callable[[], tuple[Lots, Aim]], backlog: int = 1, longest: float = math.inf
    ) -> None:
        """Have `backlog` jobs for each thread, each of at most `longest` seconds."""
        while (
            self._start.passed and len(self.crew) < backlog * self.crew.threads and (make := self._kernel())
        ):
            seconds = min(self._seconds, longest, LONGEST_SHARE * self._wanted_by.remaining)
            kernel = self._paused.pop(0) if self._paused else self._job(make, *start_and_aim())
            self.crew.start(kernel, seconds)
            self._seconds = max(seconds, FIRST_SECONDS) * GROWTH

    def _kernel(self) -> Callable[..., Kernel] | None:
        is_at_hand = self._seconds > FIRST_SECONDS or (is_loaded(self._name) and not is_counting_effort())
        if self._wanted_by.remaining < (FIRST_SECONDS if is_at_hand else SECONDS_TO_LOAD):
            return None
        return compiled(self._name, may_wait=is_counting_effort())

    def _job(self, make: Callable[..., Kernel], start: Lots, aim: Aim) -> Kernel:
        program, seed = self._program, self._random.integers(2**32)
        common = program.operations, start.amounts, program.configuration_of(start), seed
        if self.is_fixed:
            kernel = make(*common)
            kernel.state["bound"] = program.least_makespan * (1 + 1e-9)
            return kernel
        heat = np.exp(self._random.uniform(*np.log(HEATS)))
        return make(*common, self._room(aim.makespan), program.shop_type.keeps_one_sequence, aim, heat)

    def _room(self, makespan: float) -> Room:
        program, domain, (lower, upper) = self._program, self._program.domain, self._program.box
        fitting = program.operations.largest_lots(makespan)
        upper = np.maximum(lower, np.minimum(upper, domain.above(2 * fitting)))
        sizes = np.minimum(upper, fitting / 2)
        sizes = np.where((sizes > 0) & np.isfinite(sizes), sizes, program.sizes.amounts)
        return Room(lower, upper, np.maximum(domain.least, domain.steps), domain.steps, sizes)


@contextmanager
def exploring(program: Program, wanted_by: Deadline, threads: int = 2) -> Iterator[Explorer]:
    explorer = Explorer(program, wanted_by, threads)
    try:
        yield explorer
    finally:
        explorer.crew.dismiss()
