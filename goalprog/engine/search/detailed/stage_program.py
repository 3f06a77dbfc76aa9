"""One of a detailed plant's Pyomo models in GLPK, with the deviation variables and the rows of a stage."""

import math
from typing import Any

import pyomo.core as pyo
from pyomo.contrib.solver.common.results import TerminationCondition

from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.solver.glpk import OPTIMAL, Glpk
from models.detailed.extent import Scale
from models.detailed.ranks import Rank, Stage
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
        self._stage_rows: list[Any] = []

    def set_stage(self, stage: Stage) -> None:
        """Hold the stage's earlier ranks, and minimise its last. That one is not held."""
        self.solver.remove_constraints(self._stage_rows)
        self._stage_rows = []
        for rank, held in zip(stage.ranks[:-1], stage.held, strict=False):
            if held < rank.ceiling and math.isfinite(held):
                for total in self._group_costs(rank):
                    self._require(total <= held)
        rank = stage.ranks[-1]
        cost, *others = self._group_costs(rank)
        if others:
            worst = self._new_deviation(-math.inf, rank.size(self._scale.figures))
            for total in (cost, *others):
                self._require(total <= worst)
            cost = worst
        objective = pyo.Objective(expr=cost)
        objective.construct()
        self.solver.set_objective(objective)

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

    def values_by_variable(self) -> Any:
        """Return a function that gives each variable's value in the last solution."""
        values = self.solver.problem.values
        return lambda variable: values.item(self.solver.columns([variable])[0])

    def _group_costs(self, rank: Rank) -> list[Any]:
        costs = []
        for group in rank.groups:
            deviations = []
            for term in group:
                size = abs(term.slope) * self._scale.figures.item(term.figure)
                deviation = self._new_deviation(term.floor, size)
                self._require(deviation >= term.offset + term.slope * self.model.figures[term.figure])
                deviations.append(deviation)
            costs.append(pyo.quicksum(deviations))
        return costs

    def _new_deviation(self, floor: float, size: float) -> Any:
        deviation = self.model.deviation.add()
        deviation.setlb(floor if math.isfinite(floor) else None)
        self.model.scaling_factor[deviation] = 1 / (size or 1.0)
        return deviation

    def _require(self, relation: Any) -> None:
        row = self.model.goal_rows.add(relation)
        self.solver.add_constraints([row])
        self._stage_rows.append(row)
