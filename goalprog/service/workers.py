"""Run tasks in worker processes that stay warm between tasks.

GLPK holds the GIL while it solves and aborts the process on failure, so it never runs in the server.
"""

import importlib
import logging
import os
import queue
import signal
import sys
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

from goalprog.engine.search.deadline import Deadline
from goalprog.service.semaphores import leaving_no_semaphores
from goalprog.service.watchdog import Watchdog
from models.errors import GoalprogError, SolverError

Result = TypeVar("Result")

# How long a new process may take to start before its task's time begins to count.
STARTUP_SECONDS = 60
# How long closing a worker waits for its queue to be freed.
CLOSING_SECONDS = 5.0
# How long a task waits for a busy worker before another one is started.
SECONDS_BEFORE_GROWING = 0.3
# How often a waiting thread asks whether its task has become stale.
POLL_SECONDS = 0.01
# How often a worker checks that the server is still there.
SERVER_CHECK_SECONDS = 0.5
# This gives a background worker a third of the processor time that an ordinary process beside it gets. At the
# highest niceness it would get a seventieth, and any other busy program would bring its search to a halt.
BACKGROUND_NICENESS = 5

CRASHED = "The solver stopped unexpectedly. Nothing was lost; try again."
HUNG = "The solver did not answer in time and was stopped. Nothing was lost; try again."


class Stale(Exception):
    """A newer request has made this one pointless, or the program is ending."""


def never_stale() -> bool:
    """Return False. This is the `is_stale` of work that is wanted whatever happens."""
    return False


def _prepare_process(server_pid: int, recall: Any, is_background: bool) -> None:
    """Set up a new worker, from inside its process.

    The server releases the semaphore `recall` to call a task back, which makes all its deadlines pass.
    """

    def is_recalled() -> bool:
        is_released = recall.acquire(False)
        if is_released:
            # This was only a look. The recall stands until the server itself takes it back.
            recall.release()
        return is_released

    # Ctrl-C is the server's to handle; however it ends, its workers follow.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_server, args=(server_pid,), daemon=True).start()
    Deadline.is_recalled = is_recalled
    # Loading the solver now spares the first task the wait.
    importlib.import_module("goalprog.service.tasks")
    if is_background:
        _lower_priority()


def _lower_priority() -> None:
    """Have this process give way to the server and to the workers that a user is waiting for."""
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(BACKGROUND_NICENESS)


def _exit_with_server(server_pid: int) -> None:
    """Wait for the server's process to end, and then end this one."""
    with suppress(psutil.Error):
        server = psutil.Process(server_pid)
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(SERVER_CHECK_SECONDS)
    os._exit(0)


class Worker:
    """Runs one task at a time in one process, and replaces the process if it dies or hangs.

    Each worker has an executor of its own, because the death of a process breaks a whole executor.
    """

    def __init__(self, is_background: bool) -> None:
        self._is_background = is_background
        self._start_process()

    def run(self, task: Callable[[], Result], seconds: float, is_stale: Callable[[], bool]) -> Result:
        """Wait for the task, whose time limit is `seconds`, and return its result.

        Raise Stale if it was called back, and SolverError if it crashed or hung. A GoalprogError from the
        task is raised as it is.
        """
        future = self._submit(task)
        wait([self._started], timeout=STARTUP_SECONDS)
        was_recalled = self._supervise(future, seconds, is_stale)

        error = future.exception()
        if isinstance(error, BrokenExecutor):
            self._replace_process()
            raise SolverError(CRASHED)
        if isinstance(error, ShutdownExecutorError):
            raise Stale
        if was_recalled:
            # Take the recall back, or it would stop the next task too.
            self._recall.acquire()
            raise Stale
        if error and not isinstance(error, GoalprogError):
            logging.getLogger(__name__).error("A solve failed.", exc_info=error)
            raise SolverError(f"The solver failed ({type(error).__name__}). Nothing was lost.")
        return future.result()

    def close(self) -> None:
        """Kill the process, whatever it is doing."""
        # loky leaves its queue's feeder thread to free the semaphores. If Python ends meanwhile, a leak is
        # reported, so this waits for that thread.
        call_queue = getattr(self._executor, "_call_queue", None)
        feeder_thread = getattr(call_queue, "_thread", None)
        self._executor.shutdown(kill_workers=True)
        if feeder_thread:
            feeder_thread.join(CLOSING_SECONDS)

    def _start_process(self) -> None:
        # Unlike an Event, a semaphore cannot be left locked by a killed process.
        self._recall = get_context().Semaphore(0)
        self._executor = loky.ProcessPoolExecutor(
            max_workers=1,
            initializer=leaving_no_semaphores(_prepare_process),
            initargs=(os.getpid(), self._recall, self._is_background),
            env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        # A trivial first task starts the process now, and is done when the process is ready.
        self._started = self._executor.submit(os.getpid)

    def _replace_process(self) -> None:
        self.close()
        self._start_process()

    def _submit(self, task: Callable[[], Result]) -> "Future[Result]":
        try:
            return self._executor.submit(task)
        except BrokenExecutor:
            # The process died while idle, which is nobody's concern.
            self._replace_process()
            return self._executor.submit(task)

    def _supervise(self, future: "Future[Result]", seconds: float, is_stale: Callable[[], bool]) -> bool:
        """Wait until the task has ended, and return whether it was called back for being stale.

        If it hangs, replace the process and raise SolverError.
        """
        has_started = self._started.done() and not self._started.exception()
        watchdog = Watchdog(self._started.result() if has_started else None, seconds)
        was_recalled = False
        while not wait([future], timeout=POLL_SECONDS).done:
            if not was_recalled and is_stale():
                self._recall.release()
                was_recalled = True
            if watchdog.has_hung():
                self._replace_process()
                raise SolverError(HUNG)
        return was_recalled


class Pool:
    """Lends its workers to the threads that have a task to run.

    It starts `warm` workers at once, and up to `most` if tasks would otherwise wait. With `is_background`,
    they run at a lower priority, which is only for work that improves on what a page already shows.
    """

    def __init__(self, warm: int, most: int, is_background: bool = False) -> None:
        self._most_workers = most
        self._is_background = is_background
        # It guards growing and closing, so that no worker is added to a closed pool.
        self._lock = threading.Lock()
        self._is_closed = False
        self._workers = [Worker(is_background) for _ in range(warm)]
        # The worker that was used last is taken first, since its caches are the most likely to fit.
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def run(
        self, task: Callable[[], Result], seconds: float, is_stale: Callable[[], bool] = never_stale
    ) -> Result:
        """Wait for a worker to run the task, whose time limit is `seconds`, and return its result.

        A stale task is never started, or is called back if it has been, and this raises Stale.
        """
        worker = self._take_worker(is_stale)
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
        """End all the workers. Tasks that are running or waiting raise Stale."""
        with self._lock:
            self._is_closed = True
            for worker in self._workers:
                worker.close()

    def _take_worker(self, is_stale: Callable[[], bool]) -> Worker:
        """Return an idle worker, or a new one after a short wait. Raise Stale if none is wanted any more."""
        grow_at = time.monotonic() + SECONDS_BEFORE_GROWING
        while not is_stale() and not self._is_closed:
            with suppress(queue.Empty):
                return self._idle.get(timeout=POLL_SECONDS)
            with self._lock:
                should_grow = time.monotonic() > grow_at or not self._workers
                can_grow = len(self._workers) < self._most_workers and not self._is_closed
                if should_grow and can_grow:
                    worker = Worker(self._is_background)
                    self._workers.append(worker)
                    return worker
        raise Stale
