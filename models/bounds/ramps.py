"""Subset cuts: a station needs a lead of waiting work before a large lot, and only smaller lots can build it.

Take a station that waits for lots from a feeding machine. A lot *needs* some time to get there, and the
station idles meanwhile unless it still has work from earlier lots. Each lot that takes longer at the station
than on the feeder adds that difference, its *gain*, to this *lead*. So a lot fits only if

    need <= idle time + the gains of the lots before it.

A *ramp* is one such station and feeder, with each lot's need and gain there. A lot can multiply the lead by
at most its *factor*, 1 + gain / need, and a subset S of lots by the product of their factors, in whatever
order they run. That limits how much the subset can gain, which is a linear rule:

    gain of S / (product of the factors of S - 1) <= idle time + the positive gains of the lots outside S.

The end of the schedule is the mirror image, with time running backwards and a draining machine in place of
the feeder. A ramp with both is *two-sided*. Each lot then helps at only one end, and the two ends share the
idle time, so adding their two rules gives one of the same form with a smaller product.

A solution is the lots' values followed by each station's idle time, and a rule says "rule @ solution <= 0".
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.bounds.interfaces import Rule
from models.plant.lot_values import AMOUNT, MADE
from models.plant.shop import Indices, Mask, Vector
from models.plant.workload import Workload

# Beyond this logarithm of its factor a subset's gain counts for nothing. That only weakens the cut, and
# keeps the factor from overflowing.
LARGEST_LOG_FACTOR = 20


class LotTime(NamedTuple):
    """A time for each lot: so much for each unit, plus so much if the lot is made."""

    per_unit: Vector
    per_lot: Vector


class Ramp(NamedTuple):
    """How the lots build up the lead of one station."""

    station: int
    need: LotTime
    gain: LotTime
    # The lots that must pass the feeder on their way to the station.
    is_fed: Mask
    is_two_sided: bool = False
    # A tiny lot may be all set-up, and so have a huge factor. If this is set, each lot gets the factor of a
    # very large one, and whatever a small one gains beyond that counts as lead from the start.
    takes_setups_upfront: bool = False


class SubsetCut(NamedTuple):
    """A broken rule, and the number of the ramp that it comes from."""

    ramp: int
    rule: Rule


class SubsetCuts:
    """Finds the most broken subset of many ramps at once.

    It needs at least one. Its tables have a row for each ramp and a column for each lot.
    """

    def __init__(self, workload: Workload, ramps: Sequence[Ramp]) -> None:
        self._workload = workload
        self._stations = np.array([ramp.station for ramp in ramps], dtype=np.intp)
        self._is_two_sided = np.array([[ramp.is_two_sided] for ramp in ramps])
        need_per_unit, need_per_lot = np.array([ramp.need for ramp in ramps]).swapaxes(0, 1)
        gain_per_unit, gain_per_lot = np.array([ramp.gain for ramp in ramps]).swapaxes(0, 1)
        takes_setups_upfront = np.array([[ramp.takes_setups_upfront] for ramp in ramps])

        # Gain over need is largest either for the smallest lot or for a very large one.
        smallest = workload.shop.min_lots
        need_of_smallest = need_per_lot + need_per_unit * smallest
        gain_of_smallest = gain_per_lot + gain_per_unit * smallest
        positive_per_unit = np.maximum(gain_per_unit, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio_of_large = positive_per_unit / need_per_unit
            surplus = np.maximum(gain_of_smallest - ratio_of_large * need_of_smallest, 0)
            self._upfront_gain = np.where(takes_setups_upfront & np.isfinite(ratio_of_large), surplus, 0)
            positive_of_smallest = np.maximum(gain_of_smallest - self._upfront_gain, 0)
            ratio = np.fmax(ratio_of_large, positive_of_smallest / need_of_smallest)

        # A lot that gains nothing, or that needs no lead, is never part of a subset.
        is_member = (ratio > 0) & np.isfinite(ratio) & np.array([ramp.is_fed for ramp in ramps])
        # The logarithm of each lot's factor, and 0 for a lot that is no member.
        self._log_factors = np.log1p(np.where(is_member, ratio, 0))
        self._gain = LotTime(gain_per_unit, gain_per_lot - self._upfront_gain)
        # The most that a lot outside the subset adds to the lead.
        self._positive_gain = LotTime(positive_per_unit, positive_of_smallest - positive_per_unit * smallest)

    def most_broken(
        self,
        solution: Vector,
        slack: float,
        most_cuts: int,
        is_open: Mask | None = None,
        idle_used: Vector | None = None,
    ) -> list[SubsetCut]:
        """Return up to `most_cuts` cuts, of different ramps, that the solution breaks by more than `slack`.

        `is_open` marks the lots that have no place in the sequence yet. With it the cuts speak only of those,
        and `idle_used` is the part of each ramp's idle time that the other lots take up. The caller must then
        add that part to the rule.
        """
        layout = self._workload.layout
        amounts = layout.block(solution, AMOUNT)
        made = layout.block(solution, MADE)
        log_factors = self._log_factors
        if is_open is not None:
            amounts = amounts * is_open
            made = made * is_open
            log_factors = log_factors * is_open
        idle = solution[layout.width + self._stations] / self._workload.shop.counts[self._stations]
        if idle_used is not None:
            idle = idle - idle_used
        gains = self._gain.per_unit * amounts
        positive_gains = self._positive_gain.per_unit * amounts
        if layout.has_choices:
            # Only then do the values say which lots are made.
            gains += self._gain.per_lot * made
            positive_gains += self._positive_gain.per_lot * made
            idle = idle + self._upfront_gain @ made
        # The subset's own positive gains are added to both sides of the rule. The right side is then the same
        # for every subset.
        right_sides = idle + positive_gains.sum(axis=1)

        # The most broken subset is among those of the lots that gain the most for their log factor.
        merit = np.divide(gains, log_factors, out=np.full(gains.shape, -np.inf), where=log_factors > 0)
        ranking = np.argsort(-merit, axis=1)
        in_rank = (np.arange(len(ranking))[:, np.newaxis], ranking)
        ranked_log_factors = log_factors[in_rank]
        weights = self._weights(ranked_log_factors)
        left_sides = gains[in_rank].cumsum(axis=1) * weights + positive_gains[in_rank].cumsum(axis=1)
        left_sides[ranked_log_factors == 0] = -np.inf
        violations = left_sides.max(axis=1) - right_sides

        cuts = []
        for ramp in np.argsort(-violations)[:most_cuts].tolist():
            if violations[ramp] > slack:
                last = int(left_sides[ramp].argmax())
                rule = self._rule(ramp, ranking[ramp, : last + 1], weights[ramp, last], is_open)
                cuts.append(SubsetCut(ramp, rule))
        return cuts

    def _weights(self, ranked_log_factors: Vector) -> Vector:
        """Return 1 / (factor - 1) for the subset of the first lot, of the first two, and so on."""
        log_factors = ranked_log_factors.cumsum(axis=1)
        if self._is_two_sided.any():
            # Divide the sequence where the log factors of its two ends are most even. Neither then has more
            # than half of the total plus half of the largest, so one weight holds for both.
            shared = (log_factors + np.maximum.accumulate(ranked_log_factors, axis=1)) / 2
            log_factors = np.where(self._is_two_sided, shared, log_factors)
        is_usable = (log_factors > 0) & (log_factors < LARGEST_LOG_FACTOR)
        factors_less_one = np.expm1(np.minimum(log_factors, LARGEST_LOG_FACTOR))
        return np.divide(1, factors_less_one, out=np.zeros(log_factors.shape), where=is_usable)

    def _rule(self, ramp: int, subset: Indices, weight: float, is_open: Mask | None) -> Rule:
        """Return "weight * gain of the subset <= idle time + positive gains of the other lots"."""
        workload = self._workload
        per_unit = -self._positive_gain.per_unit[ramp]
        per_lot = -self._positive_gain.per_lot[ramp]
        per_unit[subset] = weight * self._gain.per_unit[ramp, subset]
        per_lot[subset] = weight * self._gain.per_lot[ramp, subset]
        per_lot -= self._upfront_gain[ramp]
        if is_open is not None:
            per_unit *= is_open
            per_lot *= is_open
        station = self._stations[ramp]
        per_idle_time = np.zeros(workload.station_count)
        per_idle_time[station] = -1 / workload.shop.counts[station]
        return np.concatenate([workload.layout.terms(per_unit, per_lot), per_idle_time])
