"""Compiled searches that run in threads, beside the linear programs."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from goalprog.search.deadline import Deadline, is_counting_effort
from models.kernels.interfaces import WORK_PER_SECOND, Kernel

MOMENT = 0.03


@dataclass(frozen=True, eq=False)
class _Job:
    kernel: Kernel
    future: "Future[None]"
    due: Deadline


class Crew:
    """Where effort is counted, a job is handed back when it is due, however long it really takes."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads, "kernel")
        self._jobs: list[_Job] = []

    def __len__(self) -> int:
        return len(self._jobs)

    def start(self, kernel: Kernel, seconds: float) -> None:
        kernel.state["work"] = seconds * WORK_PER_SECOND
        waiting = self._jobs[-self.threads].due.remaining if len(self) >= self.threads else 0
        self._jobs.append(_Job(kernel, self._pool.submit(kernel.run), Deadline(max(0, waiting) + seconds)))

    def finished(self) -> list[Kernel]:
        done = [job for job in self._jobs if (job.due.passed if is_counting_effort() else job.future.done())]
        for job in done:
            job.future.result()
            self._jobs.remove(job)
        return [job.kernel for job in done]

    def give_way(self) -> None:
        """Leave the cores to the threads for a moment."""
        if not is_counting_effort():
            wait([job.future for job in self._jobs], MOMENT, FIRST_COMPLETED)

    def dismiss(self) -> None:
        for job in self._jobs:
            job.kernel.state["is_stopped"] = 1
        self._pool.shutdown(cancel_futures=True)
