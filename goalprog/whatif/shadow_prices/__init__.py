"""What one more unit of each limit is worth at a plan.

`pricing` lists the limits and picks a method for each, and all methods work on a `baseline`. Divisible
amounts have dual values, in `rates`. Amounts in steps need another solve, in `resolving`. A product
that is not made also gets the income at which it would be, in `break_even`. A plant with orders,
routings or changeovers has a method of its own, in `detailed`.
"""

from goalprog.whatif.shadow_prices.pricing import shadow_prices
from goalprog.whatif.shadow_prices.result import Basis, ShadowPrice

__all__ = ["Basis", "ShadowPrice", "shadow_prices"]
