"""Warm starts: plans that pass from one version of a plant to another with the same products and machines.

A warm start is a segment, often of a single plan, that always has its configuration. Its figures are those of
the version where it was found. In any other it is checked and scheduled again.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from goalprog.engine.frontiers.segments import Segment
from models.checks import are_allowed
from models.detailed.plant import DetailedPlant
from models.detailed_plans import as_candidate, as_timed, can_be_mixed
from models.plan import Candidate, candidate_of
from models.plant.configuration import Configuration
from models.scheduling.scheduler import RuleScheduler
from models.shop_types import ShopType

# One frontier gives between so many warm starts, as many as hold this many operations in all.
FEWEST_PER_FRONTIER = 8
MOST_PER_FRONTIER = 400
MOST_OPERATIONS = 200_000
# A choice among the warm starts of a detailed plant times this many operations.
MOST_OPERATIONS_TAKEN_OVER = 15_000

# Returns whether the first plan is better than the second.
IsBetter = Callable[[Candidate, Candidate], bool]


def warm_start_of(shop_type: ShopType, plan: Candidate) -> Segment:
    """Return a plan as a warm start."""
    return _with_configuration(shop_type, Segment.at(plan))


def warm_starts_along(shop_type: ShopType, segments: Sequence[Segment]) -> list[Segment]:
    """Return an even choice of a frontier's segments as warm starts, from the richest down."""
    most = max(FEWEST_PER_FRONTIER, min(MOST_PER_FRONTIER, MOST_OPERATIONS // shop_type.shop.size))
    stride = 1 + len(segments) // most
    return [_with_configuration(shop_type, segment) for segment in segments[::-stride]]


def _with_configuration(shop_type: ShopType, segment: Segment) -> Segment:
    if segment.right.configuration is not None:
        return segment
    configuration = shop_type.scheduler.to_run(segment.left.amounts + segment.right.amounts, None)
    right = replace(segment.right, configuration=configuration)
    if segment.is_point:
        return Segment.at(right)
    return Segment(replace(segment.left, configuration=configuration), right)


def _configuration_in(shop_type: ShopType, warm_start: Segment) -> Configuration:
    plan = warm_start.right
    assert plan.configuration is not None
    return shop_type.scheduler.adopted(plan.amounts, plan.configuration)


def segments_in(shop_type: ShopType, warm_start: Segment) -> list[Segment]:
    """Return what this version leaves of a warm start: the whole segment, its ends, one end or nothing."""
    if shop_type.detailed:
        return _segments_in_detailed(shop_type.detailed, warm_start)
    if warm_start.right.detail:
        return []
    ends = [warm_start.right] if warm_start.is_point else [warm_start.left, warm_start.right]
    allowed = [end.amounts for end in ends if are_allowed(shop_type, end.amounts)]
    if not allowed:
        return []
    configuration = _configuration_in(shop_type, warm_start)
    plans = [candidate_of(shop_type, amounts, configuration) for amounts in allowed]
    if len(plans) == 2 and _can_be_mixed(shop_type, *plans):
        return [Segment(*plans)]
    return [Segment.at(plan) for plan in plans]


def _segments_in_detailed(plant: DetailedPlant, warm_start: Segment) -> list[Segment]:
    ends = [warm_start.right] if warm_start.is_point else [warm_start.left, warm_start.right]
    found = [plan for end in ends if (plan := as_timed(plant, end)) and plan.keeps_limits]
    plans = [as_candidate(plant, plan) for plan in found]
    if len(found) == 2 and can_be_mixed(plant, *found):
        return [Segment(*plans)]
    return [Segment.at(plan) for plan in plans]


def _can_be_mixed(shop_type: ShopType, one: Candidate, other: Candidate) -> bool:
    """Return whether two plans make the same choices, and the same amounts of all that has a step."""
    layout = shop_type.workload.layout
    have_same_choices = np.array_equal(layout.choices(one.amounts) or (), layout.choices(other.amounts) or ())
    return have_same_choices and not (shop_type.steps * (one.amounts - other.amounts)).any()


class WarmStarts:
    """Picks among warm starts for one version of a plant, and schedules only those that might win."""

    def __init__(self, shop_type: ShopType, warm_starts: Sequence[Segment]) -> None:
        self._shop_type = shop_type
        shop = shop_type.shop
        # A detailed plant can take over the plans of a plain version, but not the other way round.
        warm_starts = [start for start in warm_starts if shop.is_detailed or not start.right.detail]
        self._warm_starts = warm_starts
        self._scheduled: dict[int, Candidate | None] = {}
        if shop.is_detailed:
            return

        # Before it is scheduled, a plan is given the best makespan that it could have: its busiest station's.
        amounts = np.array([start.right.amounts for start in warm_starts]).reshape(-1, len(shop.products))
        is_made = amounts > 0
        incomes = amounts @ shop.incomes - is_made @ shop.lot_costs
        loads = ((amounts @ shop.times.T + is_made @ shop.setups.T) / shop.counts).max(axis=1, initial=0)
        self._at_best = {
            number: Candidate(loads.item(number), incomes.item(number), amounts[number])
            for number in np.argsort(-incomes).tolist()
        }

    def best(self, is_better: IsBetter, to_beat: Candidate | None = None) -> Candidate | None:
        """Return the best plan that fits this version, or `to_beat` itself if none is better than that."""
        best = to_beat
        if self._shop_type.detailed:
            for known in self._taken_over:
                if best is None or is_better(known, best):
                    best = known
            return best
        for number, at_best in self._at_best.items():
            if best is None or is_better(at_best, best):
                plan = self._schedule(number)
                if plan is not None and (best is None or is_better(plan, best)):
                    best = plan
        return best

    def matching(self, is_wanted: Callable[[Candidate], bool]) -> Iterator[Candidate]:
        """Yield the wanted plans that fit this version, in the order in which they were given.

        A plan that is wanted must also be wanted with a shorter makespan.
        """
        if self._shop_type.detailed:
            yield from filter(is_wanted, self._taken_over)
            return
        for number in sorted(self._at_best):
            if is_wanted(self._at_best[number]) and (plan := self._schedule(number)) and is_wanted(plan):
                yield plan

    @cached_property
    def _taken_over(self) -> list[Candidate]:
        """A detailed plant's plans. Nothing bounds them before they are timed, so only the first few are."""
        shop_type = self._shop_type
        most = max(FEWEST_PER_FRONTIER, MOST_OPERATIONS_TAKEN_OVER // shop_type.shop.size)
        # The pool has its newest plans first, and an answer's own earlier plans come after the pool's.
        chosen = self._warm_starts[: most // 2] + self._warm_starts[most // 2 :][-most // 2 :]
        return [
            segment.right for start in chosen for segment in segments_in(shop_type, Segment.at(start.right))
        ]

    def promising_configuration(self, is_better: IsBetter) -> Configuration | None:
        """Return that of the plan that was best where it was found. Its amounts may not fit here."""
        if not self._warm_starts or self._shop_type.detailed:
            return None
        best = self._warm_starts[0]
        for warm_start in self._warm_starts[1:]:
            if is_better(warm_start.right, best.right):
                best = warm_start
        return _configuration_in(self._shop_type, best)

    def _schedule(self, number: int) -> Candidate | None:
        if number not in self._scheduled:
            shop_type = self._shop_type
            warm_start = self._warm_starts[number]
            amounts = warm_start.right.amounts
            if not are_allowed(shop_type, amounts):
                self._scheduled[number] = None
            elif isinstance(shop_type.scheduler, RuleScheduler):
                self._scheduled[number] = candidate_of(shop_type, amounts)
            else:
                self._scheduled[number] = candidate_of(
                    shop_type, amounts, _configuration_in(shop_type, warm_start)
                )
        return self._scheduled[number]
