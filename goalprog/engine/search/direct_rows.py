"""The rows that the search hands to GLPK directly, without making Pyomo constraints of them.

They come and go thousands of times a second, which is too often to build expressions. What the links and the
arcs say is written once, in `models/formulations`, and the whole models use the same rows as constraints. The
rules come from `models/bounds`, and follow from those constraints.
"""

import math
from collections.abc import Collection, Iterable

import numpy as np
import pyomo.core as pyo

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.solver.glpk import Glpk
from goalprog.engine.solver.problem import Columns
from models.bounds.interfaces import Rule
from models.formulations.lot_choices import batch_links, link_row, start_links
from models.formulations.precedence import add_start_times, precedence_rows
from models.formulations.rows import Row
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.scheduling.network import Arc
from models.tolerances import FAR, LINK_TOLERANCE, ROUNDING_ERROR

# A link's big-M stays this factor above the minimum lot. A row that is all but parallel to the minimum lot's
# own can make the solver deny every plan.
CLEAR_OF_MIN_LOT = 1.001


def _add_row(solver: Glpk, row: Row, is_cut: bool = False) -> int:
    columns = solver.columns(row.variables)
    rising = columns.argsort()
    return solver.problem.add_row(columns[rising], np.array(row.coefficients)[rising], -math.inf, 0, is_cut)


class LinkRows:
    """Only a started lot has an amount, and only a full batch a rest. Each row is loaded once it is broken.

    Its big-M is the most that the lot can be in the node at hand, so a row goes again when that grows.
    """

    def __init__(self, solver: Glpk, model: pyo.ConcreteModel, workload: Workload, sizes: Vector) -> None:
        """`sizes` are the usual sizes of the values."""
        self._solver = solver
        self._model = model
        self._workload = workload
        self._links = [*start_links(workload.layout), *batch_links(workload.layout)]
        # The arrays from here on have an entry for each link.
        self._lots = np.array([link.lot for link in self._links], dtype=np.intp)
        self._parts = np.array([link.part for link in self._links], dtype=np.intp)
        self._choices = np.array([link.choice for link in self._links], dtype=np.intp)
        self._excluded = np.array([link.excluded for link in self._links])
        self._part_sizes = sizes[self._parts]
        # The largest lot that is now allowed, and the one that the loaded row allows.
        self._largest = np.full(len(self._links), np.inf)
        self._largest_loaded = np.full(len(self._links), np.inf)
        # The links whose row is missing, or could be tighter.
        self._loose = np.empty(0, dtype=np.intp)
        self._rows: dict[int, int] = {}

    def allow(self, largest_lots: Vector, makespan: float) -> None:
        """Keep only the rows that hold for amounts up to these, within this makespan."""
        if makespan < math.inf:
            largest_lots = np.minimum(largest_lots, self._workload.largest_lots(makespan))
        min_lots = self._workload.shop.min_lots
        min_lot_or_nothing = np.where(largest_lots > (1 - ROUNDING_ERROR) * min_lots, min_lots, 0)
        above_min_lot = np.maximum(largest_lots, CLEAR_OF_MIN_LOT * min_lots)
        largest_lots = np.where(largest_lots > min_lots, above_min_lot, min_lot_or_nothing)
        self._largest = np.maximum(largest_lots[self._lots], self._excluded)

        for link in np.flatnonzero(self._largest_loaded < self._largest).tolist():
            self._solver.problem.remove_row(self._rows.pop(link))
            self._largest_loaded[link] = np.inf
        is_usable = self._largest - self._excluded < FAR * self._part_sizes
        self._loose = np.flatnonzero(is_usable & (self._largest < self._largest_loaded))

    def add_broken(self, solution: Vector) -> bool:
        """Load the rows that the solution breaks, and return whether there were any."""
        loose = self._loose
        if len(loose) == 0:
            return False
        largest_parts = self._largest[loose] - self._excluded[loose]
        excess = solution[self._parts[loose]] - largest_parts * solution[self._choices[loose]]
        is_broken = excess > LINK_TOLERANCE * self._part_sizes[loose]
        self._loose = loose[~is_broken]
        for link in loose[is_broken].tolist():
            if link in self._rows:
                self._solver.problem.remove_row(self._rows[link])
            row = link_row(self._model, self._links[link], self._largest.item(link))
            self._rows[link] = _add_row(self._solver, row, is_cut=True)
            self._largest_loaded[link] = self._largest[link]
        return bool(is_broken.any())


class ArcRows:
    """A configuration as rows between start times. A nearby configuration changes few of them."""

    def __init__(self, solver: Glpk, model: pyo.ConcreteModel, workload: Workload) -> None:
        self._solver = solver
        self._model = model
        self._workload = workload
        self._rows: dict[Arc, list[int]] = {}

    def keep_only(self, arcs: set[Arc]) -> None:
        """Remove the rows of all other arcs."""
        for arc in sorted(self._rows.keys() - arcs):
            for row in self._rows.pop(arc):
                self._solver.problem.remove_row(row)

    def load(self, arcs: set[Arc], deadline: Deadline) -> None:
        """Have the rows of just these arcs."""
        new_arcs = sorted(arcs - self._rows.keys())
        self.keep_only(arcs)
        if new_arcs and self._model.component("start") is None:
            add_start_times(self._model, self._workload)
            self._solver.add_variables(list(self._model.start.values()))
        if new_arcs and self._rows:
            # Loosening and tightening at once would leave a basis from which neither simplex can start.
            self._solver.problem.solve(deadline.spend(), is_loosened=True)
        for arc in new_arcs:
            deadline.check()
            rows = precedence_rows(self._model, self._workload, *arc)
            self._rows[arc] = [_add_row(self._solver, row) for row in rows]


class RuleRows:
    """A set of rules, each loaded only once."""

    def __init__(self, solver: Glpk, columns: Columns) -> None:
        """`columns` are those of a relaxed solution's entries."""
        self._problem = solver.problem
        self._columns = columns
        # Each rule's row, under the rule's bytes.
        self._rows: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, rules: Iterable[Rule]) -> bool:
        """Load the rules, and return whether any was new. One that is loaded is broken only by rounding."""
        count_before = len(self._rows)
        for rule in rules:
            key = rule.tobytes()
            if key not in self._rows:
                used = rule.nonzero()[0]
                self._rows[key] = self._problem.add_row(
                    self._columns[used], rule[used], -math.inf, 0, is_cut=True
                )
        return len(self._rows) > count_before

    def load(self, rules: Collection[Rule]) -> None:
        """Have the rows of just these rules."""
        wanted = {rule.tobytes() for rule in rules}
        self._remove([key for key in self._rows if key not in wanted])
        self.add(rules)

    def binding(self) -> list[Rule]:
        """Return the rules that hold the last solution back."""
        return [np.frombuffer(key) for key, row in self._rows.items() if self._problem.binds(row)]

    def drop_slack(self) -> None:
        """Remove the rules that do not hold the last solution back."""
        self._remove([key for key, row in self._rows.items() if not self._problem.binds(row)])

    def _remove(self, keys: list[bytes]) -> None:
        for key in keys:
            self._problem.remove_row(self._rows.pop(key))
