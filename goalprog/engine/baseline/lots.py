"""Which lots an own plan makes: the rows' amounts, shared out among the orders and the stock.

A row that names a product gives a total, as a plan's `quantities` do. It serves the work that has begun
first, then the firm orders, then any quotes, and the rest is made for stock.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, count

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan, OwnStep
from goalprog.figures import tidy
from models.detailed.underway import Underway
from models.errors import NAMES_LISTED, InputError, listed
from models.plant.orders import Order
from models.plant.shop import Product, Shop
from models.tolerances import CHECK_TOLERANCE

# Among more of one product's orders than this, those that an amount covers are picked one by one.
MOST_ORDERS_COMBINED = 12
_BETWEEN_MACHINES = re.compile(r"\s*[,;+>]\s*")


@dataclass(frozen=True)
class MadeLot:
    """One lot of an own plan."""

    # The order that it is for, with the amount that is made. A lot for stock is an order without a date.
    order: Order
    is_stock: bool
    # As in its row.
    sequence: float | None
    steps: tuple[OwnStep, ...]
    # The machines that it takes wherever they are among a step's alternatives.
    machines: tuple[str, ...]


def machines_named(shop: Shop, text: str) -> list[str]:
    """Return the names in a `machine` cell, which may have one for each step, as in "Mixer 2, Line 1"."""
    if any(machine.name == text for machine in shop.machines):
        return [text]
    return [name for name in _BETWEEN_MACHINES.split(text) if name]


def machines_for(shop: Shop, product: Product) -> list[str]:
    """Return the names of the machines that can do any step of a product."""
    stations = [mode.station for step in product.routing for mode in step]
    if not product.routing:
        stations = shop.visits[:, shop.product_numbers[product.name]].nonzero()[0].tolist()
    return [shop.machines[station].name for station in dict.fromkeys(stations)]


def lots_made(shop: Shop, own_plan: OwnPlan, underway: Underway) -> list[MadeLot]:
    """Return an own plan's lots. Raises InputError if it names something that the plant does not have."""
    rows_by_product = defaultdict(list)
    for row in _fitted_rows(shop, own_plan):
        rows_by_product[row.product].append(row)
    orders_by_product = defaultdict(list)
    for order in shop.orders:
        orders_by_product[order.product].append(order)
    begun_by_product = defaultdict(list)
    for name, lot in underway.lots.items():
        made = shop.names[lot.product]
        begun_by_product[made].append(shop.orders_by_name.get(name) or Order(name, made, lot.amount))

    taken_names = {*shop.orders_by_name, *underway.lots}
    lots = []
    for product in shop.products:
        sharing = _Sharing(shop, product, rows_by_product[product.name], orders_by_product[product.name])
        lots += sharing.lots(begun_by_product[product.name], _stock_names(product, taken_names))
    return lots


def _fitted_rows(shop: Shop, own_plan: OwnPlan) -> list[OwnLot]:
    """Return the rows that make anything, by rising sequence, each with the name of its product."""
    rows = []
    unknown = []
    for row in (row for row in own_plan.lots if row.amount > 0):
        if row.product not in shop.product_numbers and row.product in shop.orders_by_name:
            row = replace(row, product=shop.orders_by_name[row.product].product, order=row.product)
        if row.product in shop.product_numbers:
            _check_machines(shop, row)
            rows.append(row)
        else:
            unknown.append(row.product)
    if unknown:
        raise InputError(
            f"Your own plan makes {listed(list(dict.fromkeys(unknown)), NAMES_LISTED)}, which the plant "
            "does not have. Change the plan, or the plant's tables."
        )
    return sorted(rows, key=lambda row: math.inf if row.sequence is None else row.sequence)


def _check_machines(shop: Shop, row: OwnLot) -> None:
    for name in machines_named(shop, row.machine):
        if name not in machines_for(shop, shop.products[shop.product_numbers[row.product]]):
            raise InputError(
                f"Your own plan makes {row.product} on {name}, which the plant's tables do not allow. "
                "Change the plan, or the plant's tables."
            )


def _stock_names(product: Product, taken_names: set[str]) -> Iterator[str]:
    """Yield the names that the plant gives to a product's free lots, and then further ones."""
    for place in count(1):
        name = product.name if product.lots == 1 and place == 1 else f"{product.name} #{place}"
        if name in taken_names and name == product.name:
            name += " (stock)"
        if name not in taken_names:
            taken_names.add(name)
            yield name


class _Sharing:
    """Shares out the rows of one product."""

    def __init__(self, shop: Shop, product: Product, rows: Sequence[OwnLot], orders: Sequence[Order]) -> None:
        self._shop = shop
        self._product = product
        self._rows = rows
        self._waiting = sorted(orders, key=lambda order: order.due)
        # What is left of each row's amount.
        self._left = [row.amount for row in rows]
        self._noise = CHECK_TOLERANCE * sum(self._left)
        self._lots: list[MadeLot] = []

    def lots(self, begun: Sequence[Order], stock_names: Iterator[str]) -> list[MadeLot]:
        """Return the product's lots. Those that have `begun` are made, whatever the rows say."""
        for order in list(self._waiting):
            self._serve_by_name(order, is_begun=order in begun)
        served = {lot.order.name for lot in self._lots}
        self._serve([order for order in begun if order.name not in served], range(len(self._rows)))

        # A lot that was taken from a schedule is known to be for stock.
        open_rows = [number for number, row in enumerate(self._rows) if not row.steps]
        firm = [order for order in self._waiting if order.is_firm]
        self._serve(self._best_covered(firm, open_rows), open_rows)
        uncovered = [order for order in self._waiting if order.is_firm]
        if not uncovered:
            self._serve(self._best_covered(self._waiting, open_rows), open_rows)
        elif self._room(open_rows) > self._product.minimum + self._noise:
            part = tidy(self._room(open_rows) - self._product.minimum)
            self._serve([replace(uncovered[0], quantity=min(part, uncovered[0].quantity))], open_rows)

        for row, left in zip(self._rows, self._left, strict=True):
            if left > self._noise:
                amount = left if left == row.amount else tidy(left)
                self._add(Order(next(stock_names), row.product, amount), row)
        return self._lots

    def _room(self, rows: Sequence[int]) -> float:
        return sum(self._left[row] for row in rows)

    def _serve_by_name(self, order: Order, is_begun: bool) -> None:
        """Make an order from the rows that name it, even if they hold only a part of it."""
        rows = [number for number, row in enumerate(self._rows) if row.order == order.name]
        if not rows:
            return
        if not is_begun and self._room(rows) < order.quantity - self._noise:
            order = replace(order, quantity=self._room(rows))
        self._serve([order], rows)

    def _best_covered(self, orders: Sequence[Order], rows: Sequence[int]) -> list[Order]:
        """Return the orders that these rows serve best: all of them firm, or all of them quotes."""
        room = self._room(rows)
        product = self._product
        stock = sum(lot.order.quantity for lot in self._lots if lot.is_stock) + room

        def amount(chosen: Sequence[Order]) -> float:
            return sum(order.quantity for order in chosen)

        def merit(chosen: Sequence[Order]) -> tuple[float, ...]:
            if orders[0].is_firm:
                return (amount(chosen),)
            left = stock - amount(chosen)
            beyond_limits = max(product.minimum - left, left - product.maximum, self._noise)
            premium = sum(
                (order.price - product.income) * order.quantity for order in chosen if order.price is not None
            )
            return -beyond_limits, premium, amount(chosen)

        if not orders or (orders[0].is_firm and amount(orders) <= room + self._noise):
            return list(orders)
        if len(orders) <= MOST_ORDERS_COMBINED:
            sets = (chosen for size in range(len(orders) + 1) for chosen in combinations(orders, size))
            return list(max((chosen for chosen in sets if amount(chosen) <= room + self._noise), key=merit))
        picked: list[Order] = []
        for order in orders:
            if amount([*picked, order]) <= room + self._noise and merit([*picked, order]) > merit(picked):
                picked.append(order)
        return picked

    def _serve(self, orders: Sequence[Order], rows: Sequence[int]) -> None:
        """Make the orders from these rows. A row that holds just an order's quantity is that order's."""
        others = []
        for order in orders:
            exact = [row for row in rows if abs(self._left[row] - order.quantity) <= self._noise]
            if exact:
                self._draw(order, exact[:1])
            else:
                others.append(order)
        for order in others:
            roomy = [row for row in rows if self._left[row] >= order.quantity - self._noise]
            self._draw(order, roomy[:1] or rows)

    def _draw(self, order: Order, rows: Sequence[int]) -> None:
        """Take an order's quantity from the rows in turn. It runs as the row that gives the most does."""
        needed = order.quantity
        largest_part, main_row = 0.0, OwnLot(order.product, order.quantity)
        for row in rows:
            part = min(needed, self._left[row])
            self._left[row] -= part
            needed -= part
            if part > largest_part:
                largest_part, main_row = part, self._rows[row]
        self._waiting = [other for other in self._waiting if other.name != order.name]
        self._add(replace(order, is_firm=True), main_row)

    def _add(self, order: Order, row: OwnLot) -> None:
        machines = (*machines_named(self._shop, row.machine), *(step.machine for step in row.steps))
        is_stock = order.name not in self._shop.orders_by_name
        self._lots.append(MadeLot(order, is_stock, row.sequence, row.steps, machines))
