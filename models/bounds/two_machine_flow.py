"""The two-machine flow shop, by the two ends of Johnson's sequence, as linear rules without start times.

At the *head* run the lots that are quicker on the first machine. Each builds a lead of work for the second
machine, and fits only if its own time on the first is covered by the second's idle time plus the lead built
before it. The *tail* is the mirror image, with the machines swapped and time running backwards.
docs/method.md has the maths.
"""

from collections.abc import Iterable

import numpy as np
import pyomo.core as pyo

from models.bounds.interfaces import Bounds, PartialOrder, Rule
from models.bounds.ramps import SubsetCuts
from models.bounds.station_ramps import line_ramp
from models.formulations.lot_lengths import add_two_machine_path
from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector
from models.plant.workload import Workload
from models.scheduling.johnson import Johnson

# More rules per round mean fewer rounds but a larger linear program.
RULES_PER_ROUND = 4


class SequenceEnd:
    """The head or the tail.

    Its lots are ordered from the outside in: the head forwards, the tail backwards.
    """

    def __init__(self, workload: Workload, quick_machine: int, slow_machine: int) -> None:
        self._need = workload.station_times[quick_machine]
        self._gain = np.maximum(workload.station_times[slow_machine] - self._need, 0)
        # A lot that needs no lead always goes outermost, so only the other gaining lots need an order.
        self.is_member = (self._gain > 0) & (self._need > 0)
        self._members = np.flatnonzero(self.is_member)
        self._outermost = np.flatnonzero(~self.is_member)
        self._idle_position = workload.layout.width + slow_machine
        self._solution_size = workload.layout.width + workload.station_count

    def rule(self, lot: int, further_in: Iterable[int]) -> Rule:
        """Return the rule that a lot fits without any lead from itself or from the lots further in."""
        rule = np.zeros(self._solution_size)
        rule[: len(self._gain)] = -self._gain
        rule[list(further_in)] = 0
        rule[lot] = self._need[lot]
        rule[self._idle_position] = -1
        return rule

    def broken_rules(self, solution: Vector, outside_in: Indices, slack: float) -> list[Rule]:
        """Return the rules of the lots that overshoot the most when they run in this order."""
        order = outside_in[self.is_member[outside_in]]
        overshoots = self._overshoots(solution, order)
        worst = np.argsort(-overshoots)[:RULES_PER_ROUND]
        return [self.rule(order[place], order[place + 1 :]) for place in worst if overshoots[place] > slack]

    def blocked_group(self, solution: Vector) -> tuple[float, Indices]:
        """Return the longest overshoot in the best order, and the lots of which none can then go next."""
        members = self._members
        if len(members) == 0:
            return -np.inf, members
        order = members[np.argsort(self._need[members] * solution[members])]
        overshoots = self._overshoots(solution, order)
        worst = int(overshoots.argmax())
        return float(overshoots[worst]), order[worst:]

    def _overshoots(self, solution: Vector, order: Indices) -> Vector:
        """Return by how much each lot's need passes the time that is there for it."""
        first_lead = solution[self._idle_position] + self._gain[self._outermost] @ solution[self._outermost]
        amounts = solution[order]
        gains = self._gain[order] * amounts
        return self._need[order] * amounts - (gains.cumsum() - gains) - first_lead


class TwoMachineFlow(Bounds):
    """A case names, for some lots, those of their end that lie further in."""

    def __init__(self, scheduler: Johnson) -> None:
        super().__init__(scheduler.workload)
        self._scheduler = scheduler
        self._head = SequenceEnd(self.workload, quick_machine=0, slow_machine=1)
        self._tail = SequenceEnd(self.workload, quick_machine=1, slow_machine=0)
        ramps = [line_ramp(self.workload, 0, 1), line_ramp(self.workload, 1, 0)]
        self._subset_cuts = SubsetCuts(self.workload, ramps)

    def add_constraints(self, model: pyo.ConcreteModel) -> None:
        add_two_machine_path(model, self.workload)

    def least_makespan(self, amounts: Vector, known: PartialOrder) -> float:
        return self._scheduler.makespan(amounts)

    def stated_rules(self, known: PartialOrder) -> list[Rule]:
        rules = []
        for lot, further_in in known.followers.items():
            end = self._head if self._head.is_member[lot] else self._tail
            rules.append(end.rule(lot, further_in))
        return rules

    def configuration_rules(self, solution: Vector, configuration: Configuration, slack: float) -> list[Rule]:
        return [
            *self._head.broken_rules(solution, configuration.sequence, slack),
            *self._tail.broken_rules(solution, configuration.sequence[::-1], slack),
        ]

    def cuts(self, solution: Vector, known: PartialOrder, slack: float) -> list[Rule]:
        return [cut.rule for cut in self._subset_cuts.most_broken(solution, slack, most_cuts=2)]

    def branches(self, solution: Vector, known: PartialOrder) -> list[PartialOrder]:
        """Some lot of a blocked group must be its outermost, so each that may be gets a case."""
        blocked = (self._head.blocked_group(solution), self._tail.blocked_group(solution))
        overshoot, group = max(blocked, key=lambda overshoot_and_group: overshoot_and_group[0])
        if overshoot <= 0:
            return []
        lots = group.tolist()
        behind_the_group = frozenset().union(*map(known.followers_of, lots))
        cases = []
        for outermost in lots:
            if outermost not in behind_the_group:
                further_in = behind_the_group.union(lots) - {outermost}
                cases.append(known.with_followers(outermost, further_in))
        return cases
