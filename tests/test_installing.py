"""run.py, the requirements, and planning on a computer without numba."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

import goalprog
import run
from goalprog.cli import main
from goalprog.engine.search import without_compiler
from goalprog.service import sweeping
from models.kernels import loading, precompiling
from models.kernels.compiled_search import KernelRun
from tests.conftest import KUCHTA, ROOT
from tests.reference.shops import as_csv, plant

NO_WHEEL = "ERROR: No matching distribution found for numba<0.69,>=0.68"
OFFLINE = f"WARNING: Retrying (Retry(total=0)) after connection broken\n{NO_WHEEL}"


def test_run_py_and_the_package_accept_the_same_pythons():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    releases = [f"3.{minor}" for minor in range(30)]
    assert tuple(SpecifierSet(project["requires-python"]).filter(releases)) == run.PYTHONS


@pytest.mark.parametrize(
    ("system", "processor", "has_numba"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
    ],
)
def test_only_an_intel_mac_is_not_asked_for_numba(system, processor, has_numba):
    computer = {"sys_platform": system, "platform_machine": processor}
    required = map(Requirement, run.requirements())
    left_out = {one.name for one in required if one.marker and not one.marker.evaluate(computer)}
    assert left_out == (set() if has_numba else {"numba", "llvmlite"})


@pytest.mark.parametrize("release", [(3, 10), (3, 15)])
def test_an_unsuitable_python_is_passed_over(release, monkeypatch):
    pretending = f"import sys; sys.version_info = {release}; exec(sys.argv[2])"
    others = [["no-such-python"], [sys.executable, "-c", pretending]]
    monkeypatch.setattr(run, "other_pythons", lambda: others)
    with pytest.raises(SystemExit, match=r"Python 3\.11 to 3\.14.*\nInstall Python 3\.14"):
        run.suitable_python()
    others.append([sys.executable])
    assert run.suitable_python() == [sys.executable]


@pytest.fixture
def pip(monkeypatch):
    """Records the steps of an installation. The first fails with the text that is put into the list."""
    steps = []

    def run_step(label, command):
        steps.append(command)
        if len(steps) == 2:
            raise run.StepFailed(steps[0])

    monkeypatch.setattr(run, "run_step", run_step)
    return steps


def test_without_a_wheel_of_numba_all_else_is_installed(pip, capsys):
    pip.append(NO_WHEEL)
    run.install_packages("test")
    *_, packages, itself = pip
    names = {Requirement(line).name for line in packages[len(run.PIP_INSTALL) :]}
    assert {"swiglpk", "streamlit", "pytest"} <= names and not {"numba", "llvmlite"} & names
    assert "--no-deps" in itself and "Large plants will be slower" in capsys.readouterr().err


def test_a_lost_connection_is_not_taken_for_a_missing_wheel(pip):
    pip.append(OFFLINE)
    with pytest.raises(run.StepFailed) as failure:
        run.install_packages("")
    assert "Check the connection" in failure.value.advice
    assert "not offered for this computer" in run.StepFailed(NO_WHEEL).advice


def test_a_step_shows_its_name_and_keeps_what_it_printed_for_a_failure(capsys):
    with pytest.raises(run.StepFailed, match="No space left") as failure:
        run.run_step("Fetching", [sys.executable, "-c", "exit('No space left on device')"])
    assert capsys.readouterr().err.startswith("  Fetching .") and "disk is full" in failure.value.advice


def test_compiling_ahead_leaves_out_no_search():
    def leaves(kind):
        return [leaf for child in kind.__subclasses__() for leaf in leaves(child)] or [kind]

    assert set(precompiling.SEARCHES) == {
        one for one in leaves(KernelRun) if one.__module__.startswith("models")
    }


def test_compiling_needs_only_the_packages_that_are_installed_first():
    later = [Requirement(line).name.lower() for line in run.requirements()]
    later = [name for name in later if name not in run.NEEDED_FOR_COMPILING]
    code = f"import sys; sys.modules.update(dict.fromkeys({later})); import models.kernels.precompiling"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True).stderr == b""


def test_the_kernels_cache_goes_by_contents_and_processor_and_not_by_file_times(tmp_path, monkeypatch):
    pytest.importorskip("numba")
    shutil.copytree(ROOT / "models", tmp_path / "models", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(loading, "SOURCES", tmp_path / "models" / "kernels")
    monkeypatch.setattr(loading, "cache_named", str)
    name = loading.cache_folder.__wrapped__
    first = name()
    os.utime(loading.SOURCES / "timing.py", (0, 0))
    assert name() == first
    (tmp_path / "models" / "tolerances.py").write_text("")
    second = name()
    monkeypatch.setattr(loading, "_processor", lambda: ("another", ""))
    assert len({first, second, name()}) == 3


@pytest.mark.parametrize(
    ("table", "shop_type"), [("large.csv", "flow"), (ROOT / "goalprog/examples/pumps", "job")]
)
def test_without_numba_a_plant_is_planned_and_the_command_says_that_it_is_slower(table, shop_type, tmp_path):
    (tmp_path / "large.csv").write_text(as_csv(plant(20, machines=4)))
    code = "import sys; sys.modules.update(numba=None, llvmlite=None); import goalprog.__main__"
    words = ["solve", tmp_path / table, f"--shop={shop_type}", "--income=max", "--makespan=2400"]
    words += ["--start=2027-01-11", "--time-unit=minute"]
    command = [sys.executable, "-c", code, *words, "--effort=0.3", "--json"]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (ended.stderr.strip(), ended.returncode) == (without_compiler.SLOWER, 0)
    answer = json.loads(ended.stdout)
    assert answer["income"] > 0 and answer["schedule"]


@pytest.mark.parametrize(("products", "messages"), [(20, [without_compiler.SLOWER]), (3, [])])
def test_without_numba_a_sweep_of_a_large_plant_says_once_that_it_is_slower(
    products, messages, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(without_compiler, "has_compiler", lambda: False)
    # Threads spare the test the start of worker processes.
    monkeypatch.setattr(sweeping, "local_executor", lambda seconds: ThreadPoolExecutor(1))
    without_compiler.say_it_is_slower.cache_clear()
    (table := tmp_path / "plant.csv").write_text(as_csv(plant(products, machines=4)))
    options = ["--vary=makespan-target", "--from=1200", "--to=2400", "--points=2", "--time-limit=0.05"]
    assert main(["sweep", str(table), "--income=max", *options]) == 0
    assert caplog.messages == messages


def test_without_numba_a_small_plant_is_proven_and_nothing_is_said(monkeypatch, caplog):
    monkeypatch.setattr(without_compiler, "has_compiler", lambda: False)
    without_compiler.say_it_is_slower.cache_clear()
    answer = goalprog.solve(goalprog.read_shop(KUCHTA), income=220_000, makespan=100_000)
    assert (answer.status, round(answer.income), caplog.text) == ("optimal", 186_956, "")
