"""The same questions put to other solvers and models."""

import contextlib
import io
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import psutil
import pyomo.environ as pyo

from goalprog import Shop
from models.tolerances import OPTIMAL_GAP
from tests.reference.mixed_integer import paper_model

# A solver that has not finished by then is stopped.
CUT_SECONDS = 15
HAS_GLPSOL = shutil.which("glpsol") is not None
HAS_PYAUGMECON = HAS_GLPSOL and find_spec("pyaugmecon") is not None
# What goalprog and CP-SAT each get when they are compared.
SECONDS = 10
CORES = 2


@contextlib.contextmanager
def on_shared_cores() -> Iterator[None]:
    """Keep this process, and those that it starts, to the same few cores where the system allows that."""
    process = psutil.Process()
    if not hasattr(process, "cpu_affinity"):
        yield
        return
    all_cores = process.cpu_affinity()
    process.cpu_affinity(all_cores[:CORES])
    try:
        yield
    finally:
        process.cpu_affinity(all_cores)


def cp_sat_result(table: Path, shop_type: str, criterion: str) -> float | None:
    """Return the best "makespan", "lateness" or "income" that CP-SAT finds, or None if it is not installed.

    The result is infinite if it finds no plan. Building its model does not count against its time.
    """
    if not find_spec("pyjobshop"):
        return None
    arguments = [str(table), shop_type, criterion, str(SECONDS), str(CORES)]
    return float(subprocess.check_output([sys.executable, "-m", "benchmarks.cp_sat", *arguments]))


def pyaugmecon_frontier(shop: Shop) -> list[tuple[float, float]]:
    """Return (income, makespan) at 50 grid points of the paper's model, from glpsol in two processes."""
    from pyaugmecon import PyAugmecon

    model = paper_model(shop)
    model.obj_list = pyo.ObjectiveList()
    model.obj_list.add(expr=model.income, sense=pyo.maximize)
    model.obj_list.add(expr=model.makespan, sense=pyo.minimize)
    model.obj_list.deactivate()
    options = {
        "grid_points": 50,
        "cpu_count": 2,
        "solver_name": "glpk",
        "solver_io": "lp",
        "output_excel": False,
    }
    # It leaves files in the working folder and a progress bar on standard output.
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        peer = PyAugmecon(model, options, {"MIPGap": None, "NonConvex": None})
        peer.solve()
    return peer.get_pareto_solutions()


def with_targets(model: Any, income: float, makespan: float) -> Any:
    """Add the two targets to the model, with their weighted misses as its objective, and return it."""
    model.shortfall = pyo.Var(within=pyo.NonNegativeReals)
    model.overrun = pyo.Var(within=pyo.NonNegativeReals)
    model.rules.add(model.income + model.shortfall >= income)
    model.rules.add(model.makespan - model.overrun <= makespan)
    model.objective = pyo.Objective(expr=model.shortfall + model.overrun * income / makespan)
    return model


def solve_with(solver: str, model: Any) -> None:
    """Solve the model with "glpk" or "highs", and check that a plan was found."""
    options = {
        "glpk": {"tmlim": CUT_SECONDS, "mipgap": OPTIMAL_GAP},
        "highs": {"time_limit": CUT_SECONDS, "mip_rel_gap": OPTIMAL_GAP},
    }
    result = pyo.SolverFactory(solver).solve(model, options=options[solver], load_solutions=False)
    assert len(result.solution), f"{solver} found no plan."
