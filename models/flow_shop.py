"""The two-machine flow shop: every lot visits the first machine, then the second."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from models.bounds.johnson_side import JohnsonSide, cases_by_first
from models.formulations.production import total
from models.plant.shop import Shop, Vector
from models.scheduling.johnson import flow_makespan, flow_start_times, johnson_sequence
from models.shop_type import Precedence, Rule, Sequence, ShopType


class FlowShop(ShopType):
    needs_sequence = keeps_one_sequence = True

    def __init__(self, shop: Shop, seed: int = 0) -> None:
        super().__init__(shop, seed)
        first, second = shop.times
        self._lean = second - first
        self._head = JohnsonSide(first, second, waiting=1)
        self._tail = JohnsonSide(second, first, waiting=0)

    @property
    def fixed_routes(self) -> list[list[int]]:
        return [[0, 1]] * len(self.shop.products)

    @property
    def guess_share(self) -> float:
        return min(0.5, (len(self.shop.products) / 80) ** 2)

    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        longer = self.shop.times.max(axis=0).tolist()
        model.longest_operation = pyo.Var(bounds=(0, None))
        model.scaling_factor[model.longest_operation] = model.scaling_factor[model.makespan]

        @model.Constraint()
        def every_lot_adds_its_shorter_operation(model: pyo.ConcreteModel) -> Any:
            return total(model, self.shop.times.min(axis=0)) + model.longest_operation <= model.makespan

        @model.Constraint(model.products)
        def no_operation_is_longer(model: pyo.ConcreteModel, j: int) -> Any:
            return longer[j] * model.amount[j] <= model.longest_operation

    def start_times(self, amounts: Vector, sequence: Sequence | None = None) -> Vector:
        return flow_start_times(self.shop.times * amounts, self.best_sequence(amounts))

    def makespan(self, amounts: Vector, sequence: Sequence | None = None) -> float:
        order = self.best_sequence(amounts) if sequence is None else sequence
        return flow_makespan(self.shop.times * amounts, order)

    def best_sequence(self, amounts: Vector, start: Sequence | None = None) -> Sequence:
        return johnson_sequence(self.shop.times * amounts, self._lean)

    def nearby_sequence(self, amounts: Vector, sequence: Sequence | None) -> Sequence:
        """Pretend that a few lots have the size of one of their side's small lots, and sort again."""
        pretended, random = amounts.copy(), self.random
        for ramp in (self._head, self._tail):
            sizes = ramp.short[ramp.members] * amounts[ramp.members]
            made = np.sort(sizes[sizes > 0])
            if len(made):
                moved = random.choice(ramp.members, random.integers(0, 2 + len(sizes) // 10))
                places = np.minimum(random.geometric(0.2, len(moved)), len(made)) - 1
                pretended[moved] = made[places] * random.uniform(0.5, 1.5, len(moved)) / ramp.short[moved]
        return self.best_sequence(pretended)

    def broken_rules(self, values: Vector, sequence: Sequence, slack: float) -> list[Rule]:
        return [
            *self._head.broken_rules(values, sequence, slack),
            *self._tail.broken_rules(values, sequence[::-1], slack),
        ]

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        return [cut for ramp in (self._head, self._tail) if (cut := ramp.cut(values, slack)) is not None]

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        wait, group = max(self._head.blocked(values), self._tail.blocked(values), key=lambda side: side[0])
        return cases_by_first(group, known) if wait > 0 else []

    def rules(self, known: Precedence) -> list[Rule]:
        return [
            (self._head if self._lean[product] > 0 else self._tail).rule(product, list(later))
            for product, later in known.items()
        ]
