"""The numbers that describe a plan's lots, laid out so that every time and total is linear in them.

A plan's *values* are up to four blocks, each with one entry for each lot:

    AMOUNT    how much is made
    MADE      1 if the lot is started, so that its set-ups, waits and set-up cost count
    REST      the part of the amount that follows the first transfer batch
    BATCHED   1 if the lot fills that first batch

A plant has only the blocks that it needs. Without set-ups or batches, the values are just the amounts.
"""

import numpy as np

from models.plant.configuration import Choices
from models.plant.shop import Mask, Vector

AMOUNT, MADE, REST, BATCHED = range(4)


class Layout:
    """Says which blocks a plant's values have, and reads and writes them."""

    def __init__(self, has_start_cost: Mask, batches: Vector) -> None:
        # For each lot, whether starting it takes anything: a set-up, a wait, money or a minimum amount.
        self.has_start_cost = has_start_cost
        # For each lot, the size of its transfer batch, or 0 if it moves whole.
        self.batches = batches
        self.lot_count = len(batches)
        self.has_batches = bool(batches.any())
        self.has_choices = self.has_batches or bool(has_start_cost.any())
        if self.has_batches:
            self.block_count = 4
        elif self.has_choices:
            self.block_count = 2
        else:
            self.block_count = 1
        self.width = self.block_count * self.lot_count

    def values(self, amounts: Vector) -> Vector:
        """Return the values of a plan that makes these amounts."""
        if not self.has_choices:
            return amounts
        is_started = self.has_start_cost & (amounts > 0)
        if not self.has_batches:
            return np.concatenate([amounts, is_started])
        fills_a_batch = self._fills_a_batch(amounts)
        rest = np.where(fills_a_batch, amounts - self.batches, 0.0)
        return np.concatenate([amounts, is_started, rest, fills_a_batch])

    def choices(self, amounts: Vector) -> Choices | None:
        """Return the yes-or-no choices that these amounts make, or None if the plant has none."""
        if not self.has_choices:
            return None
        return Choices((amounts > 0) | ~self.has_start_cost, self._fills_a_batch(amounts))

    def block(self, values: Vector, block: int) -> Vector:
        """Return one block as a view that can be written to, or zeros if the plant does not have it."""
        if block >= self.block_count:
            return np.zeros(self.lot_count)
        return values[block * self.lot_count : (block + 1) * self.lot_count]

    def position(self, block: int, lot: int) -> int:
        """Return where in the values one lot's entry of a block stands."""
        return block * self.lot_count + lot

    def terms(self, per_unit: Vector, per_lot: Vector | None = None) -> Vector:
        """Return the coefficients, over the values, of a total that each unit and each started lot add to."""
        terms = np.zeros(self.width)
        terms[: self.lot_count] = per_unit
        if per_lot is not None:
            self.block(terms, MADE)[:] = per_lot
        return terms

    def sizes(self, usual_amounts: Vector) -> Vector:
        """Return how large each value usually is, given how large the amounts usually are."""
        ones = np.ones(self.lot_count)
        return np.concatenate([usual_amounts, ones, usual_amounts, ones][: self.block_count])

    def size_of(self, terms: Vector, usual_amounts: Vector) -> float:
        """Return how large a total usually is: the most that one value adds to it, or 1 if none adds any."""
        return float((np.abs(terms) * self.sizes(usual_amounts)[: len(terms)]).max()) or 1.0

    def _fills_a_batch(self, amounts: Vector) -> Mask:
        return (self.batches > 0) & (amounts >= self.batches)
