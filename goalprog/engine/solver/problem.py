"""A GLPK linear program, addressed by row and column number. This is the only module that calls GLPK.

GLPK aborts the process on misuse and calls a model with NaN optimal, so everything is checked here
first. Rows and columns are counted from 0 here and from 1 in GLPK, hence the `+ 1` in its calls.

Numbers are scaled on the way in, which makes GLPK's absolute tolerances relative ones. A bound far
beyond that scale is held back until a solution violates it: GLPK may otherwise step onto it, and lose
every digit on the way back.
"""

import ctypes
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import swiglpk as glpk
from numpy.typing import NDArray
from pyomo.contrib.solver.common.results import TerminationCondition

from models.plant.shop import Vector
from models.tolerances import (
    BADLY_SCALED_ROW_RATIO,
    FALLBACK_SIMPLEX_TOLERANCE,
    FAR,
    NARROWEST_BOUND_RANGE,
    ROUNDING_ERROR,
)

Columns = NDArray[np.intp]
# GLPK's code for the type of bound, then the lower and the upper bound.
_GlpkBounds = tuple[int, float, float]
# The scaled lower and upper bounds that GLPK has not been given in full, by row or column number.
_HeldBackBounds = dict[int, tuple[float, float]]

VERSION = tuple(int(part) for part in glpk.glp_version().split("."))

OPTIMAL = TerminationCondition.convergenceCriteriaSatisfied
_INFEASIBLE = TerminationCondition.provenInfeasible
_UNBOUNDED = TerminationCondition.unbounded
_FAILED = TerminationCondition.error
_OUTCOME_BY_STATUS = {glpk.GLP_OPT: OPTIMAL, glpk.GLP_NOFEAS: _INFEASIBLE, glpk.GLP_UNBND: _UNBOUNDED}

# What glp_simplex returns when it has run to its end.
_COMPLETED = 0
# GLPK takes its time limit as a C int.
_MOST_MILLISECONDS = 2**31 - 2
# A solve that needs more iterations than these allow is taken to have stalled.
_BASE_ITERATIONS = 1000
_ITERATIONS_PER_ROW_OR_COLUMN = 20


def _glpk_bounds(lower: float, upper: float) -> _GlpkBounds:
    """Return the bounds as GLPK takes them. Raise ValueError if they cross or one is NaN."""
    if not (lower <= upper and lower < math.inf and upper > -math.inf):
        raise ValueError(f"no number lies between the bounds {lower} and {upper}")
    if lower == -math.inf:
        if upper == math.inf:
            return glpk.GLP_FR, 0, 0
        return glpk.GLP_UP, 0, upper
    if upper == math.inf:
        return glpk.GLP_LO, lower, 0
    # GLPK may abort on a range so narrow that its own shifting closes it.
    if upper - lower <= NARROWEST_BOUND_RANGE * max(1, abs(lower)):
        return glpk.GLP_FX, lower, lower
    return glpk.GLP_DB, lower, upper


def _hold_back_far_bounds(lower: float, upper: float, held_back: _HeldBackBounds, index: int) -> _GlpkBounds:
    """Return the bounds to give GLPK for a row or column, and note in `held_back` if any is left out."""
    full_bounds = _glpk_bounds(lower, upper)
    near_lower = lower if lower > -FAR else -math.inf
    near_upper = upper if upper < FAR else math.inf
    if near_lower == lower and near_upper == upper:
        held_back.pop(index, None)
        return full_bounds
    held_back[index] = (lower, upper)
    return _glpk_bounds(near_lower, near_upper)


def _numpy_view(swig_array: Any, c_type: Any, length: int) -> Any:
    """Return a NumPy view of a SWIG array, which is otherwise filled one slow call at a time."""
    return np.ctypeslib.as_array((c_type * length).from_address(int(swig_array.this)))


class Problem:
    """A linear program to minimise.

    The basis survives every change, so each solve starts where the last one ended.
    """

    def __init__(self) -> None:
        glpk.glp_term_out(glpk.GLP_OFF)
        self._glpk = glpk.glp_create_prob()
        self._owning_thread = threading.current_thread()
        self._column_sizes = np.empty(0)
        self._scaled_costs: dict[int, float] = {}
        self._cost_size = 1.0
        self._objective_constant = 0.0
        self._objective_changed = True
        self._has_badly_scaled_row = False
        # Removed rows wait in the first list while they bind, and then in the second to be reused.
        self._freed_rows: list[int] = []
        self._spare_rows: list[int] = []
        self._far_column_bounds: _HeldBackBounds = {}
        self._far_row_bounds: _HeldBackBounds = {}
        self._options = glpk.glp_smcp()
        glpk.glp_init_smcp(self._options)
        self._options.msg_lev = glpk.GLP_MSG_OFF
        self._set_tolerance(ROUNDING_ERROR)

    def close(self) -> None:
        """Free GLPK's memory, if this is the thread that made the problem."""
        # GLPK's memory belongs to the thread that made it; freeing it from another can abort.
        if self._glpk is not None and threading.current_thread() is self._owning_thread:
            glpk.glp_delete_prob(self._glpk)
            self._glpk = None

    __del__ = close

    @property
    def _handle(self) -> Any:
        """GLPK's own problem object. Reading it raises ValueError once the problem is closed."""
        if self._glpk is None:
            raise ValueError("the problem is closed")
        return self._glpk

    def add_columns(self, sizes: list[float]) -> range:
        """Add variables, each with the size that its values are expected to have. Return their columns."""
        if not all(0 < size < math.inf for size in sizes):
            raise ValueError("a variable's size must be positive and finite")
        first_column = len(self._column_sizes)
        if sizes:
            glpk.glp_add_cols(self._handle, len(sizes))
            self._column_sizes = np.concatenate([self._column_sizes, sizes])
            self._allocate_row_buffers()
        return range(first_column, len(self._column_sizes))

    def _allocate_row_buffers(self) -> None:
        """Make the arrays in which a row is handed to GLPK, which leaves their first place unused."""
        length = len(self._column_sizes) + 1
        self._column_buffer = glpk.intArray(length)
        self._coefficient_buffer = glpk.doubleArray(length)
        self._column_view = _numpy_view(self._column_buffer, ctypes.c_int, length)
        self._coefficient_view = _numpy_view(self._coefficient_buffer, ctypes.c_double, length)

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        """Set a variable's bounds, either of which may be infinite."""
        size = self._column_sizes.item(column)
        bounds = _hold_back_far_bounds(lower / size, upper / size, self._far_column_bounds, column)
        glpk.glp_set_col_bnds(self._handle, column + 1, *bounds)

    def add_row(
        self, columns: Columns, coefficients: Vector, lower: float, upper: float, is_cut: bool = False
    ) -> int:
        """Add a constraint over columns in rising order, and return its row.

        A cut's tiny terms are meant to count for little, so they do not mark the problem as badly scaled.
        """
        count = len(columns)
        if count and (columns[0] < 0 or (columns[1:] <= columns[:-1]).any()):
            raise ValueError("a row's columns must rise")
        scaled = coefficients * self._column_sizes[columns]
        term_sizes = np.abs(scaled)
        row_size = float(term_sizes.max(initial=0)) or 1.0
        if not is_cut and term_sizes.min(initial=row_size) < BADLY_SCALED_ROW_RATIO * row_size:
            self._has_badly_scaled_row = True
        if not math.isfinite(row_size):
            raise ValueError("a coefficient is not a finite number")

        # The row is taken only after its bounds have been checked, so that a refusal leaves none behind.
        row = self._spare_rows[-1] if self._spare_rows else glpk.glp_get_num_rows(self._handle)
        bounds = _hold_back_far_bounds(lower / row_size, upper / row_size, self._far_row_bounds, row)
        if self._spare_rows:
            self._spare_rows.pop()
        else:
            glpk.glp_add_rows(self._handle, 1)

        if count:
            self._column_view[1 : count + 1] = columns + 1
            self._coefficient_view[1 : count + 1] = scaled / row_size
            glpk.glp_set_mat_row(self._handle, row + 1, count, self._column_buffer, self._coefficient_buffer)
        glpk.glp_set_row_bnds(self._handle, row + 1, *bounds)
        return row

    def remove_row(self, row: int) -> None:
        """Remove a constraint. The other rows keep their numbers.

        Deleting a binding row would break the basis, so it is freed now and reused once it is slack.
        """
        glpk.glp_set_row_bnds(self._handle, row + 1, glpk.GLP_FR, 0, 0)
        self._far_row_bounds.pop(row, None)
        if self.binds(row):
            self._freed_rows.append(row)
        else:
            glpk.glp_set_mat_row(self._handle, row + 1, 0, None, None)
            self._spare_rows.append(row)

    def binds(self, row: int) -> bool:
        """Return whether the row is binding, in the sense that its slack is not in the basis."""
        return glpk.glp_get_row_stat(self._handle, row + 1) != glpk.GLP_BS

    def reduced_cost(self, column: int) -> float:
        """Return how fast the objective rises with the bound that the variable rests on."""
        scaled = glpk.glp_get_col_dual(self._handle, column + 1)
        return scaled * self._cost_size / self._column_sizes.item(column)

    def set_objective(self, costs: dict[int, float], constant: float = 0.0) -> None:
        """Replace the objective by these costs for each column, plus a constant."""
        scaled = {column: cost * self._column_sizes.item(column) for column, cost in costs.items()}
        if not all(map(math.isfinite, (constant, *scaled.values()))):
            raise ValueError("an objective coefficient is not a finite number")
        self._cost_size = max(map(abs, scaled.values()), default=0) or 1.0
        old_costs_cleared = dict.fromkeys(self._scaled_costs, 0.0)
        for column, cost in (old_costs_cleared | scaled).items():
            glpk.glp_set_obj_coef(self._handle, column + 1, cost / self._cost_size)
        self._scaled_costs = scaled
        self._objective_constant = constant
        self._objective_changed = True

    def solve(self, seconds: float = math.inf, is_loosened: bool = False) -> TerminationCondition:
        """Solve from the last basis within the time given, and return how the solve ended.

        `is_loosened` says that constraints have only been relaxed since the last solve.
        """
        stop_time = time.monotonic() + seconds
        # A new objective or looser constraints leave the basis primal feasible, and tighter ones dual.
        is_primal_feasible = self._objective_changed or is_loosened
        method = glpk.GLP_PRIMAL if is_primal_feasible else glpk.GLP_DUALP
        self._objective_changed = False
        outcome = self._simplex_with_retries(method, stop_time)
        while self._enforce_far_bounds(outcome):
            outcome = self._simplex_with_retries(glpk.GLP_PRIMAL, stop_time)

        # The solve may have left freed rows slack. Any that still binds goes back on the list.
        freed_rows = self._freed_rows
        self._freed_rows = []
        for row in freed_rows:
            self.remove_row(row)
        return outcome

    def _enforce_far_bounds(self, outcome: TerminationCondition) -> bool:
        """Give GLPK the held-back bounds that this outcome calls for, and return whether there were any."""
        if not (self._far_column_bounds or self._far_row_bounds):
            return False
        if outcome is not OPTIMAL and outcome is not _UNBOUNDED:
            return False
        columns_changed = self._enforce_violated(
            self._far_column_bounds, glpk.glp_get_col_prim, glpk.glp_set_col_bnds, outcome
        )
        rows_changed = self._enforce_violated(
            self._far_row_bounds, glpk.glp_get_row_prim, glpk.glp_set_row_bnds, outcome
        )
        return columns_changed or rows_changed

    def _enforce_violated(
        self,
        held_back: _HeldBackBounds,
        get_value: Callable[..., float],
        set_bounds: Callable[..., None],
        outcome: TerminationCondition,
    ) -> bool:
        """Enforce the violated bounds of either the columns or the rows, and return whether there were any.

        An unbounded problem has no solution to test, so it gets them all.
        """
        any_enforced = False
        for index, (lower, upper) in list(held_back.items()):
            if outcome is _UNBOUNDED or not lower <= get_value(self._handle, index + 1) <= upper:
                del held_back[index]
                set_bounds(self._handle, index + 1, *_glpk_bounds(lower, upper))
                any_enforced = True
        return any_enforced

    def _simplex_with_retries(self, method: int, stop_time: float) -> TerminationCondition:
        """Run the simplex method, and again from a fresh basis if its outcome cannot be trusted."""
        outcome = self._simplex(method, stop_time)
        may_be_falsely_infeasible = self._has_badly_scaled_row and outcome is _INFEASIBLE
        if may_be_falsely_infeasible or outcome is _FAILED:
            second_outcome = self._simplex_after_rescaling(stop_time)
            if second_outcome is not _FAILED:
                outcome = second_outcome
        # A problem that still stalls or is singular gets two fresh bases, the last with looser tolerances.
        if outcome is _FAILED:
            outcome = self._simplex_from_scratch(ROUNDING_ERROR, stop_time)
        if outcome is _FAILED:
            outcome = self._simplex_from_scratch(FALLBACK_SIMPLEX_TOLERANCE, stop_time)
        return outcome

    def _simplex_after_rescaling(self, stop_time: float) -> TerminationCondition:
        """Find a basis with GLPK's own scaling, but return the outcome at the scale that was asked for."""
        glpk.glp_std_basis(self._handle)
        glpk.glp_scale_prob(self._handle, glpk.GLP_SF_GM | glpk.GLP_SF_EQ | glpk.GLP_SF_2N)
        self._simplex(glpk.GLP_PRIMAL, stop_time)
        glpk.glp_unscale_prob(self._handle)
        return self._simplex(glpk.GLP_PRIMAL, stop_time)

    def _simplex_from_scratch(self, tolerance: float, stop_time: float) -> TerminationCondition:
        """Solve from the all-slack basis, with a tolerance that holds for this run alone."""
        glpk.glp_std_basis(self._handle)
        self._set_tolerance(tolerance)
        outcome = self._simplex(glpk.GLP_PRIMAL, stop_time)
        self._set_tolerance(ROUNDING_ERROR)
        return outcome

    def _set_tolerance(self, tolerance: float) -> None:
        """Set both the primal and the dual feasibility tolerance."""
        self._options.tol_bnd = tolerance
        self._options.tol_dj = tolerance

    def _simplex(self, method: int, stop_time: float) -> TerminationCondition:
        """Run the primal or the dual simplex method from the present basis, and return its outcome."""
        handle = self._handle
        milliseconds_left = 1000 * (stop_time - time.monotonic())
        rows_and_columns = len(self._column_sizes) + glpk.glp_get_num_rows(handle)
        self._options.meth = method
        self._options.tm_lim = int(min(max(milliseconds_left, 1), _MOST_MILLISECONDS))
        self._options.it_lim = _BASE_ITERATIONS + _ITERATIONS_PER_ROW_OR_COLUMN * rows_and_columns

        code = glpk.glp_simplex(handle, self._options)
        if code == glpk.GLP_ETMLIM:
            return TerminationCondition.maxTimeLimit
        if code != _COMPLETED:
            return _FAILED
        status = glpk.glp_get_status(handle)
        if status in _OUTCOME_BY_STATUS:
            return _OUTCOME_BY_STATUS[status]
        if method != glpk.GLP_PRIMAL:
            # The dual simplex cannot tell "unbounded" from "infeasible".
            return self._simplex(glpk.GLP_PRIMAL, stop_time)
        return _FAILED

    @property
    def cost_size(self) -> float:
        """The size of the objective's largest term, with each variable at its expected size."""
        return self._cost_size

    @property
    def objective(self) -> float:
        """The objective's value in the last solution, in the caller's units."""
        return glpk.glp_get_obj_val(self._handle) * self._cost_size + self._objective_constant

    @property
    def values(self) -> Vector:
        """Each column's value in the last solution, in the caller's units."""
        return np.array(glpk.get_col_primals(self._handle)) * self._column_sizes

    @property
    def iterations(self) -> int:
        """The number of simplex iterations in all solves so far."""
        return glpk.glp_get_it_cnt(self._handle)
