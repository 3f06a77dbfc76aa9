"""The record of one limit and its worth."""

import math
from dataclasses import dataclass
from typing import Literal

from models.tolerances import CHECK_TOLERANCE, FLOAT_ERROR, PRICE_DIGITS

# How a worth was found. "rate" is a shadow price, and "sequence" one that holds for the plan's
# configuration. With steps the worth is the difference between two solves: "resolved" if both are
# proven, or else "estimated".
Basis = Literal["rate", "sequence", "resolved", "estimated"]


@dataclass(frozen=True)
class ShadowPrice:
    """One limit, how much of it a plan uses, and the income that raising it by one unit would add."""

    # "makespan", "available", "required", "max" or "min"
    kind: str
    # The index among the shop's products for a "max" or a "min", and otherwise among its limits.
    index: int
    used: float
    limit: float
    # None if it was not worked out, or if no plan keeps the raised limit.
    income_per_unit: float | None = None
    basis: Basis | None = None
    # The lowest and the highest value of the limit between which the worth holds.
    holds: tuple[float, float] | None = None
    # For a product that is not made: the income per unit above which it would be.
    break_even: float | None = None
    # For such a product: whether it would be made now, but for its set-ups, waits and minimum lot.
    is_held_back: bool = False

    @property
    def is_upper(self) -> bool:
        """Whether the limit is an upper bound."""
        return self.kind not in ("required", "min")

    @property
    def is_on_product(self) -> bool:
        """Whether the limit is on the amount of one product."""
        return self.kind in ("min", "max")

    @property
    def is_for_unmade_product(self) -> bool:
        """Whether the limit is a minimum of 0, which is listed only for a product that is not made."""
        return self.kind == "min" and self.limit == 0

    @property
    def binds(self) -> bool:
        """Whether the plan is right at the limit."""
        return math.isclose(self.used, self.limit, rel_tol=CHECK_TOLERANCE, abs_tol=FLOAT_ERROR)


def rounded_price(price: float) -> float:
    """Return the price without the digits that are only the solver's rounding."""
    return float(f"{price:.{PRICE_DIGITS}g}")
