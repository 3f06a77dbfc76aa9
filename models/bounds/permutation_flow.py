"""The flow shop whose machines all keep one sequence, and in which every lot passes every machine.

A case fixes the first few and the last few products: it names the product at each of some places, which count
from the end if negative. Its bound runs through the first ones, the open middle, and the last ones.
"""

from itertools import combinations

import numpy as np

from models.bounds.first_and_last import FirstAndLast
from models.bounds.interfaces import Bounds, Branching, Precedence
from models.bounds.longest_paths import long_paths
from models.bounds.machine_pairs import CUTS_PER_ROUND, MachinePairs, busiest
from models.plant.configuration import Configuration
from models.plant.operations import AMOUNT, MADE, Operations, Rule
from models.plant.shop import Vector
from models.scheduling.network import NONE, Selection, Timing
from models.scheduling.permutations import campbell_dudek_smith

# In place of a place: the products that a case leaves out.
LEFT_OUT = 10**9


class PermutationFlow(Bounds, Branching):
    def __init__(self, operations: Operations) -> None:
        super().__init__(operations)
        self._families = MachinePairs(operations), FirstAndLast(operations)
        self._least = operations.shop.column("min_lot")

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        """Each machine waits for some lot to reach it, does its work, and leaves some lot to be finished."""
        if not len(made := np.flatnonzero(amounts)):
            return 0.0
        before, after = (it[:, made] for it in self.operations.margins(self.operations.values(amounts)))
        durations = self.operations.durations(amounts)[:, made]
        machines = before.min(axis=1) + durations.sum(axis=1) + after.min(axis=1)
        return float(max(machines.max(), (durations[0] + after[0]).max()))

    def completion(self, amounts: Vector, known: Precedence) -> Configuration:
        first, middle, last = self._parts(known)
        guide = campbell_dudek_smith(self.operations, amounts)[0]
        order = [*known.get(LEFT_OUT, ()), *first, *guide[np.isin(guide, middle)], *last]
        return Configuration(np.array(order, dtype=np.intp))

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        return [cut for family in self._families for cut in family.cuts(values, slack)]

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        """The path comes down from one machine to another with one lot of the middle. Each other lot
        there is before it or after it, and so takes at least the shorter of its two times."""
        operations, (first, middle, last) = self.operations, self._parts(known)
        if not middle[1:]:
            return long_paths(operations, self._timing([*first, *middle, *last], values), values, slack)
        head, tail, count = self._timing(first, values), self._timing(last, values), operations.product_count
        machines = sorted({0, operations.machine_count - 1, *busiest(operations, values)})
        upper, lower = np.array([*combinations(machines, 2), *((k, k) for k in machines)]).T

        times, least = operations.per_unit[:, middle], self._least[middle]
        smallest = operations.setups[:, middle] + times * least
        per_unit = np.minimum(times[upper], times[lower])
        per_lot = np.minimum(smallest[upper], smallest[lower]) - per_unit * least
        shorter = per_unit * values[middle] + per_lot * operations.block(values, MADE)[middle]
        durations, delays = (it[:, middle] for it in operations.spans(values))
        ends = (durations + delays).cumsum(axis=0) - delays
        further = ends[lower] - (ends - durations)[upper] - shorter
        leaving = upper * count + first[-1] if first else np.full(len(upper), NONE)
        entering = lower * count + last[0] if last else np.full(len(upper), NONE)
        paths = np.take(head.ends, leaving) + shorter.sum(axis=1) + further.max(axis=1)
        paths += np.take(tail.tails, entering)

        rules, allowed = [], operations.makespan_in(values) + slack
        for pair in np.argsort(-paths)[:CUTS_PER_ROUND].tolist():
            if paths[pair] > allowed:
                turning = further[pair].argmax()
                down = operations.lots[middle[turning]][upper[pair] : lower[pair] + 1]
                path = [*head.path_to(leaving.item(pair)), *down, *tail.path_from(entering.item(pair))]
                rules.append(rule := operations.path_rule(path, values, is_final=bool(last)))
                for which, terms in ((AMOUNT, per_unit[pair]), (MADE, per_lot[pair])):
                    terms[turning] = 0
                    operations.block(rule, which)[middle] += terms
        return rules

    def branches(self, values: Vector, known: Precedence) -> list[Precedence]:
        first, middle, last = self._parts(known)
        if not middle[1:]:
            return []
        place = len(first) if len(first) <= len(last) else -1 - len(last)
        # The last case listed is tried first.
        middle.sort(key=lambda product: values[product] > 0)
        cases: list[Precedence] = [{**known, place: frozenset([product])} for product in middle]
        # A lot that costs nothing to start can hold a place without being made.
        return (
            [{**known, LEFT_OUT: frozenset(middle)}, *cases]
            if self.operations.is_charged[middle].all()
            else cases
        )

    def decided(self, known: Precedence) -> tuple[list[int], list[int]]:
        return [min(lots) for place, lots in known.items() if place != LEFT_OUT], [*known.get(LEFT_OUT, ())]

    def _parts(self, known: Precedence) -> tuple[list[int], list[int], list[int]]:
        first = [min(known[place]) for place in sorted(known) if 0 <= place < LEFT_OUT]
        last = [min(known[place]) for place in sorted(known) if place < 0]
        placed = {*first, *last, *known.get(LEFT_OUT, ())}
        return first, [j for j in range(self.operations.product_count) if j not in placed], last

    def _timing(self, products: list[int], values: Vector) -> Timing:
        order = [operation for product in products for operation in self.operations.lots[product]]
        return Selection(order, self.operations.shape).timing(self.operations.lengths(values))
