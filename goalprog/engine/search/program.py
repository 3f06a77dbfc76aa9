"""A shop's linear program with its sequencing rows.

It answers the search's two questions. `relax` gives a bound over all sequences that keep a partial order, and
`best_amounts` gives the best plan for one whole configuration. How the second is done depends on the shop:

    RuleProgram       a scheduling rule says which few rows matter
    NetworkProgram    a start time for each operation, and a row for each arc between them
    PathProgram       the same, but so large that a few of its longest paths stand in for it
"""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.direct_rows import ArcRows, RuleRows
from goalprog.engine.search.linear_program import LinearProgram, Optimum
from models.bounds.interfaces import PartialOrder, Rule
from models.bounds.two_machine_flow import TwoMachineFlow
from models.plan import Candidate, candidate_of
from models.plant.configuration import Configuration
from models.plant.domain import Box
from models.plant.magnitudes import Magnitudes
from models.plant.shop import Vector
from models.scheduling.network import Arc
from models.scheduling.scheduler import NetworkScheduler
from models.shop_types import ShopType

# Beyond this many cuts, those that do not bind are dropped.
CUTS_KEPT = 40
# With more operations, one configuration's linear program takes seconds.
MOST_START_TIMES = 2_000
PATH_ROUNDS = 25
# A solution that is late by this many rounding errors, and cannot be split, is not taken for a plan.
ROUNDINGS_OF_REAL_LATENESS = 100


class Program(LinearProgram):
    """What the three kinds share. `program_of` picks the kind for a shop."""

    # Whether the linear program alone holds every plan, so that no search is needed.
    holds_every_plan = False

    def __init__(self, shop_type: ShopType, deadline: Deadline, sizes: Magnitudes | None = None) -> None:
        super().__init__(shop_type, deadline, sizes)
        # The cuts hold in every sequence. The rules hold only in the node or the configuration at hand.
        self._cuts = RuleRows(self.solver, self._solution_columns)
        self._rules = RuleRows(self.solver, self._solution_columns)
        self._configuration_key: bytes | None = None

    def relax(
        self,
        known: PartialOrder,
        box: Box,
        cutoff: float = math.inf,
        slack: float = 0.0,
        rules: Collection[Rule] = (),
    ) -> Optimum | None:
        """Return a bound on every plan within the partial order and the box, or None if there is none.

        Cuts are added until none is broken by more than `slack` of time, or the cost reaches the cutoff.
        `rules` are known to hold under the partial order, and are loaded first.
        """
        bounds = self.shop_type.bounds
        strategy = self.strategy
        slack = max(slack, strategy.least_cut_violation * self.sizes.makespan)
        rounds_left = strategy.cut_rounds_at_root if known.is_empty else strategy.cut_rounds_below_root
        cut_rows = self._cuts if bounds.cuts_hold_everywhere(known) else self._rules
        self._leave_configuration()
        self._rules.load([*bounds.stated_rules(known), *rules])
        if len(self._cuts) > CUTS_KEPT:
            self._cuts.drop_slack()

        def add_rows(solution: Vector, rounding: float) -> bool:
            nonlocal rounds_left
            allowed = max(slack, rounding)
            # Just before a jump in the frontier, the least lateness makes all the difference.
            may_jump = self.domain.is_discrete and not known.is_empty
            has_new_rules = self._rules.add(
                bounds.order_rules(solution, known, rounding if may_jump else allowed)
            )
            rounds_left -= 1
            has_new_cuts = rounds_left >= 0 and cut_rows.add(bounds.cuts(solution, known, allowed))
            return has_new_rules or has_new_cuts

        return self._solve(box, add_rows, cutoff)

    def binding_rules(self) -> list[Rule]:
        """Return the rules that held the last relaxation back. They hold in each of its cases too."""
        return self._rules.binding()

    def best_amounts(
        self, configuration: Configuration, box: Box | None = None, cutoff: float = math.inf
    ) -> Optimum | None:
        """Return the best plan of one configuration, or None if none fits or costs less than the cutoff.

        A box takes the place of the configuration's choices. It must leave out the same lots.
        """
        box = box or self.box_of(configuration)
        if box is None:
            return None
        self._enter_configuration(configuration)
        self._load_start_times()
        return self._solve_configuration(configuration, box, cutoff)

    def good_amounts(
        self, configuration: Configuration, box: Box | None = None, cutoff: float = math.inf
    ) -> Optimum | None:
        """Return `best_amounts`, or in a huge shop a plan that is nearly as good and found sooner."""
        return self.best_amounts(configuration, box, cutoff)

    def cost_of(self, amounts: Vector, configuration: Configuration | None) -> Optimum | None:
        """Return the objective's value for exactly these amounts, or None if they break a constraint."""
        configuration = self.scheduler.fitted(configuration, amounts)
        # Fixed amounts need only their longest path, and no start times.
        self._enter_configuration(configuration)
        return self._solve_configuration(configuration, Box(amounts, amounts), math.inf)

    def is_plan_despite(self, lateness: float, makespan: float) -> bool:
        """Return whether a relaxed solution that cannot be split any further counts as a plan."""
        return True

    def configuration_of(self, plan: Candidate | Optimum) -> Configuration:
        """Return a plan's configuration, with the choices that its amounts make."""
        return self.scheduler.fitted(plan.configuration, plan.amounts)

    def plan_of(self, optimum: Optimum) -> Candidate:
        """Return the plan of an optimum whose amounts are allowed ones, with its real income and makespan."""
        return candidate_of(self.shop_type, optimum.amounts, optimum.configuration)

    def box_of(self, configuration: Configuration) -> Box | None:
        """Return the amounts that a configuration's choices allow, or None if there are none."""
        return self.domain.with_choices(self.box, configuration.choices)

    def _solve_configuration(self, configuration: Configuration, box: Box, cutoff: float) -> Optimum | None:
        def add_rules(solution: Vector, rounding: float) -> bool:
            return self._rules.add(
                self.shop_type.bounds.configuration_rules(solution, configuration, rounding)
            )

        optimum = self._solve(box, add_rules, cutoff)
        if optimum is None or optimum.cost >= cutoff:
            return None
        return replace(optimum, configuration=self.scheduler.kept(configuration))

    def _enter_configuration(self, configuration: Configuration) -> None:
        """Remove the rows that do not hold in this configuration."""
        if configuration.key != self._configuration_key:
            self._configuration_key = configuration.key
            self._rules.load([])

    def _leave_configuration(self) -> None:
        self._configuration_key = None

    def _load_start_times(self) -> None:
        """Add the rows of the present configuration, in a program that has start times."""


class RuleProgram(Program):
    """For shops in which a rule gives the best sequence, so that any allowed amounts are a plan."""

    def __init__(self, shop_type: ShopType, deadline: Deadline, sizes: Magnitudes | None = None) -> None:
        super().__init__(shop_type, deadline, sizes)
        depends_on_sequence = isinstance(shop_type.bounds, TwoMachineFlow)
        self.holds_every_plan = not depends_on_sequence and not self.layout.has_choices


class NetworkProgram(Program):
    """For shops whose sequence takes a search."""

    def __init__(self, shop_type: ShopType, deadline: Deadline, sizes: Magnitudes | None = None) -> None:
        super().__init__(shop_type, deadline, sizes)
        self._arc_rows = ArcRows(self.solver, self.model, self.workload)
        self._arcs: set[Arc] = set()

    def relax(
        self,
        known: PartialOrder,
        box: Box,
        cutoff: float = math.inf,
        slack: float = 0.0,
        rules: Collection[Rule] = (),
    ) -> Optimum | None:
        """Also keep the makespan above what the box's least amounts need under the partial order."""
        if not self.domain.without_crumbs(box.lower).any():
            return super().relax(known, box, cutoff, slack, rules)
        shortest, longest = self._makespan_range
        least = self.shop_type.bounds.least_makespan(box.lower, known)
        if least > longest + self.time_rounding(least):
            return None
        self.limit_makespan(min(max(shortest, least), longest), longest)
        try:
            return super().relax(known, box, cutoff, slack, rules)
        finally:
            self.limit_makespan(shortest, longest)

    def is_plan_despite(self, lateness: float, makespan: float) -> bool:
        return lateness <= ROUNDINGS_OF_REAL_LATENESS * self.time_rounding(makespan)

    def scaled_down(
        self, amounts: Vector, configuration: Configuration, box: Box | None = None
    ) -> Optimum | None:
        """Return a real plan at once, however large the shop: the best one that makes at most these amounts.

        The makespan is convex, so it stays under the line from that of the smallest lots to that of these.
        """
        configuration = self.scheduler.fitted(configuration, amounts)
        box = box or self.box_of(configuration)
        if box is None:
            return None
        least = box.lower
        most = np.clip(amounts, box.lower, box.upper)
        shortest = self.scheduler.makespan(least, configuration)
        longest = self.scheduler.makespan(most, configuration)
        self._leave_configuration()
        self._rules.load([])

        # These rows go to GLPK directly. Each keeps one lot under the line.
        problem = self.solver.problem
        rows = [problem.add_row(np.array([self._makespan_column]), np.ones(1), shortest, math.inf)]
        for lot in np.flatnonzero(most > least).tolist():
            slope = max(0.0, longest - shortest) / (most[lot] - least[lot])
            columns = np.array([self._value_columns[lot], self._makespan_column])
            rows.append(
                problem.add_row(columns, np.array([slope, -1]), -math.inf, slope * least[lot] - shortest)
            )
        try:
            optimum = self._solve(Box(least, most))
        finally:
            for row in rows:
                problem.remove_row(row)
        if optimum is None:
            return None
        return replace(optimum, configuration=configuration)

    def _enter_configuration(self, configuration: Configuration) -> None:
        if configuration.key != self._configuration_key:
            assert isinstance(self.scheduler, NetworkScheduler)
            self._arcs = self.scheduler.network(configuration).arcs()
            self._arc_rows.keep_only(self._arcs)
        super()._enter_configuration(configuration)

    def _leave_configuration(self) -> None:
        super()._leave_configuration()
        self._arc_rows.keep_only(set())

    def _load_start_times(self) -> None:
        self._arc_rows.load(self._arcs, self.deadline)


class PathProgram(NetworkProgram):
    """For shops so large that a search cannot wait for the linear program with start times."""

    def good_amounts(
        self, configuration: Configuration, box: Box | None = None, cutoff: float = math.inf
    ) -> Optimum | None:
        """Keep a few rounds of longest paths within the makespan, and scale the amounts down for the rest."""
        box = box or self.box_of(configuration)
        if box is None:
            return None
        rounds_left = PATH_ROUNDS

        def add_paths(solution: Vector, rounding: float) -> bool:
            nonlocal rounds_left
            rounds_left -= 1
            if rounds_left < 0:
                return False
            return self._rules.add(
                self.shop_type.bounds.configuration_rules(solution, configuration, rounding)
            )

        self._leave_configuration()
        self._rules.load([])
        rough = self._solve(box, add_paths, cutoff)
        if rough is None:
            return None
        optimum = self.scaled_down(rough.amounts, configuration, box)
        if optimum is None or optimum.cost >= cutoff:
            return None
        return optimum


def program_of(shop_type: ShopType, deadline: Deadline, sizes: Magnitudes | None = None) -> Program:
    """Return the kind of program that suits the shop."""
    if not isinstance(shop_type.scheduler, NetworkScheduler):
        return RuleProgram(shop_type, deadline, sizes)
    if shop_type.workload.operation_count > MOST_START_TIMES:
        return PathProgram(shop_type, deadline, sizes)
    return NetworkProgram(shop_type, deadline, sizes)
