"""A station idles until its first lot has come through the machines before it, and again after its last one.

This takes set-ups, waits or minimum lots, since a lot could otherwise be as short as it likes.
"""

import numpy as np

from models.bounds.interfaces import Rule
from models.plant.lot_values import MADE
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.tolerances import ROUNDING_ERROR


class FirstAndLast:
    """Finds cuts on which lots are made, from the least time that each needs before and after a station."""

    def __init__(self, workload: Workload) -> None:
        self._workload = workload
        shop = workload.shop
        layout = workload.layout
        # By station and lot: the least time before the lot gets there, and then after it leaves.
        self._margins: list[Vector] = []
        if layout.has_choices and not workload.is_open:
            smallest_lots = layout.values(np.maximum(shop.minimums, shop.min_lots))
            layout.block(smallest_lots, MADE)[:] = 1
            before, after = workload.route_margins(smallest_lots)
            # In a larger lot, the next set-up can be done while the last batches are still being made.
            own_per_unit, next_per_unit, next_setup = workload.overlaps
            hidden = np.where(next_per_unit < own_per_unit, next_setup, 0.0)
            _, hidden_later = workload.sums_along_route(hidden)
            after = np.maximum(after - hidden - hidden_later, 0)
            self._margins = [workload.by_station(before), workload.by_station(after)]

    def cuts(self, solution: Vector, slack: float) -> list[Rule]:
        """Return the stations' rules that the solution breaks by more than `slack`."""
        if not self._margins:
            return []
        workload = self._workload
        made = workload.layout.block(solution, MADE)
        idle = solution[workload.layout.width :] / workload.shop.counts
        # No rule asks for more than the longest margins of the lots that are at least partly made.
        longest = sum(margins.max(axis=1, where=made > 0, initial=0) for margins in self._margins)
        rules = (self._rule(station, solution) for station in np.flatnonzero(idle < longest).tolist())
        return [rule for rule in rules if rule is not None and rule @ solution > slack]

    def _rule(self, station: int, solution: Vector) -> Rule | None:
        """If the surest lot is made, each margin is at least a threshold, unless a quicker lot is too."""
        workload = self._workload
        layout = workload.layout
        lots = np.flatnonzero(workload.is_visited[station] & layout.has_start_cost)
        if len(lots) == 0:
            return None
        always_made = workload.is_visited[station] & ~layout.has_start_cost
        made = layout.block(solution, MADE)
        surest = lots[made[lots].argmax()]

        rule = np.zeros(len(solution))
        per_lot = layout.block(rule, MADE)
        for margins_by_station in self._margins:
            margins = margins_by_station[station]
            # The best threshold is where the quicker lots' shares first add up to the surest lot's.
            quickest_first = lots[np.argsort(margins[lots])]
            adds_up = made[quickest_first].cumsum() >= made[surest] - ROUNDING_ERROR
            threshold = margins[always_made].min(initial=margins[quickest_first[adds_up.argmax()]])
            per_lot[lots] -= np.maximum(threshold - margins[lots], 0)
            per_lot[surest] += threshold
        rule[layout.width + station] = -1 / workload.shop.counts[station]
        return rule
