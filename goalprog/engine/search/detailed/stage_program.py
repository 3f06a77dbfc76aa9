"""One of a detailed plant's Pyomo models in GLPK, with the deviation variables and the rows of a stage."""

import math
from collections.abc import Callable
from typing import Any

import pyomo.core as pyo
from pyomo.contrib.solver.common.results import TerminationCondition

from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.solver.glpk import OPTIMAL, Glpk
from models.detailed.extent import Scale
from models.detailed.ranks import Rank, Stage, Term
from models.errors import UnboundedError


class StageProgram:
    """A linear program that minimises the last rank of one stage after another."""

    def __init__(self, model: pyo.ConcreteModel, scale: Scale) -> None:
        self.model = model
        self._scale = scale
        self.solver = Glpk()
        self.solver.set_instance(model)
        self.solver.add_constraints(model.component_data_objects(pyo.Constraint))
        model.deviation = pyo.VarList()
        model.goal_rows = pyo.ConstraintList()
        # Each rank's deviation variables stay for later stages. They restrict nothing unless they are held.
        self._costs: dict[Rank, Any] = {}
        self._held: list[Any] = []

    @property
    def rank_count(self) -> int:
        """How many different ranks it has had."""
        return len(self._costs)

    def set_stage(self, stage: Stage) -> None:
        """Hold the stage's earlier ranks, and minimise its last. That one is not held."""
        for cost in self._held:
            cost.setub(None)
        released = self._held
        self._held = []
        for rank, held in zip(stage.ranks[:-1], stage.held, strict=False):
            if held < rank.ceiling:
                cost = self._cost_of(rank)
                held = max(held, rank.least)
                cost.setub(held if cost.ub is None else min(held, cost.ub))
                self._held.append(cost)
        objective = self._cost_of(stage.ranks[-1])
        self.solver.update_variables([*released, *self._held])
        self.solver.problem.set_objective({self.solver.columns([objective]).item(): 1.0})

    def solve(self, deadline: Deadline) -> float:
        """Return the least cost, or infinity if there is no solution.

        Raises OutOfTime if the solver stops short, and UnboundedError if the cost has no least.
        """
        outcome = self.solver.problem.solve(deadline.spend())
        if outcome is OPTIMAL:
            return self.solver.problem.objective
        if outcome is TerminationCondition.provenInfeasible:
            return math.inf
        raise UnboundedError if outcome is TerminationCondition.unbounded else OutOfTime

    def values_by_variable(self) -> Callable[[Any], float]:
        """Return a function that gives each variable's value in the last solution."""
        values = self.solver.problem.values
        return lambda variable: values.item(self.solver.columns([variable])[0])

    def _cost_of(self, rank: Rank) -> Any:
        """Return a variable that is at least a rank's cost."""
        if rank not in self._costs:
            cost = self._costs[rank] = self._new_deviation(rank.least, rank.size(self._scale.figures))
            for group in rank.groups:
                if len(group) == 1:
                    self._require(cost >= self._line(group[0]))
                else:
                    self._require(cost >= pyo.quicksum(map(self._deviation_for, group)))
        return self._costs[rank]

    def _line(self, term: Term) -> Any:
        return term.offset + term.slope * self.model.figures[term.figure]

    def _deviation_for(self, term: Term) -> Any:
        deviation = self._new_deviation(term.floor, abs(term.slope) * self._scale.figures.item(term.figure))
        self._require(deviation >= self._line(term))
        return deviation

    def _new_deviation(self, floor: float, size: float) -> Any:
        deviation = self.model.deviation.add()
        deviation.setlb(floor if math.isfinite(floor) else None)
        self.model.scaling_factor[deviation] = 1 / (size or 1.0)
        return deviation

    def _require(self, relation: Any) -> None:
        self.solver.add_constraints([self.model.goal_rows.add(relation)])
