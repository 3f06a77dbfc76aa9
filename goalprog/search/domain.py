"""The amounts that a product may have: 0 or at least its minimum lot, and a multiple of its step.

A box of amounts also settles a lot's choices. One that cannot be 0 is made, and one that cannot be under its
transfer batch fills it.
"""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from goalprog.figures import plain
from models.errors import NoPlanError
from models.plant.configuration import Choices
from models.plant.magnitudes import Magnitudes
from models.plant.operations import MADE, REST
from models.plant.shop import Product, Vector
from models.shop_types import ShopType

Box = tuple[Vector, Vector]
# A lot that is started but has no minimum is at least this share of its usual size. The solver cannot see it.
CRUMB = 1e-11
NOISE = 2e-9


class Domain:
    def __init__(self, shop_type: ShopType, sizes: Magnitudes) -> None:
        self._operations = operations = shop_type.operations
        self._sizes, self.steps = sizes.amounts, shop_type.steps
        self.is_stepped = self.steps > 0
        self.has_steps, self.has_choices = bool(self.is_stepped.any()), operations.blocks > 1
        self._divisors = np.where(self.is_stepped, self.steps, 1)
        ratios = {step: Decimal(repr(step)).as_integer_ratio() for step in set(self._divisors.tolist())}
        self._numerators, self._denominators = np.array(
            [ratios[it] for it in self._divisors.tolist()], float
        ).T
        self._is_whole = bool((self.steps == 1).all())
        least = np.maximum(operations.shop.column("min_lot"), np.maximum(CRUMB * self._sizes, self.steps))
        # The smallest amount of a lot that takes anything to start.
        self.least = self._to_step(least, np.ceil) * operations.is_charged
        self._crumbs = np.where(self.least == CRUMB * self._sizes, self.least, -1)

    @property
    def is_discrete(self) -> bool:
        return self.has_steps or self.has_choices

    def below(self, amounts: Vector) -> Vector:
        """The largest allowed amounts up to these."""
        amounts = self._to_step(amounts, np.floor)
        return np.where(amounts < self.least, 0, amounts) if self.has_choices else amounts

    def above(self, amounts: Vector) -> Vector:
        amounts = self._to_step(amounts, np.ceil)
        return np.where(amounts > 0, np.maximum(amounts, self.least), 0) if self.has_choices else amounts

    def nearest(self, amounts: Vector) -> Vector:
        below, above = self.below(amounts), self.above(amounts)
        return np.where(amounts - below < above - amounts, below, above)

    def stated_box(self) -> Box:
        shop = self._operations.shop
        lower, upper = self.above(shop.minimums), self.below(shop.maximums)
        for j in np.flatnonzero(lower > upper)[:1]:
            raise NoPlanError(_no_amount(shop.products[j], self.steps.item(j)))
        return lower, upper

    def snapped(self, values: Vector, box: Box) -> Vector:
        """A solution's amounts without the solver's rounding error."""
        amounts = values[: len(self.steps)]
        whole = self._multiples(np.round(amounts / self._divisors))
        amounts = np.where(np.abs(amounts - whole) <= 1e-12 * self._sizes, whole, amounts)
        if self.has_choices:
            noise, is_made = NOISE * self._sizes, self._operations.block(values, MADE) > 0.5
            amounts = np.where((self.least > 0) & ~is_made & (amounts < noise), 0, amounts)
            is_least = is_made & (np.abs(amounts - self.least) < noise)
            amounts = np.where(is_least, self.least, amounts)
        return np.minimum(np.maximum(amounts, box[0]), box[1]) + 0.0

    def without_crumbs(self, amounts: Vector) -> Vector:
        """The same array if there are none."""
        if self.has_choices and (is_crumb := (amounts > 0) & (amounts <= 2 * self._crumbs)).any():
            return np.where(is_crumb, self._operations.shop.minimums, amounts)
        return amounts

    def value_box(self, box: Box) -> Box:
        """For all the values of `Operations`."""
        if not self.has_choices:
            return box
        (lower, upper), operations = box, self._operations
        is_charged, batches = operations.is_charged, operations.batches
        is_filled = (batches > 0) & (lower >= batches)
        may_fill = is_filled | ((batches > 0) & (upper > batches))
        lowest = lower, is_charged & (lower > 0), np.zeros(len(lower)), is_filled
        highest = upper, is_charged & (upper > 0), np.where(may_fill, np.inf, 0), may_fill
        return np.concatenate(lowest[: operations.blocks]), np.concatenate(highest[: operations.blocks])

    def narrowed(self, box: Box, choices: Choices | None) -> Box | None:
        """The part of the box in which these choices hold, if there is one."""
        if not choices:
            return box
        (lower, upper), batches = box, self._operations.batches
        lower = np.maximum(lower, self.least * choices.is_made)
        upper = np.where(choices.is_made, upper, 0)
        if batches.any():
            lower = np.maximum(lower, self.above(batches) * choices.fills_a_batch)
            upper = np.where(
                (batches > 0) & ~choices.fills_a_batch, np.minimum(upper, self.below(batches)), upper
            )
        return None if (lower > upper).any() else (lower, upper)

    def decided(self, box: Box, made: Sequence[int], left_out: Sequence[int]) -> Box | None:
        if not (self.has_choices and (made or left_out)):
            return box
        lower, upper = box[0].copy(), box[1].copy()
        lower[made], upper[left_out] = np.maximum(lower[made], self.least[made]), 0
        return None if (lower > upper).any() else (lower, upper)

    def open_starts(self, amounts: Vector, values: Vector) -> Vector:
        """For each lot, the share of its start that a relaxed solution leaves out or makes up."""
        doubt = np.abs(self._operations.block(values, MADE) - (amounts > 0)) * (self.least > 0)
        return np.where(doubt > NOISE, doubt, 0)

    def open_batches(self, amounts: Vector, values: Vector) -> Vector:
        """For each lot, how much more of it overlaps in a relaxed solution than its batch allows."""
        operations = self._operations
        excess = operations.block(values, REST) - np.maximum(amounts - operations.batches, 0)
        return np.where(excess > NOISE * self._sizes, excess, 0)

    def fractions(self, amounts: Vector) -> Vector:
        """Each amount's distance from a multiple of its step."""
        return np.abs(amounts - self._multiples(np.round(amounts / self._divisors))) * self.is_stepped

    def split(self, box: Box, product: int, amount: float) -> list[Box]:
        """The parts of the box up to this amount and from it on. At 0, without the lot and with it."""
        (lower, upper), at = box, np.zeros(len(self.steps))
        at[product] = amount
        up_to, beyond = upper.copy(), lower.copy()
        up_to[product] = min(upper[product], self.below(at)[product])
        beyond[product] = max(lower[product], self.above(at)[product], self.least[product])
        return [side for side in ((lower, up_to), (beyond, upper)) if side[0][product] <= side[1][product]]

    def pinned_steps(self, box: Box, amounts: Vector) -> Box:
        """Only divisible amounts are left free."""
        lower, upper = (np.where(self.is_stepped, amounts, side) for side in box)
        return lower, upper

    def _to_step(self, amounts: Vector, rounding: np.ufunc) -> Vector:
        if self._is_whole:
            return rounding(amounts)
        if not self.has_steps:
            return amounts
        packs = amounts / self._divisors
        is_exact = self._multiples(packs.round()) == amounts
        return np.where(self.is_stepped & ~is_exact, self._multiples(rounding(packs)), amounts)

    def _multiples(self, packs: Vector) -> Vector:
        """Through whole numbers, so that three steps of 0.1 come to just the 0.3 that a table holds."""
        return packs * self._numerators / self._denominators


def _no_amount(product: Product, step: float) -> str:
    name, least = product.name, max(product.minimum, product.min_lot)
    what = "min" if least == product.minimum else "min lot"
    between = f"{name}'s {what} of {plain(least, 6)} and its max of {plain(product.maximum, 6)}"
    if least > product.maximum:
        return f"There is no plan: {name} has a firm order, but no amount lies between {between}."
    if not product.step:
        return f"There is no plan in whole units: no whole number lies between {between}."
    return f"There is no plan: no multiple of the step of {plain(step, 6)} lies between {between}."
