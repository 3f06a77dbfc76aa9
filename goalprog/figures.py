"""Numbers as a plant manager reads them: rounded, and with their thousands separated."""

import math

import numpy as np

from models.plant.shop import Vector

# Outside this range of sizes, a number is written with an exponent.
_SMALLEST_WRITTEN_OUT = 1e-6
_LARGEST_WRITTEN_OUT = 1e18
# A difference this small is taken for the rounding error of floating-point arithmetic.
_ROUNDING_ERROR = 1e-9
# The significant digits that are left when that error is cleared away.
_TRUSTED_DIGITS = 12
_MOST_COLUMN_DECIMALS = 10
_LEAST_RATIO_DECIMALS = 2
_MOST_RATIO_DECIMALS = 12
_LEAST_SUM_WITHOUT_CENTS = 999.995
_PERCENT_DIGITS = 2
# The smallest share that is stated as a percentage: 0.01%.
_SMALLEST_SHARE = 1e-4
# A change up to this share of what changed would not show in the rounded figure.
_INVISIBLE_CHANGE = 1e-5
_MINUS_SIGN = "\u2212"


def plain(number: float, digits: int = 4) -> str:
    """Return a number to `digits` significant digits, as in "12.35", without zeros that trail the point.

    The whole part is never rounded away, so 1234567 gives "1,234,567".
    """
    if number == 0:
        return "0"
    if not _SMALLEST_WRITTEN_OUT <= abs(number) < _LARGEST_WRITTEN_OUT:
        return f"{number:.{digits - 1}g}"
    text = f"{number:,.{decimals(number, digits)}f}"
    if "." in text:
        return text.rstrip("0").rstrip(".")
    return text


def decimals(number: float, digits: int) -> int:
    """Return how many decimals it takes to show this many significant digits of a number."""
    if not number:
        return 0
    exponent = math.floor(math.log10(abs(number)))
    return max(0, digits - 1 - exponent)


def column_decimals(numbers: Vector) -> int:
    """Return how many decimals to show throughout a column of numbers. Whole numbers need none.

    The largest number gets four significant digits. The smallest gets three, as far as that is possible
    without giving the largest more than five.
    """
    sizes = abs(numbers)
    sizes = sizes[sizes > 0]
    is_whole = abs(sizes - sizes.round()) < _ROUNDING_ERROR * sizes
    if len(sizes) == 0 or is_whole.all():
        return 0
    largest = sizes.max()
    for_largest = decimals(largest, digits=4)
    for_smallest = min(decimals(sizes.min(), digits=3), decimals(largest, digits=5))
    return min(max(for_largest, for_smallest), _MOST_COLUMN_DECIMALS)


def ratio(number: float) -> str:
    """Return a price or a rate with two decimals, or with three significant digits where that is more."""
    places = max(_LEAST_RATIO_DECIMALS, decimals(number, digits=3))
    places = min(places, _MOST_RATIO_DECIMALS)
    return f"{number:,.{places}f}"


def sum_of_money(amount: float) -> str:
    """Return a sum in whole units, as in "6,000", or with its cents if it is small, as in "115.40"."""
    if abs(amount) >= _LEAST_SUM_WITHOUT_CENTS or abs(amount) < _SMALLEST_WRITTEN_OUT:
        return plain(amount)
    if abs(amount) >= 1 or round(amount, _LEAST_RATIO_DECIMALS) == tidy(amount):
        return f"{amount:.{_LEAST_RATIO_DECIMALS}f}".removesuffix(".00")
    # A plant that counts in thousands or millions needs more than cents.
    return ratio(amount)


def money_decimals(sums: Vector) -> int:
    """Return how many decimals to show throughout a column of money, as `sum_of_money` would."""
    largest = np.nanmax(abs(sums), initial=0)
    if largest >= _LEAST_SUM_WITHOUT_CENTS or column_decimals(sums) == 0:
        return 0
    return max(_LEAST_RATIO_DECIMALS, decimals(largest, digits=3))


def percent(share: float) -> str:
    """Return a share as a percentage with two significant digits, so 0.0314 gives "3.1%"."""
    if share < _SMALLEST_SHARE:
        return "under 0.01%"
    return f"{plain(100 * share, _PERCENT_DIGITS)}%"


def percent_at_most(share: float) -> str:
    """Return a share as a percentage that is rounded up, so that a proven gap is never understated."""
    percentage = 100 * share
    last_digit = 10.0 ** -decimals(percentage, _PERCENT_DIGITS)
    rounded_up = math.ceil(percentage / last_digit - _ROUNDING_ERROR) * last_digit
    return f"{plain(rounded_up, _PERCENT_DIGITS)}%"


def exact(number: float) -> str:
    """Return the shortest text that reads back as this very number."""
    # Adding 0.0 turns -0.0 into 0.0.
    return repr(float(number) + 0.0).removesuffix(".0")


def tidy(number: float) -> float:
    """Return a number without the rounding error in its last digits, so 0.1 + 0.2 gives 0.3."""
    return float(f"{number:.{_TRUSTED_DIGITS}g}")


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 product" or "1,200 products"."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {noun}s"


def signed(step: float, size: float) -> str:
    """Return a change with its sign, as in "+12", or "" if it would not show in a number of that size."""
    if abs(step) <= _INVISIBLE_CHANGE * abs(size):
        return ""
    if step > 0:
        return f"+{plain(step)}"
    return f"{_MINUS_SIGN}{plain(-step)}"
