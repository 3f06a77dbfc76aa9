"""What the tables of a detailed plant mean, worked out from their cells alone."""

from typing import NamedTuple

from models.plant.orders import ANY, Mode, Order
from models.plant.shop import Product


class Lot(NamedTuple):
    """An amount of a product. A free lot has no order."""

    product: Product
    amount: float
    order: Order | None = None

    @property
    def release(self):
        return self.order.release if self.order else 0

    @property
    def price(self):
        has_own_price = self.order and self.order.price is not None
        return self.order.price if has_own_price else self.product.income

    def late_by(self, ready):
        return max(0, ready - self.order.due) if self.order else 0


class Outcome(NamedTuple):
    """All that a goal can ask of a plan."""

    lateness: float
    makespan: float
    income: float
    # By the subjects of further goals, such as `time:Saw`.
    totals: dict


def product_named(shop, name):
    return next(product for product in shop.products if product.name == name)


def lot_of(shop, order):
    return Lot(product_named(shop, order.product), order.quantity, order)


def steps_of(shop, shop_type, product):
    """Return the product's steps in order, each with its alternatives."""
    if product.routing:
        return product.routing
    names = [machine.name for machine in shop.machines]
    stops = product.route.split(">") if "job" in shop_type and product.route else names
    nothing = (0,) * len(names)
    modes = (
        Mode(m, product.times[m], (product.setups or nothing)[m], (product.waits or nothing)[m])
        for m in map(names.index, stops)
    )
    return tuple((mode,) for mode in modes if mode.time_per_unit or mode.setup)


def keeps_one_sequence(shop, shop_type):
    has_stations = any(machine.count > 1 for machine in shop.machines)
    return shop_type == "job-common" or (shop_type == "flow" and not has_stations)


def changeover_time(shop, station, previous, product):
    """`previous` is the product that the machine last worked on, or None at the start."""
    machine = shop.machines[station]
    old = (previous.family or previous.name) if previous else machine.set_for
    new = product.family or product.name
    if not old or previous is product:
        return 0

    def fits(row):
        if row.machine not in (machine.name, ANY):
            return False
        if old == new:
            return row.from_family == row.to_family == new
        return row.from_family in (old, ANY) and row.to_family in (new, ANY)

    def vagueness(row):
        return row.machine == ANY, row.from_family == ANY, row.to_family == ANY

    rows = sorted(filter(fits, shop.changeovers), key=vagueness)
    return rows[0].time if rows else 0


def batch_of(shop_type, lot, mode):
    """Return how much of the lot must have arrived before work in this mode can start."""
    if shop_type == "open" or not lot.product.transfer or not mode.time_per_unit:
        return lot.amount
    return min(lot.amount, lot.product.transfer)


def resource_use(shop, lots):
    return [sum(lot.product.uses[r] * lot.amount for lot in lots) for r in range(len(shop.resources))]


def keeps(limits, totals):
    return all(
        limit.required - 1e-6 * (1 + abs(total)) <= total <= limit.available + 1e-6 * (1 + abs(total))
        for limit, total in zip(limits, totals, strict=True)
    )


def outcome_of(shop, lots, ready, busy, lateness=None):
    """`ready` is a moment for each lot, and `busy` a time for each station.

    Each lot's `lateness` is given where it does not follow from the working time.
    """
    used = resource_use(shop, lots)
    lateness = lateness or [lot.late_by(moment) for lot, moment in zip(lots, ready, strict=True)]
    late = {order.name: 0 for order in shop.orders}
    late |= {lot.order.name: time for lot, time in zip(lots, lateness, strict=True) if lot.order}
    made = {p.name: sum(lot.amount for lot in lots if lot.product is p) for p in shop.products}

    income = sum((lot.price - lot.product.cost) * lot.amount for lot in lots)
    income -= sum(product.setup_cost for product in shop.products if made[product.name])
    income -= sum(limit.cost * total for limit, total in zip(shop.limits, [*busy, *used], strict=True))
    income -= sum(order.late_cost * late[order.name] for order in shop.orders if order.late_cost)

    totals = {f"product:{name}": amount for name, amount in made.items()}
    totals |= {f"time:{machine.name}": time for machine, time in zip(shop.machines, busy, strict=True)}
    totals |= {f"use:{resource.name}": use for resource, use in zip(shop.resources, used, strict=True)}
    totals |= {f"lateness:{name}": time for name, time in late.items()}
    if late:
        totals["lateness:*"] = sum(late.values())
    promised = sum(late[order.name] for order in shop.orders if order.late_cost is None)
    return Outcome(promised, max(ready, default=0), income, totals)
