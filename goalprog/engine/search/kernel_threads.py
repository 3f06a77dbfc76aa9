"""Threads that run compiled searches beside the linear programs."""

import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from goalprog.engine.search.deadline import Deadline, is_counting_effort
from models.kernels import loading
from models.kernels.compiled_search import WORK_PER_SECOND, CompiledSearch

# The longest that the main thread waits for a result at a time.
MOMENT = 0.03


class _Job(NamedTuple):
    search: CompiledSearch
    future: "Future[None]"
    due: Deadline


class KernelThreads:
    """Runs searches for about as many seconds as they are given.

    Where effort is counted, a search gets a fixed amount of work, and is handed back when the effort clock
    says that it is due, however long it really takes. That keeps such a run repeatable.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(count, "kernel")
        self._jobs: list[_Job] = []
        # What has been done so far, and in how long. It starts with a guess that counts for a moment.
        self._work_done = MOMENT * WORK_PER_SECOND
        self._seconds_taken = MOMENT

    @property
    def unfinished(self) -> int:
        """How many searches are running or waiting, or have not been collected yet."""
        return len(self._jobs)

    def start(self, search: CompiledSearch, seconds: float) -> None:
        """Run a search as soon as a thread is free."""
        speed = WORK_PER_SECOND if is_counting_effort() else self._work_done / self._seconds_taken
        search.state["work"] = seconds * speed
        waiting_time = 0.0
        if len(self._jobs) >= self.count:
            waiting_time = max(0.0, self._jobs[-self.count].due.remaining)
        self._jobs.append(
            _Job(search, self._pool.submit(self._run, search), Deadline(waiting_time + seconds))
        )

    def collect(self) -> list[CompiledSearch]:
        """Return the searches that have ended since the last call."""
        if is_counting_effort():
            ended = [job for job in self._jobs if job.due.passed]
        else:
            ended = [job for job in self._jobs if job.future.done()]
        for job in ended:
            job.future.result()
        self._jobs = [job for job in self._jobs if not any(job is other for other in ended)]
        return [job.search for job in ended]

    def give_way(self) -> None:
        """Leave the cores to the threads for a moment, or until one of them has a result."""
        if not is_counting_effort():
            wait([job.future for job in self._jobs], MOMENT, FIRST_COMPLETED)

    def interrupt(self) -> None:
        """Have every search end now with the best that it has, so that it can be collected."""
        if not is_counting_effort():
            self._stop_all()
            wait([job.future for job in self._jobs])

    def close(self) -> None:
        """Stop the searches and the threads."""
        self._stop_all()
        self._pool.shutdown(cancel_futures=True)

    def _stop_all(self) -> None:
        for job in self._jobs:
            job.search.state["is_stopped"] = 1

    def _run(self, search: CompiledSearch) -> None:
        work = search.state["work"].item()
        started = time.monotonic()
        loading.run(search)
        self._work_done += work - search.state["work"].item()
        self._seconds_taken += time.monotonic() - started
