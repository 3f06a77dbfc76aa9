"""The same questions put to other solvers and models."""

import contextlib
import io
import shutil
import tempfile
from importlib.util import find_spec
from typing import Any

import pyomo.environ as pyo

from goalprog import Shop
from models.tolerances import OPTIMAL_GAP
from tests.reference.mixed_integer import paper_model

# A solver that has not finished by then is stopped.
CUT_SECONDS = 15
HAS_GLPSOL = shutil.which("glpsol") is not None
HAS_PYAUGMECON = HAS_GLPSOL and find_spec("pyaugmecon") is not None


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
