"""Judging a relaxed solution: it is a plan, or its node is split so that no part allows it again.

The causes are tried in this order: a lot that is only partly started, a lot that overlaps more than its batch
allows, an order in which the lots do not fit, and an amount between two steps.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.program import Program
from models.bounds.interfaces import PartialOrder, Rule
from models.plant.domain import Box
from models.plant.shop import Vector
from models.tolerances import SMALLEST_SCALE


class Subproblem(NamedTuple):
    """The plans that keep a partial order and a box of amounts."""

    known: PartialOrder
    box: Box
    # Rules that hold for all of them. They were found for the parent, and spare finding them again.
    rules: Collection[Rule] = ()


class Verdict(NamedTuple):
    """What a relaxed solution turned out to be."""

    # Together they hold every plan of the subproblem. There are none if the solution is a plan, or if
    # rounding error hides what is wrong with it.
    parts: list[Subproblem]
    # The solution with a configuration, if its amounts are allowed ones. It may take longer than it claims.
    allowed: Optimum | None = None
    # Whether it also fits its makespan.
    is_plan: bool = False


class Brancher:
    """Chooses how to split the nodes of one program's trees."""

    def __init__(self, program: Program) -> None:
        self._program = program
        sizes = program.sizes
        lot_times = program.workload.lot_times
        # Rounding a lot of which one unit takes much time or stock moves the bound the most.
        self._weight_of_unit = lot_times.per_unit / sizes.makespan + 1 / sizes.amounts
        # And so does starting a lot that takes much time or money to start.
        self._weight_of_start = (
            lot_times.per_lot / sizes.makespan
            + program.shop.lot_costs / sizes.income
            + program.domain.least * self._weight_of_unit
        )

    def verdict(self, subproblem: Subproblem, relaxed: Optimum, has_plan: bool = True) -> Verdict:
        """Judge the relaxation that the program has just solved. `has_plan` is whether any plan is known."""
        program = self._program
        domain = program.domain
        amounts = relaxed.amounts

        if domain.has_choices:
            partial_starts = domain.partial_starts(amounts, relaxed.solution)
            if partial_starts.any():
                # Starting a lot in full moves the bound by the part that is missing, and dropping it by the
                # part that is there. A lot with much of both moves it on both sides.
                on_both_sides = partial_starts * (1 + SMALLEST_SCALE - partial_starts)
                urgency = on_both_sides * self._weight_of_start
                return Verdict(self._split_box(subproblem, urgency, np.zeros(len(amounts))))

        relaxed = replace(
            relaxed, configuration=program.shop_type.bounds.completion(amounts, subproblem.known)
        )
        lateness = program.scheduler.makespan(amounts, relaxed.configuration) - relaxed.makespan
        is_late = lateness > 2 * program.time_rounding(relaxed.makespan)
        is_fractional = domain.has_steps and domain.fractions(amounts).any()
        allowed = None if is_fractional else relaxed

        # Any whole amounts give a plan, so until there is one they come before the order.
        if is_late and (has_plan or not is_fractional):
            parts = self._split_for_lateness(subproblem, relaxed)
            if parts is not None:
                return Verdict(parts, allowed)
            if not program.is_plan_despite(lateness, relaxed.makespan):
                return Verdict([], allowed)
        if is_fractional:
            return Verdict(
                self._split_box(subproblem, domain.fractions(amounts) * self._weight_of_unit, amounts)
            )
        return Verdict([], allowed, is_plan=True)

    def _split_for_lateness(self, subproblem: Subproblem, relaxed: Optimum) -> list[Subproblem] | None:
        """Return None if no split is left, which means that the lateness lies within GLPK's tolerance."""
        program = self._program
        if program.layout.has_batches:
            excess = program.domain.excess_overlaps(relaxed.amounts, relaxed.solution)
            if excess.any():
                return self._split_box(subproblem, excess * self._weight_of_unit, program.layout.batches)

        orders = program.shop_type.bounds.branches(relaxed.solution, subproblem.known)
        if not orders or subproblem.known in orders:
            return None
        rules = program.binding_rules()
        parts = []
        for order in orders:
            box = program.domain.with_lots(
                subproblem.box, made=order.first + order.last, left_out=order.left_out
            )
            if box is not None:
                parts.append(Subproblem(order, box, rules))
        return parts

    def _split_box(self, subproblem: Subproblem, urgency: Vector, amounts: Vector) -> list[Subproblem]:
        """Split the most urgent lot's range at its entry of `amounts`."""
        lot = int(np.argmax(urgency))
        rules = self._program.binding_rules()
        boxes = self._program.domain.split(subproblem.box, lot, amounts.item(lot))
        return [Subproblem(subproblem.known, box, rules) for box in boxes]
