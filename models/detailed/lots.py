"""The lots that a detailed plant may make: one for each order, and each product's free lots."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from models.detailed.underway import LotUnderway, Underway, is_name_of_free_lot
from models.plant.orders import Order, Routing
from models.plant.shop import Product, Shop, Vector
from models.tolerances import CLEAR_OF_ROUNDING, ROUNDING_ERROR


class Lot(NamedTuple):
    """An amount of one product that goes through the plant together."""

    name: str
    product: int
    # None for a lot that is made for stock.
    order: Order | None
    is_required: bool
    # Its amount, if it is made, lies between these two. It is a multiple of `step`, unless that is 0.
    least: float
    most: float
    step: float
    # What one unit earns before the cost of the machines' time.
    margin: float
    # When its operations may begin. For a lot that has none left, when it is ready.
    release: float = 0.0
    # Given if it has begun in an earlier plan.
    underway: LotUnderway | None = None

    @property
    def is_free(self) -> bool:
        """Whether the plan chooses its amount. A product's free lots are all alike."""
        return self.order is None and self.underway is None

    @property
    def is_divisible(self) -> bool:
        """Whether its amount can be any number in a range."""
        return self.step == 0 and self.least < self.most

    @property
    def is_fixed(self) -> bool:
        """Whether every plan makes it, in the same amount."""
        return self.is_required and self.least == self.most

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


def products_left(shop: Shop, underway: Underway) -> list[Product]:
    """Return the products, with the min, the max and the number of lots that remain for their free lots."""
    products = list(shop.products)
    orders = {order.name for order in shop.orders}
    for name, lot in underway.lots.items():
        product = products[lot.product]
        if name not in orders and is_name_of_free_lot(name, product.name):
            products[lot.product] = replace(
                product,
                minimum=_less(product.minimum, lot.amount),
                maximum=_less(product.maximum, lot.amount),
                lots=max(0, product.lots - 1),
            )
    return products


def _less(limit: float, amount: float) -> float:
    """Return what an amount leaves of a limit, which is nothing if that may be only rounding."""
    left = in_steps(1, limit - amount)
    return left if left > CLEAR_OF_ROUNDING * amount else 0.0


def lots_in(
    shop: Shop, routings: Sequence[Routing], steps: Vector, smallest: Sequence[float], underway: Underway
) -> list[Lot]:
    """Return the orders' lots in the order book's order, any others that have begun, and the free lots.

    `smallest` holds the least amount of a divisible lot that has no minimum lot, by product.
    """
    resource_costs = shop.rates[len(shop.machines) :] @ shop.usage[len(shop.machines) :]
    unit_costs = shop.column("cost") + resource_costs
    margins = (shop.column("income") - unit_costs).tolist()
    lots = []
    for order in shop.orders:
        number = shop.product_numbers[order.product]
        margin = margins[number] if order.price is None else order.price - unit_costs.item(number)
        quantity = float(order.quantity)
        release = max(order.release, underway.now)
        lots.append(Lot(order.name, number, order, order.is_firm, quantity, quantity, 0.0, margin, release))

    orders = {order.name for order in shop.orders}
    for name, (number, amount, *_) in underway.lots.items():
        if name not in orders:
            lots.append(Lot(name, number, None, True, amount, amount, 0.0, margins[number], underway.now))
    lots = [_as_begun(lot, underway.lots.get(lot.name)) for lot in lots]

    taken_names = {lot.name for lot in lots}
    earlier_names = defaultdict(list)
    for name, number in dict.fromkeys((run.lot, run.product) for run in underway.planned):
        if is_name_of_free_lot(name, shop.names[number]):
            earlier_names[number].append(name)
    from_stock = _most_from_stock(shop)
    for number, product in enumerate(products_left(shop, underway)):
        step = steps.item(number)
        most = min(product.maximum, from_stock.item(number), _most_in_time_available(shop, routings[number]))
        most = rounded_down(max(most, min(rounded_up(product.minimum, step), product.maximum)), step)
        least = rounded_up(product.min_lot, step) or step or min(smallest[number], product.minimum or most)
        if product.lots == 1:
            least = max(least, rounded_up(product.minimum, step))
        if not 0 < least <= most:
            continue
        names = _unused_names(shop.products[number], earlier_names[number], taken_names)
        for place in range(int(min(product.lots, most / least + ROUNDING_ERROR))):
            is_required = place == 0 and product.minimum > 0
            sizes = float(least), float(most), step
            lots.append(Lot(next(names), number, None, is_required, *sizes, margins[number], underway.now))
    return lots


def _as_begun(lot: Lot, underway: LotUnderway | None) -> Lot:
    """Return a lot in the state in which its settled operations leave it, if it has any."""
    if underway is None:
        return lot
    if not underway.steps_left:
        release = underway.ready
    elif underway.lead > 0:
        # Its first batches arrive before it is ready.
        release = lot.release
    else:
        release = max(lot.release, underway.ready)
    return lot._replace(is_required=True, release=release, underway=underway)


def _unused_names(product: Product, earlier_names: list[str], taken_names: set[str]) -> Iterator[str]:
    """Yield names for a product's free lots, first those that they had in an earlier plan."""
    for name in earlier_names:
        if name not in taken_names:
            taken_names.add(name)
            yield name
    for place in count(1):
        name = product.name if product.lots == 1 else f"{product.name} #{place}"
        if name in taken_names and product.lots != 1:
            continue
        while name in taken_names:
            name += " (stock)"
        taken_names.add(name)
        yield name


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
