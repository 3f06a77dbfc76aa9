"""The amounts that a lot may have: 0 or at least its minimum, and a multiple of its step."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from models.plant.configuration import Choices
from models.plant.lot_values import MADE, REST
from models.plant.magnitudes import Magnitudes
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.tolerances import CRUMB, FLOAT_ERROR, SNAPPING_DISTANCE


class Box(NamedTuple):
    """A lower and an upper bound on each lot's amount.

    A box also settles a lot's choices. A lot that cannot be 0 is made, and one that cannot be under its
    transfer batch fills it.
    """

    lower: Vector
    upper: Vector

    @property
    def is_empty(self) -> bool:
        """Whether some lot has no amount between its bounds."""
        return bool((self.lower > self.upper).any())

    @property
    def is_point(self) -> bool:
        """Whether every amount is fixed."""
        return bool(np.array_equal(self.lower, self.upper))


class Domain:
    """Rounds amounts to allowed ones, and splits a box around amounts that are not allowed.

    A lot with a set-up but no minimum could be made in any tiny amount. Its least amount is then a *crumb*,
    too small for the solver to see, by which a box can still say that the lot is started.
    """

    def __init__(self, workload: Workload, steps: Vector, sizes: Magnitudes) -> None:
        self._shop = workload.shop
        self._layout = workload.layout
        self._usual_amounts = sizes.amounts
        # What each amount is a multiple of, or 0 where it is divisible.
        self.steps = steps
        self.is_stepped = steps > 0
        self.has_steps = bool(self.is_stepped.any())
        self.has_choices = workload.layout.has_choices
        self.is_discrete = self.has_steps or self.has_choices

        self._are_whole_units = bool((steps == 1).all())
        self._pack_sizes = np.where(self.is_stepped, steps, 1)
        ratios = {size: Decimal(repr(size)).as_integer_ratio() for size in set(self._pack_sizes.tolist())}
        fractions = np.array([ratios[size] for size in self._pack_sizes.tolist()], dtype=float)
        self._numerators, self._denominators = fractions.T

        crumbs = CRUMB * sizes.amounts
        least = np.maximum(self._shop.min_lots, np.maximum(crumbs, steps))
        # The smallest amount of a lot that takes anything to start, and 0 for the other lots.
        self.least = self._to_step(least, np.ceil) * self._layout.has_start_cost
        self._largest_crumbs = np.where(self.least == crumbs, 2 * crumbs, 0)

    # Rounding.

    def below(self, amounts: Vector) -> Vector:
        """Return the largest allowed amounts up to these."""
        amounts = self._to_step(amounts, np.floor)
        if self.has_choices:
            return np.where(amounts < self.least, 0, amounts)
        return amounts

    def above(self, amounts: Vector) -> Vector:
        """Return the smallest allowed amounts from these on."""
        amounts = self._to_step(amounts, np.ceil)
        if self.has_choices:
            return np.where(amounts > 0, np.maximum(amounts, self.least), 0)
        return amounts

    def nearest(self, amounts: Vector) -> Vector:
        """Return the allowed amounts that are nearest to these."""
        below = self.below(amounts)
        above = self.above(amounts)
        return np.where(amounts - below < above - amounts, below, above)

    def snapped(self, values: Vector, box: Box) -> Vector:
        """Return the amounts of a solver's values, without its rounding error."""
        amounts = values[: len(self.steps)]
        whole = self._nearest_multiples(amounts)
        amounts = np.where(np.abs(amounts - whole) <= FLOAT_ERROR * self._usual_amounts, whole, amounts)
        if self.has_choices:
            distance = SNAPPING_DISTANCE * self._usual_amounts
            is_made = self._layout.block(values, MADE) > 0.5
            amounts = np.where((self.least > 0) & ~is_made & (amounts < distance), 0, amounts)
            amounts = np.where(is_made & (np.abs(amounts - self.least) < distance), self.least, amounts)
        # Adding 0 turns -0.0 into 0.0.
        return np.minimum(np.maximum(amounts, box.lower), box.upper) + 0.0

    def without_crumbs(self, amounts: Vector) -> Vector:
        """Return the amounts without the lots that are only a crumb, or the same array if there are none."""
        if self.has_choices:
            is_crumb = (amounts > 0) & (amounts <= self._largest_crumbs)
            if is_crumb.any():
                return np.where(is_crumb, self._shop.minimums, amounts)
        return amounts

    # How far a relaxed solution is from an allowed one.

    def partial_starts(self, amounts: Vector, values: Vector) -> Vector:
        """Return, for each lot, the share of its start that the solution leaves out or makes up."""
        error = np.abs(self._layout.block(values, MADE) - (amounts > 0)) * (self.least > 0)
        return np.where(error > SNAPPING_DISTANCE, error, 0)

    def excess_overlaps(self, amounts: Vector, values: Vector) -> Vector:
        """Return, for each lot, how much more of it follows the first batch than its amount allows."""
        excess = self._layout.block(values, REST) - np.maximum(amounts - self._layout.batches, 0)
        return np.where(excess > SNAPPING_DISTANCE * self._usual_amounts, excess, 0)

    def fractions(self, amounts: Vector) -> Vector:
        """Return each amount's distance from a multiple of its step."""
        return np.abs(amounts - self._nearest_multiples(amounts)) * self.is_stepped

    # Boxes.

    def stated_box(self) -> Box:
        """Return the box of the table's min and max. It is empty if no allowed amount lies between them."""
        return Box(self.above(self._shop.minimums), self.below(self._shop.maximums))

    def value_bounds(self, box: Box) -> tuple[Vector, Vector]:
        """Return the lower and upper bounds that a box puts on all blocks of the values."""
        layout = self._layout
        if not self.has_choices:
            return box
        lower, upper = box
        must_fill = (layout.batches > 0) & (lower >= layout.batches)
        may_fill = must_fill | ((layout.batches > 0) & (upper > layout.batches))
        lowest = [lower, layout.has_start_cost & (lower > 0), np.zeros(len(lower)), must_fill]
        highest = [upper, layout.has_start_cost & (upper > 0), np.where(may_fill, np.inf, 0), may_fill]
        return np.concatenate(lowest[: layout.block_count]), np.concatenate(highest[: layout.block_count])

    def with_choices(self, box: Box, choices: Choices | None) -> Box | None:
        """Return the part of the box in which these choices hold, or None if there is none."""
        if choices is None:
            return box
        lower = np.maximum(box.lower, self.least * choices.is_made)
        upper = np.where(choices.is_made, box.upper, 0)
        if self._layout.has_batches:
            batches = self._layout.batches
            lower = np.maximum(lower, self.above(batches) * choices.fills_a_batch)
            stays_under = (batches > 0) & ~choices.fills_a_batch
            upper = np.where(stays_under, np.minimum(upper, self.below(batches)), upper)
        narrowed = Box(lower, upper)
        return None if narrowed.is_empty else narrowed

    def with_lots(self, box: Box, made: Sequence[int], left_out: Sequence[int]) -> Box | None:
        """Return the part of the box that makes some lots and leaves others out, or None if there is none."""
        if not self.is_discrete or not (made or left_out):
            return box
        narrowed = Box(box.lower.copy(), box.upper.copy())
        for lot in made:
            narrowed.lower[lot] = max(box.lower[lot], self.least[lot], self.steps[lot])
        narrowed.upper[list(left_out)] = 0
        return None if narrowed.is_empty else narrowed

    def with_fixed_steps(self, box: Box, amounts: Vector) -> Box:
        """Return the box with every amount that has a step fixed as given. Divisible ones stay free."""
        return Box(
            np.where(self.is_stepped, amounts, box.lower), np.where(self.is_stepped, amounts, box.upper)
        )

    def split(self, box: Box, lot: int, amount: float) -> list[Box]:
        """Return the parts of the box up to a lot's amount and from it on.

        At 0: without the lot, and with.
        """
        amounts = np.zeros(len(self.steps))
        amounts[lot] = amount
        smaller = Box(box.lower, box.upper.copy())
        smaller.upper[lot] = min(box.upper[lot], self.below(amounts)[lot])
        larger = Box(box.lower.copy(), box.upper)
        larger.lower[lot] = max(box.lower[lot], self.above(amounts)[lot], self.least[lot])
        return [part for part in (smaller, larger) if part.lower[lot] <= part.upper[lot]]

    def _to_step(self, amounts: Vector, rounding: np.ufunc) -> Vector:
        if self._are_whole_units:
            return rounding(amounts)
        if not self.has_steps:
            return amounts
        needs_rounding = self.is_stepped & (self._nearest_multiples(amounts) != amounts)
        return np.where(needs_rounding, self._amounts_in(rounding(amounts / self._pack_sizes)), amounts)

    def _nearest_multiples(self, amounts: Vector) -> Vector:
        return self._amounts_in(np.round(amounts / self._pack_sizes))

    def _amounts_in(self, packs: Vector) -> Vector:
        """Go through whole numbers, so that three steps of 0.1 come to just the 0.3 that a table holds."""
        return packs * self._numerators / self._denominators
