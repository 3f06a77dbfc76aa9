import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

import goalprog
from goalprog.service import watchdog
from goalprog.service.workers import Pool, Stale
from tests.conftest import ROOT
from tests.reference.shops import plant
from tests.service.tasks import abort_in_glpk, wait_for, work_until_recalled


@pytest.fixture
def pool():
    pool = Pool(warm=1, most=2)
    yield pool
    pool.close()


def test_killing_a_worker_mid_solve_troubles_only_its_user(pool, kuchta):
    process = psutil.Process(pool.run(os.getpid, 60))
    idle = process.cpu_times().user
    with ThreadPoolExecutor() as users:
        hard = users.submit(pool.run, partial(goalprog.frontier, plant(1000), time_limit=60), 60)
        wait_for(lambda: process.cpu_times().user > idle + 0.3)
        easy = partial(goalprog.solve, kuchta, income=220_000, makespan=100_000)
        assert pool.run(easy, 60).income == pytest.approx(186_955.56)
        assert not hard.done()
        process.kill()
        with pytest.raises(goalprog.SolverError, match="stopped unexpectedly"):
            hard.result()
    assert pool.run(os.getpid, 60) != process.pid


def test_an_abort_in_glpk_is_a_message(pool):
    with pytest.raises(goalprog.SolverError, match="stopped unexpectedly"):
        pool.run(abort_in_glpk, 60)
    assert pool.run(partial(abs, -2), 60) == 2


def test_a_hung_worker_is_killed_at_its_deadline(pool, monkeypatch):
    hung = pool.run(os.getpid, 60)
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 0)
    with pytest.raises(goalprog.SolverError, match="did not answer in time"):
        pool.run(partial(time.sleep, 600), 0.1)
    assert not psutil.pid_exists(hung)
    assert pool.run(os.getpid, 60) != hung


def test_a_stale_task_is_called_back_and_its_worker_stays_warm(pool, tmp_path, kuchta):
    started = tmp_path / "started"
    with pytest.raises(Stale):
        pool.run(partial(work_until_recalled, started), 60, started.exists)
    assert pool.run(os.getpid, 60) == int(started.read_text())
    assert pool.run(partial(goalprog.frontier, kuchta), 60).status == "optimal"


def test_a_task_that_is_stale_while_waiting_never_starts(pool, tmp_path):
    with pytest.raises(Stale):
        pool.run((tmp_path / "started").touch, 60, lambda: True)
    pool.run(os.getpid, 60)
    assert not (tmp_path / "started").exists()


def test_errors_arrive_as_messages(pool, kuchta):
    with pytest.raises(goalprog.InputError, match="makespan target must be 0 or more"):
        pool.run(partial(goalprog.solve, kuchta, income=1, makespan=-1), 60)
    with pytest.raises(goalprog.SolverError, match="The solver failed"):
        pool.run(partial(divmod, 1, 0), 60)


def test_closing_the_pool_mid_solve_logs_no_failure(caplog):
    pool = Pool(warm=1, most=1)
    pool.run(int, 60)
    threading.Timer(0.3, pool.close).start()
    with pytest.raises(Stale):
        pool.run(partial(time.sleep, 60), 60)
    assert not caplog.records


def test_a_closed_pool_leaves_nothing_for_a_thread_to_free_while_python_ends():
    script = """
import importlib, os, threading, time
from loky.backend.queues import Queue
from goalprog.service.workers import Pool

synchronize = importlib.import_module("loky.backend.synchronize")

def slow_unlink(name, unlink=synchronize.sem_unlink):
    unlink(name)
    time.sleep(0.3 * threading.current_thread().daemon)

def slow_feed(*arguments, feed=Queue._feed):
    feed(*arguments)
    time.sleep(0.1)

synchronize.sem_unlink, Queue._feed = slow_unlink, staticmethod(slow_feed)
pool = Pool(warm=1, most=1)
pool.run(os.getpid, 60)
pool.close()
del pool
time.sleep(0.2)
"""
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (ended.stderr, ended.returncode) == ("", 0)


def test_a_killed_worker_leaks_no_semaphore_where_python_does_not_fork(tmp_path):
    """Python 3.14 and macOS start processes in another way, which this has every Python do."""
    (tmp_path / "sitecustomize.py").write_text("import multiprocessing as m; m.set_start_method('spawn')")
    script = "from goalprog.service.workers import Pool; p = Pool(1, 1); p.run(int, 60); p.close()"
    variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    ended = subprocess.run([sys.executable, "-c", script], env=variables, capture_output=True, text=True)
    assert (ended.stderr, ended.returncode) == ("", 0)
