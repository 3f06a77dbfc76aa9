"""The two-machine flow shop, by the two sides of Johnson's sequence."""

from typing import Any

import pyomo.core as pyo

from models.bounds.interfaces import Bounds, Branching, Precedence, Rows
from models.bounds.johnson_side import JohnsonSide, cases_by_first
from models.formulations.production import total
from models.plant.configuration import Configuration
from models.plant.operations import Rule
from models.plant.shop import Vector
from models.scheduling.johnson import Johnson


class TwoMachineFlow(Rows, Bounds, Branching):
    def __init__(self, scheduler: Johnson) -> None:
        super().__init__(scheduler.operations)
        self._scheduler = scheduler
        self._head, self._tail = JohnsonSide(self.operations, 0, 1), JohnsonSide(self.operations, 1, 0)

    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        longer = self.operations.per_unit.max(axis=0).tolist()
        model.longest_operation = pyo.Var(bounds=(0, None))
        model.scaling_factor[model.longest_operation] = model.scaling_factor[model.makespan]

        @model.Constraint()
        def every_lot_adds_its_shorter_operation(model: pyo.ConcreteModel) -> Any:
            return (
                total(model, self.operations.per_unit.min(axis=0)) + model.longest_operation <= model.makespan
            )

        @model.Constraint(model.products)
        def no_operation_is_longer(model: pyo.ConcreteModel, j: int) -> Any:
            return longer[j] * model.amount[j] <= model.longest_operation

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        return self._scheduler.makespan(amounts)

    def broken_rules(self, values: Vector, configuration: Configuration, slack: float) -> list[Rule]:
        return [
            *self._head.broken_rules(values, configuration.sequence, slack),
            *self._tail.broken_rules(values, configuration.sequence[::-1], slack),
        ]

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        return [cut for side in (self._head, self._tail) if (cut := side.cut(values, slack)) is not None]

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        wait, group = max(self._head.blocked(values), self._tail.blocked(values), key=lambda side: side[0])
        return cases_by_first(group, known) if wait > 0 else []

    def rules(self, known: Precedence) -> list[Rule]:
        return [
            (self._head if self._head.is_member[product] else self._tail).rule(product, list(later))
            for product, later in known.items()
        ]
