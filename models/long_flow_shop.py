"""The flow shop with three or more machines, which all keep one sequence.

A case fixes the first few and the last few products. Its bound runs through the first ones, along the
open middle, and through the last ones.
"""

from functools import cached_property
from itertools import combinations

import numpy as np

from models.bounds.johnson_side import JohnsonSide
from models.common_sequence import CommonSequence
from models.plant.shop import Shop, Vector
from models.scheduling.network import Selection, as_list
from models.shop_type import Precedence, Rule, Sequence

# The bounds look at pairs of machines, and of many machines only at the busiest.
MACHINES_PAIRED = 8
CUTS_PER_ROUND = 6


class LongFlowShop(CommonSequence):
    def __init__(self, shop: Shop, seed: int = 0) -> None:
        super().__init__(shop, [[*range(len(shop.machines))]] * len(shop.products), seed)
        self._ramps: dict[tuple[int, int], JohnsonSide] = {}

    @property
    def cut_rounds(self) -> float:
        return max(2, min(30, 10_000 // self.shop.times.size))

    @cached_property
    def _time_until(self) -> Vector:
        """Per unit, on all machines before each."""
        return np.vstack([np.zeros(self.product_count), self.shop.times.cumsum(axis=0)])

    def least_makespan(self, amounts: Vector, known: Precedence) -> float:
        """Each machine waits for some lot to reach it, does its work, and leaves some lot to be finished."""
        if not len(made := np.flatnonzero(amounts)):
            return 0.0
        until = self._time_until[:, made] * amounts[made]
        machines = until[:-1].min(axis=1) + self.shop.times @ amounts + (until[-1] - until[1:]).min(axis=1)
        return float(max(machines.max(), until[-1].max()))

    def completion(self, amounts: Vector, known: Precedence) -> Sequence:
        first, middle, last = self._parts(known)
        guide = self._by_two_machines(amounts)[0]
        return np.array([*first, *guide[np.isin(guide, middle)], *last], dtype=np.intp)

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        """Any two machines are a two-machine flow shop, in which those between them delay each lot."""
        amounts, idle = np.split(values, [self.product_count])
        longest = (self._time_until[-1] * amounts).max()
        busiest = np.argsort(idle, kind="stable")[:MACHINES_PAIRED].tolist()
        others = dict.fromkeys([0, self.machine_count - 1, *busiest])
        found = [
            cut
            for waiting in busiest
            for feeding in others
            if feeding != waiting and idle[waiting] < longest
            if (cut := self._ramp(feeding, waiting).cut(values, slack)) is not None
        ]
        return sorted(found, key=lambda cut: -cut @ values)[:CUTS_PER_ROUND]

    def cuts_within(self, values: Vector, known: Precedence, slack: float) -> list[Rule]:
        """The path comes down from one machine to another with one lot of the middle. Each other lot
        there is before it or after it, and so takes at least the shorter of its two times."""
        first, middle, last = self._parts(known)
        times, count, bottom = self.shop.times, self.product_count, self.machine_count - 1
        amounts = np.maximum(values[:count], 0)
        durations = as_list(times * amounts)
        head, tail = (
            Selection(self.operations(np.array(end)), *times.shape).timing(durations) for end in (first, last)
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
        lengths = np.take(head.ends, leaving) + shorter @ amounts[middle] + np.take(tail.tails, entering)

        rules, allowed = [], self._makespan_in(values) + slack
        for pair in np.argsort(-lengths)[:CUTS_PER_ROUND].tolist():
            if lengths[pair] > allowed:
                rules.append(
                    self._rule([*head.path_to(leaving.item(pair)), *tail.path_from(entering.item(pair))])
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

    def _ramp(self, feeding: int, waiting: int) -> JohnsonSide:
        if (feeding, waiting) not in self._ramps:
            times, (top, bottom) = self.shop.times, sorted((feeding, waiting))
            between = times[top + 1 : bottom].sum(axis=0)
            self._ramps[feeding, waiting] = JohnsonSide(
                times[feeding] + between, times[waiting] + between, waiting, self.machine_count
            )
        return self._ramps[feeding, waiting]
