"""A GLPK linear program by row and column number. The only module that calls GLPK.

GLPK aborts the process on misuse and calls a model with NaN optimal, so everything is checked here
first. Numbers are counted from 0 and scaled on the way in, which makes GLPK's absolute tolerances
relative ones. A bound far beyond that scale is held back until a solution passes it: GLPK may otherwise
step onto it, and lose every digit on the way back.
"""

import ctypes
import math
import threading
import time
from typing import Any

import numpy as np
import swiglpk as glpk
from numpy.typing import NDArray
from pyomo.contrib.solver.common.results import TerminationCondition

from models.plant.shop import Vector

Columns = NDArray[np.intp]

TOLERANCE = 1e-9
FAR = 1e4
# A row whose terms lie further apart than this can make a warm start miss the only solutions.
LOPSIDED = 1e-6
VERSION = tuple(int(part) for part in glpk.glp_version().split("."))
_OUTCOMES = {
    glpk.GLP_OPT: TerminationCondition.convergenceCriteriaSatisfied,
    glpk.GLP_NOFEAS: TerminationCondition.provenInfeasible,
    glpk.GLP_UNBND: TerminationCondition.unbounded,
}


def _bounds(lower: float, upper: float) -> tuple[int, float, float]:
    if not (lower <= upper and lower < math.inf and upper > -math.inf):
        raise ValueError(f"no number lies between the bounds {lower} and {upper}")
    if lower == -math.inf:
        return (glpk.GLP_FR, 0, 0) if upper == math.inf else (glpk.GLP_UP, 0, upper)
    if upper == math.inf:
        return glpk.GLP_LO, lower, 0
    # GLPK may abort on a range so narrow that its own shifting closes it.
    if upper - lower <= 1e-13 * max(1, abs(lower)):
        return glpk.GLP_FX, lower, lower
    return glpk.GLP_DB, lower, upper


def _near_bounds(
    lower: float, upper: float, held_back: dict[int, tuple[float, float]], index: int
) -> tuple[int, float, float]:
    bounds = _bounds(lower, upper)
    near = (lower if lower > -FAR else -math.inf, upper if upper < FAR else math.inf)
    if near == (lower, upper):
        held_back.pop(index, None)
        return bounds
    held_back[index] = lower, upper
    return _bounds(*near)


def _view(array: Any, kind: Any, size: int) -> Any:
    """A NumPy view of a SWIG array, which is otherwise filled one slow call at a time."""
    return np.ctypeslib.as_array((kind * size).from_address(int(array.this)))


class Problem:
    """Minimises. The basis survives every change, so each solve starts where the last one ended."""

    def __init__(self) -> None:
        glpk.glp_term_out(glpk.GLP_OFF)
        self._glpk = glpk.glp_create_prob()
        self._thread = threading.current_thread()
        self._sizes = np.empty(0)
        self._costs: dict[int, float] = {}
        self._cost_size = 1.0
        self._constant = 0.0
        self._objective_changed = True
        self._is_lopsided = False
        self._retired: list[int] = []
        self._spare: list[int] = []
        self._far_columns: dict[int, tuple[float, float]] = {}
        self._far_rows: dict[int, tuple[float, float]] = {}
        self._options = glpk.glp_smcp()
        glpk.glp_init_smcp(self._options)
        self._options.msg_lev = glpk.GLP_MSG_OFF
        self._options.tol_bnd = self._options.tol_dj = TOLERANCE

    def close(self) -> None:
        # GLPK's memory belongs to the thread that made it; freeing it from another can abort.
        if self._glpk is not None and threading.current_thread() is self._thread:
            glpk.glp_delete_prob(self._glpk)
            self._glpk = None

    __del__ = close

    @property
    def _handle(self) -> Any:
        if self._glpk is None:
            raise ValueError("the problem is closed")
        return self._glpk

    def add_columns(self, sizes: list[float]) -> range:
        """Add variables, each with the size that its values are expected to have."""
        if not all(0 < size < math.inf for size in sizes):
            raise ValueError("a variable's size must be positive and finite")
        start = len(self._sizes)
        if sizes:
            glpk.glp_add_cols(self._handle, len(sizes))
            self._sizes = np.concatenate([self._sizes, sizes])
            room = len(self._sizes) + 1
            self._indices, self._numbers = glpk.intArray(room), glpk.doubleArray(room)
            self._index_view = _view(self._indices, ctypes.c_int, room)
            self._number_view = _view(self._numbers, ctypes.c_double, room)
        return range(start, len(self._sizes))

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        size = self._sizes.item(column)
        bounds = _near_bounds(lower / size, upper / size, self._far_columns, column)
        glpk.glp_set_col_bnds(self._handle, column + 1, *bounds)

    def add_row(
        self, columns: Columns, coefficients: Vector, lower: float, upper: float, is_cut: bool = False
    ) -> int:
        """Add a constraint over columns in rising order. A cut's tiny terms are meant to count for little."""
        count = len(columns)
        if count and (columns[0] < 0 or (columns[1:] <= columns[:-1]).any()):
            raise ValueError("a row's columns must rise")
        scaled = coefficients * self._sizes[columns]
        terms = np.abs(scaled)
        size = float(terms.max(initial=0)) or 1.0
        if not is_cut and terms.min(initial=size) < LOPSIDED * size:
            self._is_lopsided = True
        if not math.isfinite(size):
            raise ValueError("a coefficient is not a finite number")
        row = self._spare[-1] if self._spare else glpk.glp_get_num_rows(self._handle)
        bounds = _near_bounds(lower / size, upper / size, self._far_rows, row)
        if self._spare:
            self._spare.pop()
        else:
            glpk.glp_add_rows(self._handle, 1)
        if count:
            self._index_view[1 : count + 1] = columns + 1
            self._number_view[1 : count + 1] = scaled / size
            glpk.glp_set_mat_row(self._handle, row + 1, count, self._indices, self._numbers)
        glpk.glp_set_row_bnds(self._handle, row + 1, *bounds)
        return row

    def remove_row(self, row: int) -> None:
        """Deleting a binding row would break the basis, so it is freed now and reused once it is slack."""
        glpk.glp_set_row_bnds(self._handle, row + 1, glpk.GLP_FR, 0, 0)
        self._far_rows.pop(row, None)
        if self.binds(row):
            self._retired.append(row)
        else:
            glpk.glp_set_mat_row(self._handle, row + 1, 0, None, None)
            self._spare.append(row)

    def binds(self, row: int) -> bool:
        return glpk.glp_get_row_stat(self._handle, row + 1) != glpk.GLP_BS

    def reduced_cost(self, column: int) -> float:
        """How fast the objective rises with the bound that the variable rests on."""
        return glpk.glp_get_col_dual(self._handle, column + 1) * self._cost_size / self._sizes.item(column)

    def set_objective(self, costs: dict[int, float], constant: float = 0.0) -> None:
        scaled = {column: cost * self._sizes.item(column) for column, cost in costs.items()}
        if not all(map(math.isfinite, (constant, *scaled.values()))):
            raise ValueError("an objective coefficient is not a finite number")
        self._cost_size = max(map(abs, scaled.values()), default=0) or 1.0
        for column, cost in (dict.fromkeys(self._costs, 0.0) | scaled).items():
            glpk.glp_set_obj_coef(self._handle, column + 1, cost / self._cost_size)
        self._costs, self._constant, self._objective_changed = scaled, constant, True

    def solve(self, seconds: float = math.inf, is_loosened: bool = False) -> TerminationCondition:
        stop = time.monotonic() + seconds
        method = glpk.GLP_PRIMAL if self._objective_changed or is_loosened else glpk.GLP_DUALP
        self._objective_changed = False
        outcome = self._persevere(method, stop)
        while self._enforce_far_bounds(outcome):
            outcome = self._persevere(glpk.GLP_PRIMAL, stop)
        retired, self._retired = self._retired, []
        for row in retired:
            self.remove_row(row)
        return outcome

    def _enforce_far_bounds(self, outcome: TerminationCondition) -> bool:
        """Whether any were passed."""
        is_endless, found = outcome is TerminationCondition.unbounded, False
        if is_endless or outcome is TerminationCondition.convergenceCriteriaSatisfied:
            for held_back, value_of, enforce in (
                (self._far_columns, glpk.glp_get_col_prim, glpk.glp_set_col_bnds),
                (self._far_rows, glpk.glp_get_row_prim, glpk.glp_set_row_bnds),
            ):
                for index, (lower, upper) in list(held_back.items()):
                    if is_endless or not lower <= value_of(self._handle, index + 1) <= upper:
                        enforce(self._handle, index + 1, *_bounds(*held_back.pop(index)))
                        found = True
        return found

    def _persevere(self, method: int, stop: float) -> TerminationCondition:
        outcome = self._simplex(method, stop)
        is_doubtful = self._is_lopsided and outcome is TerminationCondition.provenInfeasible
        if is_doubtful or outcome is TerminationCondition.error:
            again = self._from_rebalanced_basis(stop)
            outcome = outcome if again is TerminationCondition.error else again
        # One that still stalls or is singular gets fresh ones, the last with GLPK's own looser tolerances.
        for tolerance in (TOLERANCE, 1e-7):
            if outcome is TerminationCondition.error:
                glpk.glp_std_basis(self._handle)
                self._options.tol_bnd = self._options.tol_dj = tolerance
                outcome = self._simplex(glpk.GLP_PRIMAL, stop)
                self._options.tol_bnd = self._options.tol_dj = TOLERANCE
        return outcome

    def _from_rebalanced_basis(self, stop: float) -> TerminationCondition:
        """GLPK's own scaling finds the basis, but the verdict is given at the scale that was asked for."""
        glpk.glp_std_basis(self._handle)
        glpk.glp_scale_prob(self._handle, glpk.GLP_SF_GM | glpk.GLP_SF_EQ | glpk.GLP_SF_2N)
        self._simplex(glpk.GLP_PRIMAL, stop)
        glpk.glp_unscale_prob(self._handle)
        return self._simplex(glpk.GLP_PRIMAL, stop)

    def _simplex(self, method: int, stop: float) -> TerminationCondition:
        handle = self._handle
        self._options.meth = method
        self._options.tm_lim = int(min(max(1000 * (stop - time.monotonic()), 1), 2**31 - 2))
        self._options.it_lim = 1000 + 20 * (len(self._sizes) + glpk.glp_get_num_rows(handle))
        code = glpk.glp_simplex(handle, self._options)
        if code == glpk.GLP_ETMLIM:
            return TerminationCondition.maxTimeLimit
        status = glpk.glp_get_status(handle) if code == 0 else None
        if status not in _OUTCOMES and code == 0 and method != glpk.GLP_PRIMAL:
            # The dual simplex cannot tell "unbounded" from "infeasible".
            return self._simplex(glpk.GLP_PRIMAL, stop)
        return _OUTCOMES.get(status, TerminationCondition.error)

    @property
    def cost_size(self) -> float:
        """How large the objective's terms run."""
        return self._cost_size

    @property
    def objective(self) -> float:
        return glpk.glp_get_obj_val(self._handle) * self._cost_size + self._constant

    @property
    def values(self) -> Vector:
        return np.array(glpk.get_col_primals(self._handle)) * self._sizes

    @property
    def iterations(self) -> int:
        return glpk.glp_get_it_cnt(self._handle)
