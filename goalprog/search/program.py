"""A shop's linear program with its sequencing rows: a bound over many sequences, or the plan for one."""

import itertools
import math
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from goalprog.search.arcs import Arcs
from goalprog.search.deadline import Deadline
from goalprog.search.domain import Box
from goalprog.search.linear import ROUNDING_ERROR, LinearProgram, Lots, Solution
from models.bounds.interfaces import Arc, Precedence
from models.plant.configuration import Configuration
from models.plant.magnitudes import Magnitudes
from models.plant.operations import Rule
from models.plant.shop import Vector
from models.shop_types import ShopType

CUTS_KEPT = 40
# With more, one configuration's linear program takes seconds, so a few rounds of its longest paths stand in.
MOST_START_TIMES = 2_000
PATH_ROUNDS = 25


class Program(LinearProgram):
    def __init__(
        self,
        shop_type: ShopType,
        deadline: Deadline,
        sizes: Magnitudes | None = None,
    ) -> None:
        super().__init__(shop_type, deadline, sizes)
        self._arcs = Arcs(self.solver, self.model, self.operations)
        self._arcs_wanted: set[Arc] = set()
        self._cuts: dict[bytes, int] = {}
        self._rules: dict[bytes, int] = {}
        self._configuration: bytes | None = None

    @property
    def is_huge(self) -> bool:
        return not self.tuning.is_exact and self.operations.per_unit.size > MOST_START_TIMES

    def relax(
        self, known: Precedence, box: Box, cutoff: float = math.inf, slack: float = 0.0
    ) -> Solution | None:
        """A bound on every plan within the precedence and the box; None if there is no such plan.

        Cuts are added until none is broken by `slack` time units, or the cost reaches the cutoff.
        """
        slack = max(
            slack, 0.1 * (ROUNDING_ERROR if self.tuning.is_small else self.tolerance) * self.sizes.makespan
        )
        self._forget_configuration(self.shop_type.bounds.rules(known))
        if len(self._cuts) > CUTS_KEPT:
            self._drop_slack_rows(self._cuts)

        def add_cuts(values: Vector, rounding: float) -> bool:
            allowed = max(slack, rounding)
            if self._add(
                self._rules,
                shop_type.bounds.cuts_within(values, known, rounding if known and is_discrete else allowed),
            ):
                return True
            return next(rounds) < most_rounds and self._add(
                self._cuts, shop_type.bounds.cuts(values, allowed)
            )

        # Just before a jump in the frontier, the least lateness makes all the difference.
        shop_type, rounds, is_discrete = self.shop_type, itertools.count(), self.domain.is_discrete
        # In a small tree a case is split sooner than it is tightened.
        is_split_soon = known and self.tuning.is_small and not self.tuning.is_exact
        most_rounds = 0 if is_split_soon else self.tuning.cut_rounds
        if self.tuning.is_exact or not self.domain.without_crumbs(box[0]).any():
            return self._solve(box, add_cuts, cutoff)
        shortest, longest = self._makespans
        least = shop_type.bounds.least_makespan(box[0], known)
        if least > longest + self.time_rounding(least):
            return None
        self.limit_makespan(min(max(shortest, least), longest), longest)
        try:
            return self._solve(box, add_cuts, cutoff)
        finally:
            self.limit_makespan(shortest, longest)

    def follow(
        self,
        configuration: Configuration,
        box: Box | None = None,
        cutoff: float = math.inf,
        is_pinned: bool = False,
    ) -> Solution | None:
        """The best amounts for one configuration; None if none fit or cost less than the cutoff.

        A box takes the place of its choices. It must leave out the lots that the configuration does.
        """
        if not (box := box or self.box_of(configuration)):
            return None
        if configuration.key != self._configuration:
            self._keep_rules([])
            self._configuration = configuration.key
            self._arcs_wanted = self.shop_type.rows.arcs(configuration)
        if is_pinned:
            # Fixed amounts need only their longest path.
            self._arcs.keep_only(self._arcs_wanted)
        else:
            self._arcs.load(self._arcs_wanted, self.deadline)

        def add_rules(values: Vector, rounding: float) -> bool:
            return self._add(self._rules, self.shop_type.rows.broken_rules(values, configuration, rounding))

        solution = self._solve(box, add_rules, cutoff)
        if not solution or solution.cost >= cutoff:
            return None
        return replace(solution, configuration=self.kept(configuration))

    def follow_quickly(
        self, configuration: Configuration, box: Box | None = None, cutoff: float = math.inf
    ) -> Solution | None:
        """The same, except in a huge shop, where the amounts are only good ones."""
        if not self.is_huge:
            return self.follow(configuration, box, cutoff)
        if not (box := box or self.box_of(configuration)):
            return None
        rounds = itertools.count()

        def add_paths(values: Vector, rounding: float) -> bool:
            broken = (
                self.shop_type.rows.broken_rules(values, configuration, rounding)
                if next(rounds) < PATH_ROUNDS
                else []
            )
            return self._add(self._rules, broken)

        self._forget_configuration()
        rough = self._solve(box, add_paths, cutoff)
        solution = rough and self.scale_down(replace(rough, configuration=configuration), box)
        return solution if solution and solution.cost < cutoff else None

    def scale_down(self, lots: Lots, box: Box | None = None) -> Solution | None:
        """A real plan at once, however large the shop: the best amounts up to these, in their configuration.

        The makespan is convex, so it stays under the line from the smallest lots' to that of these amounts.
        """
        configuration, problem = self.configuration_of(lots), self.solver.problem
        if not (box := box or self.box_of(configuration)):
            return None
        least, most = box[0], np.clip(lots.amounts, *box)
        shortest, longest = (self.scheduler.makespan(amounts, configuration) for amounts in (least, most))
        self._forget_configuration()
        rows = [problem.add_row(np.array([self._makespan_column]), np.ones(1), shortest, math.inf)]
        for j in np.flatnonzero(most > least).tolist():
            slope = max(0.0, longest - shortest) / (most[j] - least[j])
            columns = np.array([self._value_columns[j], self._makespan_column])
            rows.append(
                problem.add_row(columns, np.array([slope, -1]), -math.inf, slope * least[j] - shortest)
            )
        try:
            return (solution := self._solve((least, most))) and replace(solution, configuration=configuration)
        finally:
            for row in rows:
                problem.remove_row(row)

    def configuration_of(self, lots: Lots) -> Configuration:
        return self.scheduler.fitted(lots.configuration, lots.amounts)

    def box_of(self, configuration: Configuration) -> Box | None:
        return self.domain.narrowed(self.box, configuration.choices)

    def kept(self, configuration: Configuration) -> Configuration | None:
        """Where the scheduler always finds the best, a plan needs none of its own."""
        return None if self.tuning.is_exact else configuration

    def _add(self, rows: dict[bytes, int], rules: Iterable[Rule]) -> bool:
        before = len(rows)
        for rule in rules:
            if (key := rule.tobytes()) not in rows:
                used = rule.nonzero()[0]
                rows[key] = self.solver.problem.add_row(
                    self._rule_columns[used], rule[used], -math.inf, 0, is_cut=True
                )
        return len(rows) > before

    def _forget_configuration(self, rules: Collection[Rule] = ()) -> None:
        self._configuration = None
        self._arcs.keep_only(set())
        self._keep_rules(rules)

    def _keep_rules(self, rules: Collection[Rule]) -> None:
        for key in sorted(
            self._rules.keys() - {rule.tobytes() for rule in rules}, key=self._rules.__getitem__
        ):
            self.solver.problem.remove_row(self._rules.pop(key))
        self._add(self._rules, rules)

    def _drop_slack_rows(self, rows: dict[bytes, int]) -> None:
        for key in [key for key, row in rows.items() if not self.solver.problem.binds(row)]:
            self.solver.problem.remove_row(rows.pop(key))
