"""How a relaxed solution is ruled out: by whether a lot is made, by its batch, its order or its step."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.search.domain import Box
from goalprog.search.linear import Solution
from goalprog.search.program import Program
from models.bounds.interfaces import Precedence
from models.plant.shop import Vector

Case = tuple[Precedence, Box]


class Verdict(NamedTuple):
    # They hold every plan of the case that was relaxed. None are left if rounding error hides the fault.
    cases: list[Case]
    # The solution with a configuration, if its amounts are allowed ones. It may take longer than it claims.
    lots: Solution | None = None
    is_real: bool = False


class Brancher:
    def __init__(self, program: Program) -> None:
        self._program, operations, sizes = program, program.operations, program.sizes
        # Rounding a product whose one unit takes much time or stock moves the bound the most.
        self._coarseness = operations.per_unit.sum(axis=0) / sizes.makespan + 1 / sizes.amounts
        # And so does starting a lot that takes much time or money to start.
        self._charges = operations.lot_terms[1] / sizes.makespan + program.shop.lot_costs / sizes.income
        self._charges += program.domain.least * self._coarseness

    def verdict(self, known: Precedence, box: Box, relaxed: Solution, has_plan: bool = True) -> Verdict:
        program, domain, amounts = self._program, self._program.domain, relaxed.amounts
        branching = program.shop_type.branching

        def split(doubts: Vector, at: Vector) -> list[Case]:
            product = int(doubts.argmax())
            return [(known, side) for side in domain.split(box, product, at.item(product))]

        if domain.has_choices and (starts := domain.open_starts(amounts, relaxed.rule_values)).any():
            return Verdict(split(starts * self._charges, np.zeros(len(amounts))))
        relaxed = replace(relaxed, configuration=branching.completion(amounts, known))
        late = program.scheduler.makespan(amounts, relaxed.configuration) - relaxed.makespan
        is_fractional = domain.has_steps and domain.fractions(amounts).any()
        lots, rounding = None if is_fractional else relaxed, program.time_rounding(relaxed.makespan)
        # Any whole amounts give a plan, so until there is one they come first.
        if late > 2 * rounding and (has_plan or not is_fractional):
            if domain.has_choices and (batches := domain.open_batches(amounts, relaxed.rule_values)).any():
                return Verdict(split(batches * self._coarseness, program.operations.batches), lots)
            orders = branching.branches(relaxed.rule_values, known)
            # A case that adds nothing new means the lateness lies within GLPK's tolerance.
            if orders and known not in orders:
                boxes = (domain.decided(box, *branching.decided(order)) for order in orders)
                return Verdict([(order, it) for order, it in zip(orders, boxes, strict=True) if it], lots)
            if not program.tuning.is_exact and late > 100 * rounding:
                return Verdict([], lots)
        if is_fractional:
            return Verdict(split(domain.fractions(amounts) * self._coarseness, amounts))
        return Verdict([], lots, is_real=True)
