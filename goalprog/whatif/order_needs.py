"""The least that an order takes in any plan: of time, of each limit and of money."""

import math
from collections import Counter

import numpy as np

from models.plant.orders import Mode, Order, Routing
from models.plant.shop import Shop, Vector


class OrderNeeds:
    """Works out bounds for a shop's orders. They hold whatever else is made, and in whatever sequence."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._order_counts = Counter(order.product for order in shop.orders)
        self._least_waits: dict[float, float] = {}
        earlier = shop.earlier.operations if shop.earlier else ()
        self._now = shop.earlier.now if shop.earlier else 0.0
        # The floor may have been quicker with these lots than the tables say.
        self._reported = {
            operation.lot for operation in earlier if any(done for _, done in operation.reports)
        }
        self._begun = self._reported | {operation.lot for operation in earlier if operation.start < self._now}

    def least_work(self, order: Order) -> float:
        """Return the shortest working time from the order's first start until it is ready."""
        if order.name in self._reported:
            return 0.0
        product = self._shop.products[self._shop.product_numbers[order.product]]
        lengths = [
            min(self._time_on_machine(order, mode) + self._least_wait(mode.wait) for mode in step)
            for step in self._steps_of(order.product)
        ]
        if 0 < product.transfer < order.quantity:
            # The steps of a lot that moves on in batches overlap.
            return max(lengths, default=0.0)
        return sum(lengths)

    def soonest_ready(self, order: Order) -> float:
        """Return the moment before which no plan has the order ready."""
        start = order.release
        if order.name not in self._begun:
            start = max(start, self._now)
        soonest = start + self.least_work(order)
        timetable = self._shop.timetable
        if not timetable or order.name in self._reported:
            return soonest
        # The shop type settles the order of the steps, so each is taken as if it could come first.
        for step in self._steps_of(order.product):
            ends = (
                hours.after(start, self._time_on_machine(order, mode)) + self._least_wait(mode.wait)
                for mode in step
                for hours in timetable.working[mode.station]
            )
            soonest = max(soonest, min(ends))
        return soonest

    def _time_on_machine(self, order: Order, mode: Mode) -> float:
        product = self._shop.products[self._shop.product_numbers[order.product]]
        # A lot that follows another of its product needs no set-up.
        is_only_lot = self._order_counts[order.product] == 1 and product.maximum == 0
        setup = mode.setup if is_only_lot else 0.0
        return setup + mode.time_per_unit * order.quantity

    def _least_wait(self, wait: float) -> float:
        """Return the least working time that a wait takes. By the clock, that is from some closing on."""
        if wait not in self._least_waits:
            plant = self._shop.hours.plant
            closings = [period.end for period in plant.periods if math.isfinite(period.end)]
            self._least_waits[wait] = min(
                (plant.worked_by(closing + wait) - plant.worked_by(closing) for closing in closings),
                default=wait,
            )
        return self._least_waits[wait]

    def least_use(self, product: str) -> Vector:
        """Return the least that one unit takes of each of `Shop.limits`. Set-ups are left out."""
        shop = self._shop
        use = shop.usage[:, shop.product_numbers[product]].copy()
        use[: len(shop.machines)] = 0
        for step in self._steps_of(product):
            # A step with alternatives can keep off any one of them.
            if len(step) == 1:
                use[step[0].station] += step[0].time_per_unit
        return use

    def left_by_firm_work(self) -> Vector:
        """Return the most of each limit that the firm orders and the products' minimums can leave over."""
        shop = self._shop
        amounts = dict(zip(shop.names, shop.minimums.tolist(), strict=True))
        for order in shop.orders:
            if order.is_firm:
                amounts[order.product] += order.quantity
        used = np.zeros(len(shop.limits))
        for product, amount in amounts.items():
            if amount > 0:
                used += amount * self.least_use(product)
        # A product that gives a resource back could make any amount of room.
        is_given_back = (shop.usage < 0).any(axis=1)
        return np.where(is_given_back, np.inf, shop.available - used)

    def sales(self, order: Order) -> float:
        """Return what the order brings in before its costs."""
        product = self._shop.products[self._shop.product_numbers[order.product]]
        price = product.income if order.price is None else order.price
        return price * order.quantity

    def least_cost(self, order: Order) -> float:
        """Return what the order's material and work cost on its cheapest machines, without set-ups."""
        shop = self._shop
        product = shop.products[shop.product_numbers[order.product]]
        cost = product.cost
        for resource, use in zip(shop.resources, product.uses, strict=True):
            cost += resource.cost * use
        for step in self._steps_of(order.product):
            cost += min(shop.machines[mode.station].cost * mode.time_per_unit for mode in step)
        return cost * order.quantity

    def _steps_of(self, product: str) -> Routing:
        """Return a product's steps. Without a routing, they are in the order of the table's columns."""
        shop = self._shop
        number = shop.product_numbers[product]
        if shop.products[number].routing:
            return shop.products[number].routing
        steps = []
        for station in np.flatnonzero(shop.visits[:, number]).tolist():
            cell = station, number
            mode = Mode(station, shop.times.item(cell), shop.setups.item(cell), shop.waits.item(cell))
            steps.append((mode,))
        return tuple(steps)
