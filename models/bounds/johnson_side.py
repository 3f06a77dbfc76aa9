"""One end of a two-machine flow shop's sequence, as linear rules without start times.

At the head run the products that are quicker on the first machine. Each lot there builds a lead of
work for the second machine, and a lot fits only if its time on the first machine is covered by the
second machine's idle time plus the lead built before it. The tail is the mirror image, with the
machines swapped and time running backwards. docs/method.md has the maths.
"""

import numpy as np

from models.bounds.interfaces import Precedence
from models.bounds.ramp import Ramp
from models.plant.configuration import Sequence
from models.plant.operations import Operations, Rule
from models.plant.shop import Vector

# More rules per round mean fewer rounds but a larger linear program.
RULES_PER_ROUND = 4


class JohnsonSide(Ramp):
    def __init__(
        self, operations: Operations, feeding: int, waiting: int, credits_setups: bool = False
    ) -> None:
        """Machines between the two delay each lot. With set-ups or delays, only `cut` holds."""
        shop, per_unit = operations.shop, operations.per_unit
        top, bottom = sorted((feeding, waiting))
        passed = slice(top, bottom) if feeding < waiting else slice(top + 1, bottom + 1)
        is_whole, time = operations.batches == 0, per_unit[passed].sum(axis=0)
        fixed = operations.waits[top:bottom].sum(axis=0)
        fixed += time * np.minimum(shop.column("min_lot"), operations.batches)
        fixed += operations.setups[passed].sum(axis=0) * (is_whole | (feeding < waiting))
        gain = per_unit[waiting] - per_unit[feeding], shop.setups[waiting] - shop.setups[feeding]
        is_fed = np.array([feeding in route for route in operations.routes])
        super().__init__(operations, waiting, (time * is_whole, fixed), gain, is_fed, credits_setups)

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
