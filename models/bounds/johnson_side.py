"""One end of a two-machine flow shop's sequence, as linear rules without start times.

At the head run the products that are quicker on the first machine. Each lot there builds a lead of
work for the second machine, and a lot fits only if its time on the first machine is covered by the
second machine's idle time plus the lead built before it. The tail is the mirror image, with the
machines swapped and time running backwards. docs/method.md has the maths.
"""

import numpy as np

from models.bounds.interfaces import Precedence
from models.plant.configuration import Sequence
from models.plant.operations import AMOUNT, MADE, Operations, Rule
from models.plant.shop import Vector

# More rules per round mean fewer rounds but a larger linear program.
RULES_PER_ROUND = 4


class JohnsonSide:
    def __init__(self, operations: Operations, feeding: int, waiting: int) -> None:
        """Machines between the two delay each lot. With set-ups or delays, only `cut` holds."""
        shop, self._operations = operations.shop, operations
        least, per_unit, (top, bottom) = (
            shop.column("min_lot"),
            operations.per_unit,
            sorted((feeding, waiting)),
        )
        passed = slice(top, bottom) if feeding < waiting else slice(top + 1, bottom + 1)
        is_whole, time = operations.batches == 0, per_unit[passed].sum(axis=0)
        # A lot needs a lead of at least `short` for each unit, plus `fixed`.
        self.short = time * is_whole
        fixed = operations.waits[top:bottom].sum(axis=0) + time * np.minimum(least, operations.batches)
        fixed += operations.setups[passed].sum(axis=0) * (is_whole | (feeding < waiting))
        self._gain = gain, lot_gain = (
            per_unit[waiting] - per_unit[feeding],
            shop.setups[waiting] - shop.setups[feeding],
        )
        # It adds at most `lead` for each unit, plus `lot_lead`.
        self.lead, first_gain = np.maximum(gain, 0), np.maximum(lot_gain + gain * least, 0)
        self._lot_lead = first_gain - self.lead * least
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = np.fmax(self.lead / self.short, first_gain / (fixed + self.short * least))
        # A product with no short operation always goes outermost, so only the rest need an order.
        is_fed = [feeding in route for route in operations.routes]
        self.is_member = (shares > 0) & np.isfinite(shares) & is_fed
        self.members, self.outermost = np.flatnonzero(self.is_member), np.flatnonzero(~self.is_member)
        self.growth = np.log1p(shares[self.members])
        self.idle_column = operations.width + waiting
        self.without_lead = np.append(-operations.terms(self.lead, self._lot_lead), np.zeros(len(per_unit)))
        self.without_lead[self.idle_column] = -1

    def rule(self, product: int, later: Sequence | list[int]) -> Rule:
        """The product's lot fits without help from itself or the products further in."""
        rule = self.without_lead.copy()
        rule[later] = 0
        rule[product] = self.short[product]
        return rule

    def waits(self, values: Vector, order: Sequence) -> Vector:
        """How far each lot in this order overshoots the time that is there for it."""
        amounts = values[order]
        leads = self.lead[order] * amounts
        return self.short[order] * amounts - (leads.cumsum() - leads) - self._start(values)

    def broken_rules(self, values: Vector, outside_in: Sequence, slack: float) -> list[Rule]:
        order = outside_in[self.is_member[outside_in]]
        waits = self.waits(values, order)
        worst = np.argsort(-waits)[:RULES_PER_ROUND]
        return [self.rule(order[k], order[k + 1 :]) for k in worst if waits[k] > slack]

    def cut(self, values: Vector, slack: float) -> Rule | None:
        """The most broken subset inequality: a lot multiplies the lead by at most long / short."""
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
        return rule

    def blocked(self, values: Vector) -> tuple[float, Sequence]:
        """The longest overshoot in the best order, and the lots of which none can go first."""
        order = self.members[np.argsort(self.short[self.members] * values[self.members])]
        if not len(order):
            return -np.inf, order
        waits = self.waits(values, order)
        worst = int(waits.argmax())
        return float(waits[worst]), order[worst:]

    def _start(self, values: Vector) -> float:
        return float(values[self.idle_column] + self.lead[self.outermost] @ values[self.outermost])


def cases_by_first(group: Sequence, known: Precedence) -> list[Precedence]:
    """One case for each product that may be the outermost of the group."""
    products = frozenset(group.tolist())
    followers = frozenset().union(*(known.get(product, ()) for product in products))
    cases: list[Precedence] = []
    for first in group.tolist():
        if first not in followers:
            later = (products | followers) - {first}
            case = {product: after | later if first in after else after for product, after in known.items()}
            cases.append(case | {first: later})
    return cases
