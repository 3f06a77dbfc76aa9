"""The least amount of a divisible lot that has no minimum lot.

A lot can shorten a schedule just by being there. Grey between black and white may spare the long wash, and
a first lot spares the next one its set-up. Left alone, such a lot would shrink to a crumb that nobody would
make. So its own work must last a tenth of the time that it could spare, unless it is a tenth of the max.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from models.detailed.changeovers import ChangeoverTable
from models.plant.orders import Routing
from models.plant.shop import Shop, Vector

LEAST_SHARE = 0.1
# Any other lot is at least this share of one unit, or of its max if that is less. No result shows so little.
SMALLEST_SHARE = 1e-9
# With more families on a station, the time that one could spare is only estimated from above.
MOST_FAMILIES_COMPARED = 150


class Shortcuts:
    """Knows by how much a lot of each product could shorten the work of the others."""

    def __init__(
        self,
        shop: Shop,
        routings: Sequence[Routing],
        families: Sequence[str],
        tables: Sequence[ChangeoverTable],
    ) -> None:
        self._shop = shop
        self._routings = routings
        self._families = families
        self._order_counts = Counter(order.product for order in shop.orders)
        on_station: list[dict[str, None]] = [
            {machine.set_for: None} if machine.set_for else {} for machine in shop.machines
        ]
        for family, routing in zip(families, routings, strict=True):
            for step in routing:
                for mode in step:
                    on_station[mode.station][family] = None
        self._spared = [
            dict(zip(names, _time_spared(tables[station], list(names)).tolist(), strict=True))
            for station, names in enumerate(on_station)
        ]

    def can_shorten(self, product: int) -> bool:
        """Return whether one more lot of the product could ever make another lot ready sooner."""
        return any(time > 0 for time, _ in self._times_spared(product))

    def smallest_lot(self, product: int) -> float:
        """Return the least amount of one of the product's divisible lots."""
        amounts = [time / per_unit for time, per_unit in self._times_spared(product) if per_unit > 0]
        maximum = self._shop.products[product].maximum
        return max(SMALLEST_SHARE * min(1.0, maximum), LEAST_SHARE * min(max(amounts, default=0.0), maximum))

    def _times_spared(self, number: int) -> list[tuple[float, float]]:
        """Return the most that a lot could spare at each of its stations, with its time per unit there."""
        product = self._shop.products[number]
        has_several_lots = self._order_counts[product.name] + product.lots * (product.maximum > 0) > 1
        times = []
        for step in self._routings[number]:
            for mode in step:
                spared = self._spared[mode.station][self._families[number]]
                if has_several_lots:
                    times.append((max(spared, mode.setup), mode.time_per_unit))
                else:
                    times.append((spared - mode.setup, mode.time_per_unit))
        return times


def _time_spared(table: ChangeoverTable, families: list[str]) -> Vector:
    """Return, for each family, the most changeover time that is spared by going through it."""
    within = [table.between(family, family) for family in families]
    if not families or not (table.times.any() or any(within)):
        return np.zeros(len(families))
    through = table.among(families)
    direct = through + np.diag(within)
    if len(families) > MOST_FAMILIES_COMPARED:
        others = through + np.diag(np.full(len(families), np.inf))
        return np.maximum(0.0, direct.max() - others.min(axis=0) - others.min(axis=1))
    spared = np.zeros(len(families))
    for middle in range(len(families)):
        gains = direct - through[:, middle, np.newaxis] - through[middle]
        # Between two products of its own family, a lot only adds one more change within the family.
        gains[middle, middle] = 0
        spared[middle] = gains.max()
    return spared
