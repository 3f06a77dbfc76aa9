"""Provide the executor that a sweep's points run on: local worker processes, or a Dask cluster."""

import os
import pkgutil
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from goalprog.service.workers import Pool
from models.errors import InputError, listing

MOST_CORES = 16
CORES = min(os.cpu_count() or 1, MOST_CORES)

CONNECT_TIMEOUT_SECONDS = 5
# It is looked up by name, which needs only the standard library and works across versions of Python.
FINGERPRINT_NAME = "goalprog.service.release:FINGERPRINT"


class LocalExecutor(ThreadPoolExecutor):
    """Runs tasks on a pool of workers, each with a time limit of `seconds`. Setting `cancelled` drops them.

    Each thread waits for one worker process, so a process that dies takes only its own task along.
    """

    def __init__(self, pool: Pool, seconds: float) -> None:
        super().__init__(CORES)
        self._pool = pool
        self._seconds = seconds
        self.cancelled = threading.Event()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        """Schedule the call to run in a worker process, and return the future of its result."""
        call = partial(task, *arguments, **options)
        return super().submit(self._pool.run, call, self._seconds, self.cancelled.is_set)


@contextmanager
def local_executor(seconds: float) -> Iterator[Executor]:
    """Yield an executor with a new worker for each core, which all end with the block."""
    with closing(Pool(warm=CORES, most=CORES)) as pool, LocalExecutor(pool, seconds) as executor:
        try:
            yield executor
        finally:
            # Leaving an executor waits for its tasks, so any that are left are dropped first.
            executor.cancelled.set()


@contextmanager
def cluster_executor(scheduler: str) -> Iterator[Executor]:
    """Yield an executor on the Dask cluster at this address. Raise InputError if it cannot be used."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install goalprog with its extra: pip install '.[dask]'"
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        _check_cluster(client)
        yield client.get_executor(pure=False)


def _check_cluster(client: Any) -> None:
    """Raise InputError unless the scheduler and all the workers run this same goalprog."""
    # The scheduler unpacks each task too, so it needs goalprog as much as the workers do.
    fingerprints = {"The scheduler": _scheduler_fingerprint(client)}
    for address, fingerprint in _worker_fingerprints(client).items():
        fingerprints[f"Worker {address}"] = fingerprint

    own_fingerprint = pkgutil.resolve_name(FINGERPRINT_NAME)
    faults = [
        f"{process} {_describe_mismatch(fingerprint)}."
        for process, fingerprint in fingerprints.items()
        if fingerprint != own_fingerprint
    ]
    if faults:
        raise InputError(
            f"{listing(faults)}\nInstall this same goalprog on the scheduler and on every worker, with "
            "pip install '.[dask]' in a copy of its source folder, and restart them."
        )


def _scheduler_fingerprint(client: Any) -> str | Exception:
    """Return the fingerprint of the scheduler's goalprog, or the error from looking it up."""
    try:
        return client.run_on_scheduler(pkgutil.resolve_name, FINGERPRINT_NAME)
    except Exception as error:
        return error


def _worker_fingerprints(client: Any) -> dict[str, str | Exception]:
    """Return each worker's fingerprint or error by its address, waiting until there is a worker."""
    while True:
        fingerprints = client.run(pkgutil.resolve_name, FINGERPRINT_NAME, on_error="return")
        if fingerprints:
            return fingerprints
        print("The cluster has no workers yet. Waiting for one; press Ctrl+C to stop.", file=sys.stderr)
        # An adaptive cluster starts a worker only when there is a task.
        client.submit(os.getpid, pure=False).result()


def _describe_mismatch(found: str | Exception) -> str:
    """Return what is wrong with a process, given the other fingerprint or the error that it answered with."""
    if isinstance(found, str):
        return "has another version of goalprog"
    if isinstance(found, ModuleNotFoundError) and found.name:
        if found.name == "goalprog":
            return "does not have goalprog"
        if found.name.startswith("goalprog."):
            return "has another version of goalprog"
    return f"cannot load goalprog ({type(found).__name__}: {found})"
