"""The lots that a detailed plant may make: one for each order, and each product's free lots."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.plant.orders import Order, Routing
from models.plant.shop import Product, Shop, Vector
from models.tolerances import ROUNDING_ERROR


class Lot(NamedTuple):
    """An amount of one product that goes through the plant together."""

    name: str
    product: int
    # None for a free lot, whose amount the plan chooses.
    order: Order | None
    is_required: bool
    # Its amount, if it is made, lies between these two. It is a multiple of `step`, unless that is 0.
    least: float
    most: float
    step: float
    # What one unit earns before the cost of the machines' time.
    margin: float

    @property
    def is_divisible(self) -> bool:
        """Whether its amount can be any number in a range."""
        return self.step == 0 and self.least < self.most

    @property
    def is_fixed(self) -> bool:
        """Whether every plan makes it, in the same amount."""
        return self.is_required and self.least == self.most

    @property
    def release(self) -> float:
        """When work on it may begin."""
        return max(0.0, self.order.release) if self.order else 0.0

    @property
    def due(self) -> float:
        """When it should be ready. It is infinite for a lot without a due date."""
        return self.order.due if self.order else math.inf

    def allowed_near(self, amount: float) -> float:
        """Return the allowed amount that is nearest to this one."""
        if self.step > 0:
            amount = in_steps(round(amount / self.step), self.step)
        else:
            # The last digits are a search's rounding, which would spoil an amount that is whole.
            amount = float(f"{amount:.13g}")
        return min(max(amount, self.least), self.most)


def in_steps(count: float, step: float) -> float:
    """Return so many steps, such that three of 0.1 come to just the 0.3 that a table holds."""
    return float(f"{count * step:.15g}")


def rounded_down(amount: float, step: float) -> float:
    """Return the largest multiple of the step up to this amount. A step of 0 allows any amount."""
    if step == 0 or math.isinf(amount):
        return amount
    return in_steps(math.floor(amount / step + ROUNDING_ERROR), step)


def rounded_up(amount: float, step: float) -> float:
    """Return the smallest multiple of the step from this amount on."""
    return -rounded_down(-amount, step) + 0.0


def lots_in(shop: Shop, routings: Sequence[Routing], steps: Vector, smallest: Sequence[float]) -> list[Lot]:
    """Return the orders' lots in the order book's order, and then the free lots by product.

    `smallest` holds the least amount of a divisible lot that has no minimum lot, by product.
    """
    resource_costs = shop.rates[len(shop.machines) :] @ shop.usage[len(shop.machines) :]
    unit_costs = (shop.column("cost") + resource_costs).tolist()
    lots = []
    for order in shop.orders:
        number = shop.product_numbers[order.product]
        price = shop.products[number].income if order.price is None else order.price
        quantity = float(order.quantity)
        lots.append(
            Lot(order.name, number, order, order.is_firm, quantity, quantity, 0.0, price - unit_costs[number])
        )

    taken_names = {lot.name for lot in lots}
    from_stock = _most_from_stock(shop)
    for number, product in enumerate(shop.products):
        step = steps.item(number)
        most = min(product.maximum, from_stock.item(number), _most_in_time_available(shop, routings[number]))
        most = rounded_down(max(most, min(rounded_up(product.minimum, step), product.maximum)), step)
        least = rounded_up(product.min_lot, step) or step or min(smallest[number], product.minimum or most)
        if product.lots == 1:
            least = max(least, rounded_up(product.minimum, step))
        if not 0 < least <= most:
            continue
        margin = product.income - unit_costs[number]
        for place in range(int(min(product.lots, most / least + ROUNDING_ERROR))):
            is_required = place == 0 and product.minimum > 0
            name = _unused_name(product, place, taken_names)
            lots.append(Lot(name, number, None, is_required, float(least), float(most), step, margin))
    return lots


def _unused_name(product: Product, place: int, taken_names: set[str]) -> str:
    name = product.name if product.lots == 1 else f"{product.name} #{place + 1}"
    while name in taken_names:
        name += " (stock)"
    taken_names.add(name)
    return name


def _most_from_stock(shop: Shop) -> Vector:
    """Return how much of each product the resources allow beside the firm orders."""
    uses = shop.usage[len(shop.machines) :]
    ordered = np.zeros(len(shop.products))
    for order in shop.orders:
        ordered[shop.product_numbers[order.product]] += order.quantity * order.is_firm
    room = np.maximum(shop.available[len(shop.machines) :] - uses @ ordered, 0)
    # A resource that some product gives back limits nothing by itself.
    is_limiting = (uses > 0) & (uses >= 0).all(axis=1, keepdims=True)
    units = np.divide(room[:, np.newaxis], uses, out=np.full(uses.shape, np.inf), where=is_limiting)
    return units.min(axis=0, initial=np.inf)


def _most_in_time_available(shop: Shop, routing: Routing) -> float:
    """Return the largest lot for which each step has a machine with enough time available."""
    most = math.inf
    for step in routing:
        if all(mode.time_per_unit > 0 for mode in step):
            most = min(most, max(shop.machines[mode.station].available / mode.time_per_unit for mode in step))
    return most
