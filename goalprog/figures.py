"""Numbers as a plant manager reads them: rounded and separated."""

import math

from models.plant.shop import Vector


def plain(number: float, digits: int = 4) -> str:
    """At least `digits` significant digits, thousands separated, without trailing zeros."""
    if number == 0:
        return "0"
    if not 1e-6 <= abs(number) < 1e18:
        return f"{number:.{digits - 1}g}"
    text = f"{number:,.{decimals(number, digits)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def decimals(number: float, digits: int) -> int:
    """How many decimals show this many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(number)))) if number else 0


def column_decimals(numbers: Vector) -> int:
    """Enough for a column's largest number, and within reason for its smallest."""
    sizes = abs(numbers[abs(numbers) > 0])
    if not len(sizes) or (abs(sizes - sizes.round()) < 1e-9 * sizes).all():
        return 0
    return min(10, max(decimals(sizes.max(), 4), min(decimals(sizes.min(), 3), decimals(sizes.max(), 5))))


def ratio(number: float) -> str:
    """Two decimals, or three significant digits where that is more."""
    return f"{number:,.{min(12, max(2, decimals(number, 3)))}f}"


def percent(share: float) -> str:
    if share < 1e-4:
        return "under 0.01%"
    return f"{plain(100 * share, 2)}%"


def percent_at_most(share: float) -> str:
    """Rounded up, so that a proven gap is never understated."""
    step = 10.0 ** -decimals(100 * share, 2)
    return f"{plain(math.ceil(100 * share / step - 1e-9) * step, 2)}%"


def exact(number: float) -> str:
    """The shortest text that reads back as this very number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def tidy(number: float) -> float:
    """Without the last digits' rounding error."""
    return float(f"{number:.12g}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def signed(step: float, size: float) -> str:
    """A change in something of that size. Empty if it would not show."""
    if abs(step) <= 1e-5 * abs(size):
        return ""
    return f"+{plain(step)}" if step > 0 else f"\u2212{plain(-step)}"
