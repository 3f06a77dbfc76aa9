"""A station idles until its first lot has come through the machines before it, and after its last one."""

import numpy as np

from models.plant.operations import MADE, Operations, Rule
from models.plant.shop import Vector


class FirstAndLast:
    """It takes set-ups, waits or minimum lots, since a lot could otherwise be as short as it likes."""

    def __init__(self, operations: Operations) -> None:
        self._operations, shop = operations, operations.shop
        values = operations.values(np.maximum(shop.minimums, shop.column("min_lot"))).copy()
        operations.block(values, MADE)[:] = 1
        self._margins: tuple[Vector, ...] = ()
        if operations.blocks > 1 and not operations.is_open:
            # In a larger lot, the next set-up can be done while the last batches are still being made.
            own, following, setups = operations.overlaps
            hidden = np.take_along_axis(setups * (following < own), operations.stops, 0)
            np.put_along_axis(hidden, operations.stops, hidden[::-1].cumsum(axis=0)[::-1], 0)
            before, after = operations.margins(values)
            self._margins = before, np.maximum(after - hidden, 0)

    def cuts(self, values: Vector, slack: float) -> list[Rule]:
        """If some lot comes, the wait is at least a threshold, unless a lot that is quicker is made too."""
        operations, shop, rules = self._operations, self._operations.shop, []
        made = operations.block(values, MADE)
        for station, visits in enumerate(shop.visits if self._margins else ()):
            if not len(lots := np.flatnonzero(visits & operations.is_charged)):
                continue
            rule, surest = np.zeros(len(values)), lots[made[lots].argmax()]
            for margins in (side[station] for side in self._margins):
                ranked = lots[np.argsort(margins[lots])]
                threshold = margins[ranked[(made[ranked].cumsum() >= made[surest] - 1e-9).argmax()]]
                threshold = margins[visits & ~operations.is_charged].min(initial=threshold)
                operations.block(rule, MADE)[lots] -= np.maximum(threshold - margins[lots], 0)
                operations.block(rule, MADE)[surest] += threshold
            rule[operations.width + station] = -1 / shop.counts[station]
            if rule @ values > slack:
                rules.append(rule)
        return rules
