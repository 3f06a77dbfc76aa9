import csv
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import goalprog
from goalprog.cli import main
from goalprog.examples import example_project
from goalprog.service import release
from goalprog.service.plan_pool import PlanPool
from goalprog.service.sweeping import LocalExecutor, Run
from goalprog.service.workers import Pool
from goalprog.whatif.levers import Lever, levers_of
from goalprog.whatif.studies import Study, tornado_settings
from goalprog.whatif.sweeps import Trial, evenly, for_best_income, sweep
from tests.conftest import KUCHTA
from tests.reference.brute_force import EverySequence
from tests.reference.driving import free_port
from tests.service.tasks import wait_for

PROJECT = example_project("Kuchta's 2007 example")
SWEEP = [
    "sweep",
    str(KUCHTA),
    "--income=1e6",
    "--makespan=1e6",
    "--vary=use:R1",
    "--from=-90000",
    "--to=90000",
    "--points=3",
]


def assert_swept(capsys, *more):
    assert main([*SWEEP, *more]) == 0
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(out.splitlines()))
    assert [(row["use:R1"], row["status"]) for row in rows] == [
        ("-90000", "failed"),
        ("0", "optimal"),
        ("90000", "optimal"),
    ]
    assert "There is no plan" in rows[0]["message"] and "1 of 3 points failed" in err
    assert [float(row["income"]) for row in rows[1:]] == pytest.approx([0, 270_000])
    return err


def test_the_command_writes_csv_and_goes_on_past_a_failed_point(capsys):
    assert_swept(capsys)


@pytest.fixture
def cluster():
    """On loopback, and without workers."""
    from distributed import LocalCluster

    places = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(
        n_workers=0, threads_per_worker=2, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **places
    ) as cluster:
        yield cluster


def test_the_same_on_a_dask_cluster_that_starts_workers_on_demand(capsys, cluster):
    cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=600)
    assert "no workers yet" in assert_swept(capsys, "--scheduler", cluster.scheduler_address)
    assert main([*SWEEP, "--scheduler", f"nonesuch://127.0.0.1:{free_port()}"]) == 2


def test_a_cluster_without_the_same_goalprog_is_refused_at_the_start(capsys, cluster, tmp_path):
    def refusal():
        assert main([*SWEEP, "--scheduler", cluster.scheduler_address]) == 2
        out, err = capsys.readouterr()
        assert out == "" and "pip install '.[dask]'" in err
        return err

    # With -S the worker sees the libraries and its own folder, but not the link to this checkout.
    command = [sys.executable, "-S", "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
    env = {**os.environ, "PYTHONPATH": sysconfig.get_path("purelib")}
    with subprocess.Popen(command, cwd=tmp_path, env=env, stderr=subprocess.DEVNULL) as worker:
        try:
            assert re.search(r"Worker \S+ does not have goalprog\.", refusal())
            (package := tmp_path / "goalprog").mkdir()
            (package / "__init__.py").write_text("import nonesuch")
            assert "cannot load goalprog (ModuleNotFoundError: No module named 'nonesuch')" in refusal()
            (package / "__init__.py").write_text("")
            assert "has another version of goalprog" in refusal()
            (package / "service").mkdir()
            shutil.copy(release.__file__, package / "service")
            assert "has another version of goalprog" in refusal()
        finally:
            worker.kill()


@pytest.mark.parametrize(
    ("words", "message"), [("--vary=use:R9", "no input 'use:R9'"), ("--points=1", "from 2 to")]
)
def test_bad_arguments(capsys, words, message):
    assert main([*SWEEP, words]) == 2 and message in capsys.readouterr().err


def test_every_lever_sets_what_it_reads():
    for lever in levers_of(PROJECT):
        changed = lever.set(PROJECT, 200)
        if lever.kind == "speed":
            m = int(lever.name[1]) - 1
            assert (2 * changed.shop.times[m] == PROJECT.shop.times[m]).all()
        elif lever.kind == "incomes":
            assert (changed.shop.incomes == 2 * PROJECT.shop.incomes).all()
        elif lever.kind == "down":
            [hours] = changed.shop.hours.working[int(lever.name[1]) - 1]
            assert hours.opening(0) == 200
        else:
            assert lever.value(changed) == 200 != lever.value(PROJECT)


def test_a_tornados_points_are_the_best_incomes():
    settings = tornado_settings(PROJECT, goalprog.solve(PROJECT.shop, **PROJECT.targets.as_stated()), 0.1)
    assert len(settings) == 1 + 2 * 9
    with ThreadPoolExecutor(1) as executor:
        for _, trial in sweep(for_best_income(PROJECT, PROJECT.targets.makespan), settings, executor, 10):
            changed = trial.setting[0].set(PROJECT, trial.setting[1])
            best = EverySequence(changed.shop, "flow").most_income(changed.targets.makespan)
            assert trial.answer.income == pytest.approx(best)


class Fatal(float):
    """Ends the worker that receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_dead_worker_costs_one_point_and_a_run_can_be_cancelled():
    lever = Lever("incomes")
    with closing(Pool(warm=1, most=1)) as pool:
        with LocalExecutor(pool, 10) as executor:
            trials = dict(sweep(PROJECT, [(lever, 50), (lever, Fatal(1)), (lever, 100)], executor, 10))
        assert [bool(trials[place].answer) for place in range(3)] == [True, False, True]
        assert "stopped unexpectedly" in trials[1].message

        waiting = tuple(Trial(setting, None) for setting in evenly(lever, 1, 100, 2000))
        run = Run(pool, PlanPool(8), PROJECT, Study("", "", 0, 0, None, (100,) * 2000, waiting))
        while not run.steps:
            time.sleep(0.01)
        run.cancel()
        assert not run.is_running and pool.run(os.getpid, 10)
        wait_for(lambda: all(trial.answer for trial in run.study.trials))
        assert len(run.study.trials) < 2000
