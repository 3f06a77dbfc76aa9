"""Runs compiled searches side by side, in spells short enough to stop, pause or report between them."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from goalprog.engine.search.deadline import Deadline, count_as_spent, is_counting_effort
from models.kernels import interpreting, loading
from models.kernels.compiled_search import WORK_PER_SECOND
from models.kernels.detailed.shelf import DetailedSearch

THREADS = 2
# Spells begin short, since a small plant is soon done, and double up to the longest.
FIRST_SPELL = 0.002
LONGEST_SPELL = 0.06
# Python is about this many times slower than machine code.
SLOWNESS_OF_PYTHON = 150

# Works in the calling thread until the deadline, and returns whether all should stop.
Meanwhile = Callable[[Deadline], bool]


class Pace:
    """Knows how much work one search does in a second."""

    def __init__(self, search: DetailedSearch) -> None:
        self._search = search
        self._is_compiled = False
        self._speed = WORK_PER_SECOND / SLOWNESS_OF_PYTHON

    def work_in(self, seconds: float) -> int:
        """Return the work for a spell. Until its machine code is ready, the search runs as Python."""
        if not self._is_compiled and loading.is_ready(type(self._search), may_wait=is_counting_effort()):
            self._is_compiled = True
            self._speed = WORK_PER_SECOND
        if is_counting_effort():
            # The compiler has been waited for, so a search that is not compiled by now never will be.
            slowness = 1 if self._is_compiled else SLOWNESS_OF_PYTHON
            return 1 + int(seconds * WORK_PER_SECOND / slowness)
        return 1 + int(seconds * self._speed)

    def run(self, work: int) -> None:
        """Run the search for one spell."""
        state = self._search.state
        state["work"] = work
        started = time.perf_counter()
        (loading if self._is_compiled else interpreting).run(self._search)
        speed = (work - state["work"].item()) / max(time.perf_counter() - started, 1e-6)
        # One spell that the system interrupted says little of the next.
        self._speed = (self._speed * max(speed, 1.0)) ** 0.5


def run_together(
    searches: Sequence[DetailedSearch], deadline: Deadline, meanwhile: Meanwhile | None = None
) -> Iterator[None]:
    """Run the searches for at least one spell, until the deadline or until one is done.

    It yields between spells.
    """
    paces = [Pace(search) for search in searches]
    for pace in paces:
        # Loading the machine code is not to count as a part of the cooling.
        pace.work_in(0)
    whole = max(deadline.remaining, FIRST_SPELL)
    longest = FIRST_SPELL
    while True:
        remaining = min(whole, max(deadline.remaining, FIRST_SPELL))
        seconds = min(longest, remaining)
        spell = Deadline(seconds)
        with ThreadPoolExecutor(max(1, len(searches)), "kernel") as threads:
            futures = []
            for search, pace in zip(searches, paces, strict=True):
                work = pace.work_in(seconds)
                search.state["progress"] = 1 - remaining / whole
                search.state["pace"] = seconds / whole / work
                futures.append(threads.submit(pace.run, work))
            is_over = meanwhile is not None and meanwhile(spell)
            for future in futures:
                future.result()
        count_as_spent(spell.remaining)
        if is_over or deadline.remaining < FIRST_SPELL or any(search.state["is_done"] for search in searches):
            return
        yield
        longest = min(2 * longest, LONGEST_SPELL)
