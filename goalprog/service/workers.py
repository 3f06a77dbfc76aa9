"""Warm worker processes. GLPK holds the GIL and aborts on failure, so it never runs in the server."""

import importlib
import logging
import os
import queue
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import loky
import psutil
from loky.backend import get_context
from loky.process_executor import ShutdownExecutorError

from goalprog.search.deadline import Deadline
from models.errors import GoalprogError, SolverError

Result = TypeVar("Result")

# How long past its time limit a task may run before its process is killed.
GRACE = 5.0
# How long a task waits for a busy worker before another one is started.
WAIT_BEFORE_GROWING = 0.3
POLL = 0.01
CRASHED = "The solver stopped unexpectedly. Nothing was lost; try again."
HUNG = "The solver did not answer in time and was stopped. Nothing was lost; try again."


class Stale(Exception):
    """A newer request has made this one pointless."""


def _never() -> bool:
    return False


def _prepare_process(server: int, recall: Any, is_background: bool) -> None:
    def is_recalled() -> bool:
        if taken := recall.acquire(False):
            recall.release()
        return taken

    def follow_server() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(server)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(0)

    # Ctrl-C is the server's to handle; however it ends, its workers follow.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_server, daemon=True).start()
    Deadline.is_recalled = is_recalled
    if is_background:
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 19))
    importlib.import_module("goalprog.service.tasks")


class Worker:
    """One process with an executor of its own, because a death breaks a whole executor."""

    def __init__(self, is_background: bool) -> None:
        self._is_background = is_background
        self._start()

    def _start(self) -> None:
        # Unlike an Event, a semaphore cannot be left locked by a killed process.
        self._recall = get_context().Semaphore(0)
        self._executor = loky.ProcessPoolExecutor(
            1,
            initializer=_prepare_process,
            initargs=(os.getpid(), self._recall, self._is_background),
            env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        self._ready = self._executor.submit(os.getpid)

    def _replace(self) -> None:
        self.close()
        self._start()

    def close(self) -> None:
        # loky leaves this thread to free the semaphores. If Python ends meanwhile, a leak is reported.
        feeder = getattr(getattr(self._executor, "_call_queue", None), "_thread", None)
        self._executor.shutdown(kill_workers=True)
        if feeder:
            feeder.join(GRACE)

    def run(self, task: Callable[[], Result], seconds: float, is_stale: Callable[[], bool]) -> Result:
        future = self._submit(task)
        wait([self._ready], timeout=60)
        killed_at, is_recalled = time.monotonic() + seconds + GRACE, False
        while not wait([future], timeout=POLL).done:
            if not is_recalled and is_stale():
                self._recall.release()
                is_recalled = True
            if time.monotonic() > killed_at:
                self._replace()
                raise SolverError(HUNG)
        error = future.exception()
        if isinstance(error, BrokenExecutor):
            self._replace()
            raise SolverError(CRASHED)
        if isinstance(error, ShutdownExecutorError):
            raise Stale
        if is_recalled:
            self._recall.acquire()
            raise Stale
        if error and not isinstance(error, GoalprogError):
            logging.getLogger(__name__).error("A solve failed.", exc_info=error)
            raise SolverError(f"The solver failed ({type(error).__name__}). Nothing was lost.")
        return future.result()

    def _submit(self, task: Callable[[], Result]) -> "Future[Result]":
        try:
            return self._executor.submit(task)
        except BrokenExecutor:
            # It died while idle, which is nobody's concern.
            self._replace()
            return self._executor.submit(task)


class Pool:
    """Starts `warm` workers at once, and up to `most` if tasks would otherwise wait."""

    def __init__(self, warm: int, most: int, is_background: bool = False) -> None:
        self._most, self._is_background = most, is_background
        self._lock = threading.Lock()
        self._workers = [Worker(is_background) for _ in range(warm)]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        self._is_closed = False
        for worker in self._workers:
            self._idle.put(worker)

    def run(
        self, task: Callable[[], Result], seconds: float, is_stale: Callable[[], bool] = _never
    ) -> Result:
        """Wait for the task's result. A stale task is never started, or is called back, and raises Stale."""
        worker = self._take(is_stale)
        try:
            return worker.run(task, seconds, is_stale)
        except RuntimeError as error:
            # The executor refuses or drops work while the program is ending.
            if self._is_closed or not threading.main_thread().is_alive():
                raise Stale from error
            raise
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for worker in self._workers:
                worker.close()

    def _take(self, is_stale: Callable[[], bool]) -> Worker:
        grow_at = time.monotonic() + WAIT_BEFORE_GROWING
        while not (is_stale() or self._is_closed):
            with suppress(queue.Empty):
                return self._idle.get(timeout=POLL)
            with self._lock:
                is_due = time.monotonic() > grow_at or not self._workers
                if is_due and len(self._workers) < self._most and not self._is_closed:
                    self._workers.append(Worker(self._is_background))
                    return self._workers[-1]
        raise Stale
