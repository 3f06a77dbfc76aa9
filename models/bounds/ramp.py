"""A station needs a lead of waiting work before a large lot, and only smaller lots can build it up.

A lot fits only if what it needs is covered by the station's idle time plus what the lots before it gained.
The end of the schedule is the mirror image, with time running backwards. docs/method.md has the maths.
"""

import numpy as np
from numpy.typing import NDArray

from models.plant.operations import AMOUNT, MADE, Operations, Rule
from models.plant.shop import Vector

# For each product: per unit, and per lot.
Terms = tuple[Vector, Vector]


class Ramp:
    def __init__(
        self,
        operations: Operations,
        station: int,
        need: Terms,
        gain: Terms,
        is_fed: NDArray[np.bool_],
        credits_setups: bool = False,
    ) -> None:
        """A tiny lot may be all set-up, and multiply a lead many times. That gain can be given in advance."""
        shop, self._operations = operations.shop, operations
        least, (self.short, fixed), (per_unit, per_lot) = shop.column("min_lot"), need, gain
        self.lead, self._credit = np.maximum(per_unit, 0), np.zeros(len(least))
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = self.lead / self.short
            if credits_setups:
                beyond = per_lot + per_unit * least - shares * (fixed + self.short * least)
                self._credit = np.where(np.isfinite(shares), np.maximum(beyond, 0), 0)
            self._gain = per_unit, per_lot - self._credit
            first_gain = np.maximum(self._gain[1] + per_unit * least, 0)
            shares = np.fmax(shares, first_gain / (fixed + self.short * least))
        # A lot adds at most `lead` for each unit, plus this.
        self._lot_lead = first_gain - self.lead * least
        # A product that needs no lead always goes outermost, so only the rest need an order.
        self.is_member = (shares > 0) & np.isfinite(shares) & is_fed
        self.members, self.outermost = np.flatnonzero(self.is_member), np.flatnonzero(~self.is_member)
        self.growth = np.log1p(shares[self.members])
        self.idle_column = operations.width + station
        leads = operations.terms(self.lead, self._lot_lead + self._credit)
        self.without_lead = np.append(-leads, np.zeros(operations.machine_count))
        self.without_lead[self.idle_column] = -1 / shop.counts[station]

    def cut(self, values: Vector, slack: float) -> Rule | None:
        """The most broken subset inequality: a lot multiplies the lead by at most 1 + gain / need."""
        if len(self.members) < 2:
            return None
        amounts, made = (self._operations.block(values, it)[self.members] for it in (AMOUNT, MADE))
        gain, lot_gain = (it[self.members] for it in self._gain)
        gains = gain * amounts + lot_gain * made
        ranking = np.argsort(-gains / self.growth)
        leads = (self.lead[self.members] * amounts + self._lot_lead[self.members] * made)[ranking]
        # Capped before it overflows; a smaller factor on the subset's lead only weakens the cut.
        growth = self.growth[ranking].cumsum()
        factors = np.where(growth < 20, 1 / np.expm1(np.minimum(growth, 20)), 0)
        excess = gains[ranking].cumsum() * factors + leads.cumsum() + self.without_lead @ values
        size = int(excess.argmax())
        if excess[size] <= slack:
            return None
        subset = self.members[ranking[: size + 1]]
        rule = self.without_lead.copy()
        for which, gained in zip((AMOUNT, MADE), self._gain, strict=True):
            self._operations.block(rule, which)[subset] = gained[subset] * factors[size]
        self._operations.block(rule, MADE)[subset] -= self._credit[subset]
        return rule
