"""Where a sweep runs: on the local workers, or on a Dask cluster."""

import os
import pkgutil
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from goalprog.project import Project
from goalprog.service.workers import Pool
from goalprog.whatif.sweeps import Setting, Trial, sweep
from models.errors import InputError, listing

CORES = min(os.cpu_count() or 1, 16)
# Looked up by name, which needs only the standard library and works across versions of Python.
FINGERPRINT_NAME = "goalprog.service.release:FINGERPRINT"


class LocalExecutor(ThreadPoolExecutor):
    """Each thread waits for one worker process, so a process that dies takes only its own task along."""

    def __init__(self, pool: Pool, seconds: float) -> None:
        super().__init__(CORES)
        self._pool, self._seconds = pool, seconds
        self.cancelled = threading.Event()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        work = partial(task, *arguments, **options)
        return super().submit(self._pool.run, work, self._seconds, self.cancelled.is_set)


@contextmanager
def executor_at(scheduler: str | None, seconds: float) -> Iterator[Executor]:
    if scheduler is None:
        with closing(Pool(warm=CORES, most=CORES)) as pool, LocalExecutor(pool, seconds) as local:
            try:
                yield local
            finally:
                local.cancelled.set()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install goalprog with its extra: pip install '.[dask]'"
        ) from None
    try:
        client = Client(scheduler, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        _check_cluster(client)
        yield client.get_executor(pure=False)


def _check_cluster(client: Any) -> None:
    """The scheduler unpacks each task too, so it needs goalprog as much as the workers do."""
    try:
        on_scheduler = client.run_on_scheduler(pkgutil.resolve_name, FINGERPRINT_NAME)
    except Exception as error:
        on_scheduler = error
    while not (on_workers := client.run(pkgutil.resolve_name, FINGERPRINT_NAME, on_error="return")):
        print("The cluster has no workers yet. Waiting for one; press Ctrl+C to stop.", file=sys.stderr)
        # An adaptive cluster starts a worker only when there is a task.
        client.submit(os.getpid, pure=False).result()
    found = {"The scheduler": on_scheduler} | {f"Worker {name}": it for name, it in on_workers.items()}
    own = pkgutil.resolve_name(FINGERPRINT_NAME)
    if faults := [f"{who} {_fault(it)}." for who, it in found.items() if it != own]:
        raise InputError(
            f"{listing(faults)}\nInstall this same goalprog on the scheduler and on every worker, with "
            "pip install '.[dask]' in a copy of its source folder, and restart them."
        )


def _fault(found: str | Exception) -> str:
    missing = found.name if isinstance(found, ModuleNotFoundError) else None
    if missing == "goalprog":
        return "does not have goalprog"
    if isinstance(found, str) or (missing and missing.startswith("goalprog.")):
        return "has another version of goalprog"
    return f"cannot load goalprog ({type(found).__name__}: {found})"


class Run:
    """A sweep in the background, which a page can look at and cancel."""

    def __init__(self, pool: Pool, project: Project, settings: Sequence[Setting], time_limit: float) -> None:
        self.project, self.settings = project, settings
        self.trials: list[Trial | None] = [None] * len(settings)
        self._executor = LocalExecutor(pool, time_limit)
        self._thread = threading.Thread(target=self._collect, args=(time_limit,), daemon=True)
        self._thread.start()

    @property
    def done(self) -> list[Trial]:
        return [trial for trial in self.trials if trial]

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive() and not self._executor.cancelled.is_set()

    def cancel(self) -> None:
        self._executor.cancelled.set()

    def _collect(self, time_limit: float) -> None:
        with self._executor:
            for place, trial in sweep(self.project, self.settings, self._executor, time_limit):
                if self._executor.cancelled.is_set():
                    break
                self.trials[place] = trial
