"""The flow shop with three or more machines, which all keep one sequence.

A case fixes the first few and the last few products. Its bound runs through the first ones, along the
open middle, and through the last ones.
"""

from functools import cached_property
from itertools import combinations

import numpy as np

from models.bounds.interfaces import Bounds, Branching, Precedence
from models.bounds.johnson_side import JohnsonSide
from models.plant.configuration import Configuration
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector
from models.scheduling.network import Selection
from models.scheduling.permutations import campbell_dudek_smith

# The bounds look at pairs of machines, and of many machines only at the busiest.
MACHINES_PAIRED = 8
CUTS_PER_ROUND = 6


class PermutationFlow(Bounds, Branching):
    def __init__(self, operations: Operations) -> None:
        super().__init__(operations)
        self.machine_count, self.product_count = operations.shape
        self._sides: dict[tuple[int, int], JohnsonSide] = {}

    @cached_property
    def _time_until(self) -> Vector:
        """Per unit, on all machines before each."""
        return np.vstack([np.zeros(self.product_count), self.operations.per_unit.cumsum(axis=0)])

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        """Each machine waits for some lot to reach it, does its work, and leaves some lot to be finished."""
        if not len(made := np.flatnonzero(amounts)):
            return 0.0
        durations = self.operations.durations(amounts)[:, made]
        until = durations.cumsum(axis=0)
        machines = (until - durations).min(axis=1) + durations.sum(axis=1) + (until[-1] - until).min(axis=1)
        return float(max(machines.max(), until[-1].max()))

    def completion(self, amounts: Vector, known: Precedence) -> Configuration:
        first, middle, last = self._parts(known)
        guide = campbell_dudek_smith(self.operations, amounts)[0]
        return Configuration(np.array([*first, *guide[np.isin(guide, middle)], *last], dtype=np.intp))

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        """Any two machines are a two-machine flow shop, in which those between them delay each lot."""
        amounts, idle = np.split(values, [self.product_count])
        longest = self.operations.durations(amounts).sum(axis=0).max()
        busiest = np.argsort(idle, kind="stable")[:MACHINES_PAIRED].tolist()
        others = dict.fromkeys([0, self.machine_count - 1, *busiest])
        found = [
            cut
            for waiting in busiest
            for feeding in others
            if feeding != waiting and idle[waiting] < longest
            if (cut := self._side(feeding, waiting).cut(values, slack)) is not None
        ]
        return sorted(found, key=lambda cut: -cut @ values)[:CUTS_PER_ROUND]

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        """The path comes down from one machine to another with one lot of the middle. Each other lot
        there is before it or after it, and so takes at least the shorter of its two times."""
        first, middle, last = self._parts(known)
        times, count, bottom = self.operations.per_unit, self.product_count, self.machine_count - 1
        amounts = np.maximum(values[:count], 0)
        lengths, lots = self.operations.lengths(values), self.operations.lots
        head, tail = (
            Selection([it for j in end for it in lots[j]], *times.shape).timing(lengths)
            for end in (first, last)
        )
        busiest = np.argsort(values[count:], kind="stable")[:MACHINES_PAIRED].tolist()
        machines = sorted({0, bottom, *busiest}) if middle[1:] else range(self.machine_count)
        upper, lower = np.array([*combinations(machines, 2), *((k, k) for k in machines)]).T

        shorter = np.minimum(times[:, middle][upper], times[:, middle][lower])
        further = (self._time_until[:, middle][lower + 1] - self._time_until[:, middle][upper]) - shorter
        turning = (further * amounts[middle]).argmax(axis=1)
        shorter[np.arange(len(upper)), turning] += further[np.arange(len(upper)), turning]
        leaving = upper * count + first[-1] if first else np.full(len(upper), -1)
        entering = lower * count + last[0] if last else np.full(len(upper), -1)
        paths = np.take(head.ends, leaving) + shorter @ amounts[middle] + np.take(tail.tails, entering)

        rules, allowed = [], self.operations.makespan_in(values) + slack
        for pair in np.argsort(-paths)[:CUTS_PER_ROUND].tolist():
            if paths[pair] > allowed:
                rules.append(
                    self.operations.path_rule(
                        [*head.path_to(leaving.item(pair)), *tail.path_from(entering.item(pair))]
                    )
                )
                rules[-1][middle] += shorter[pair]
        return rules

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        first, middle, last = self._parts(known)
        if not middle[1:]:
            return []
        place = len(first) if len(first) <= len(last) else -1 - len(last)
        # The last case listed is tried first.
        middle.sort(key=lambda product: values[product] > 0)
        return [{**known, place: frozenset([product])} for product in middle]

    def _parts(self, known: Precedence) -> tuple[list[int], list[int], list[int]]:
        """Here a case names the product at each of some places, which count from the end if negative."""
        first = [min(known[place]) for place in sorted(known) if place >= 0]
        last = [min(known[place]) for place in sorted(known) if place < 0]
        placed = {*first, *last}
        return first, [product for product in range(self.product_count) if product not in placed], last

    def _side(self, feeding: int, waiting: int) -> JohnsonSide:
        if (feeding, waiting) not in self._sides:
            times, (top, bottom) = self.operations.per_unit, sorted((feeding, waiting))
            between = times[top + 1 : bottom].sum(axis=0)
            self._sides[feeding, waiting] = JohnsonSide(
                times[feeding] + between, times[waiting] + between, waiting, self.machine_count
            )
        return self._sides[feeding, waiting]
